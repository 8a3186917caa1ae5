import { ITEMS_PER_STEP, type Steps } from '../steps';
import { AnnotationReader } from './annotations';
import { Header } from './call';
import { DeclarationReader } from './declarations';
import { type FlatZincSource, toUtf8 } from './encoding';
import { ExpressionReader } from './expressions';
import { Word } from './names';
import { Advice, Kind, Program } from './program';
import { Scanner, Token } from './scanner';

/** Reads a whole file in one pass. */
export function* readProgram(source: FlatZincSource): Steps<Program> {
  const program = new Program(toUtf8(source));
  const reader = new ItemReader(program);
  while (reader.readItems(ITEMS_PER_STEP)) yield;
  reader.readSolveItem();
  return program;
}

class ItemReader {
  private readonly scanner: Scanner;
  private readonly expressions: ExpressionReader;
  private readonly annotations: AnnotationReader;
  private readonly declarations: DeclarationReader;
  /** From the number of a name to its place in `Program.predicateNames`. */
  private readonly predicates = new Map<number, number>();

  constructor(private readonly program: Program) {
    this.scanner = new Scanner(program.text);
    this.expressions = new ExpressionReader(this.scanner, program);
    this.annotations = new AnnotationReader(this.scanner, this.expressions, program);
    this.declarations = new DeclarationReader(this.scanner, this.expressions, this.annotations, program);
  }

  /** Returns false on reaching the solve item. */
  readItems(count: number): boolean {
    const { scanner } = this;
    for (let i = 0; i < count; i++) {
      if (scanner.acceptWord(Word.Constraint)) this.readConstraint();
      else if (scanner.acceptWord(Word.Solve)) return false;
      else if (scanner.acceptWord(Word.Predicate)) this.skipPredicate();
      else if (scanner.at(Token.End)) throw scanner.error('the file ends with no solve item');
      else this.declarations.read();
    }
    return true;
  }

  readSolveItem(): void {
    const { scanner, program } = this;
    program.solvePosition = scanner.start;
    while (scanner.accept(Token.ColonColon)) {
      if (!scanner.accept(Token.String)) program.solveAnnotations.push(this.annotations.readCall());
    }
    if (scanner.acceptWord(Word.Minimize)) program.goal = 'minimize';
    else if (scanner.acceptWord(Word.Maximize)) program.goal = 'maximize';
    else if (!scanner.acceptWord(Word.Satisfy)) throw scanner.expected("'satisfy', 'minimize' or 'maximize'");
    if (program.goal !== 'satisfy') {
      const { start } = scanner;
      if (this.expressions.read() !== Kind.Term) throw scanner.error('the objective must be an integer', start);
      program.objective = this.expressions.value;
    }
    // With its semicolon missing, `minimize x1` may be what is left of `minimize x12;`.
    if (program.goal !== 'satisfy' || !scanner.at(Token.End)) scanner.expect(Token.Semicolon, "';'");
    if (!scanner.at(Token.End)) throw scanner.expected('nothing after the solve item');
  }

  private skipPredicate(): void {
    this.annotations.skip();
    this.scanner.expect(Token.Semicolon, "';'");
  }

  private readConstraint(): void {
    const { scanner, expressions } = this;
    const { calls } = this.program;
    const header = calls.length;
    const position = scanner.start;
    const predicate = this.predicateOf(scanner.expectName('the name of a constraint'));
    for (let i = 0; i < Header.Size; i++) calls.push(0);
    scanner.expect(Token.OpenParen, "'('");
    let arity = 0;
    for (; !scanner.accept(Token.CloseParen); arity++) {
      calls.push(expressions.read());
      calls.push(expressions.value);
      scanner.endItem(Token.CloseParen);
    }
    calls.data[header + Header.Predicate] = predicate;
    calls.data[header + Header.Position] = position;
    calls.data[header + Header.Advice] = this.readAdvice();
    calls.data[header + Header.Arity] = arity;
    scanner.expect(Token.Semicolon, "';'");
  }

  private predicateOf(name: number): number {
    let predicate = this.predicates.get(name);
    if (predicate === undefined) {
      predicate = this.program.predicateNames.push(this.scanner.names.spelling(name)) - 1;
      this.predicates.set(name, predicate);
    }
    return predicate;
  }

  private readAdvice(): Advice {
    let advice = Advice.None;
    while (this.scanner.accept(Token.ColonColon)) {
      const name = this.annotations.skip();
      if (name === Word.Domain || name === Word.DomainPropagation) advice = Advice.Domain;
      else if (name >= Word.Bounds && name <= Word.BoundsD) advice = Advice.Bounds;
    }
    return advice;
  }
}
