import type { Steps } from '../steps';
import { AnnotationReader, adviceOf } from './annotations';
import { CallWriter } from './call';
import { DeclarationReader } from './declarations';
import { type FlatZincSource, toUtf8 } from './encoding';
import { ExpressionReader } from './expressions';
import { JsonReader } from './json';
import { Word } from './names';
import { Advice, Kind, Program } from './program';
import { Scanner, Token } from './scanner';

/** Reads a whole file, in FlatZinc's own notation or in JSON. */
export function* readProgram(source: FlatZincSource): Steps<Program> {
  const program = new Program(toUtf8(source));
  const scanner = new Scanner(program.text);
  yield* skipBlanks(scanner);
  const reader = scanner.at(Token.OpenBrace) && opensObject(scanner) ? JsonReader : ItemReader;
  yield* new reader(scanner, program).read();
  return program;
}

/** A parameter may be declared with a set for its type, so a brace alone does not show JSON. */
function opensObject(scanner: Scanner): boolean {
  const { start } = scanner;
  scanner.advance();
  const isSet = scanner.at(Token.Integer);
  scanner.seek(start);
  return !isSet;
}

function* skipBlanks(scanner: Scanner): Steps<void> {
  while (scanner.at(Token.Blanks)) {
    scanner.advanceToItem();
    if (scanner.isPauseDue()) yield;
  }
}

/** Reads FlatZinc's own notation in one pass. */
class ItemReader {
  private readonly expressions: ExpressionReader;
  private readonly annotations: AnnotationReader;
  private readonly declarations: DeclarationReader;
  private readonly calls: CallWriter;

  constructor(
    private readonly scanner: Scanner,
    private readonly program: Program,
  ) {
    this.expressions = new ExpressionReader(scanner, program);
    this.annotations = new AnnotationReader(scanner, this.expressions, program);
    this.declarations = new DeclarationReader(scanner, this.expressions, this.annotations, program);
    this.calls = new CallWriter(program, scanner.names);
  }

  *read(): Steps<void> {
    const { scanner } = this;
    while (!scanner.acceptWord(Word.Solve)) {
      const rest = this.beginItem();
      if (rest !== undefined) yield* rest;
      if (scanner.isPauseDue()) yield;
    }
    yield* this.readSolveItem();
  }

  /** Reads an item as far as it can with no pause, which is mostly all of it, and returns the steps for any rest. */
  private beginItem(): Steps<void> | undefined {
    const { scanner } = this;
    if (scanner.acceptWord(Word.Constraint)) return this.beginConstraint();
    if (scanner.acceptWord(Word.Predicate)) return this.skipPredicate();
    if (scanner.at(Token.Blanks)) return skipBlanks(scanner);
    if (scanner.at(Token.End)) throw scanner.error('the file ends with no solve item');
    return this.declarations.readPlainVariable() ? undefined : this.declarations.read();
  }

  private *readSolveItem(): Steps<void> {
    const { scanner, program } = this;
    program.solvePosition = scanner.start;
    while (scanner.accept(Token.ColonColon)) {
      if (!scanner.accept(Token.String)) program.solveAnnotations.push(yield* this.annotations.readCall());
      if (scanner.isPauseDue()) yield;
    }
    if (scanner.acceptWord(Word.Minimize)) program.goal = 'minimize';
    else if (scanner.acceptWord(Word.Maximize)) program.goal = 'maximize';
    else if (!scanner.acceptWord(Word.Satisfy)) throw scanner.expected("'satisfy', 'minimize' or 'maximize'");
    if (program.goal !== 'satisfy') {
      const { start } = scanner;
      const kind = yield* this.expressions.read();
      if (kind !== Kind.Term) throw scanner.error('the objective must be an integer', start);
      program.objective = this.expressions.value;
    }
    // With its semicolon missing, `minimize x1` may be what is left of `minimize x12;`.
    if (program.goal !== 'satisfy' || !scanner.at(Token.End)) scanner.closeItem();
    yield* skipBlanks(scanner);
    if (!scanner.at(Token.End)) throw scanner.expected('nothing after the solve item');
  }

  private *skipPredicate(): Steps<void> {
    this.annotations.skipName();
    if (this.scanner.at(Token.OpenParen)) yield* this.annotations.skipBrackets();
    this.scanner.closeItem();
  }

  private beginConstraint(): Steps<void> | undefined {
    const { scanner, expressions } = this;
    const position = scanner.start;
    const name = scanner.expectName('the name of a constraint');
    scanner.expect(Token.OpenParen, "'('");
    this.calls.open();
    if (!expressions.readShortArguments(expressions, Token.CloseParen)) return this.finishArguments(name, position);
    const advice = this.annotations.skipShort();
    if (scanner.at(Token.ColonColon)) return this.finishAnnotations(name, position, advice);
    this.calls.close(name, position, advice);
    scanner.closeItem();
    return undefined;
  }

  private *finishArguments(name: number, position: number): Steps<void> {
    yield* this.expressions.readArguments(this.expressions, Token.CloseParen);
    yield* this.finishAnnotations(name, position, Advice.None);
  }

  private *finishAnnotations(name: number, position: number, earlier: Advice): Steps<void> {
    const { scanner, annotations } = this;
    let advice = earlier;
    while (scanner.accept(Token.ColonColon)) {
      advice = adviceOf(annotations.skipName()) || advice;
      if (scanner.at(Token.OpenParen)) yield* annotations.skipBrackets();
      if (scanner.isPauseDue()) yield;
    }
    this.calls.close(name, position, advice);
    scanner.closeItem();
  }
}
