import { MAX_IMPLIED_VARIABLES } from '../limits';
import { Pace, type Steps } from '../steps';
import type { AnnotationReader } from './annotations';
import { type ExpressionReader, listKind } from './expressions';
import { type IntSet, rangeSet, sizeOf } from './int-set';
import { isKeyword, Word } from './names';
import { type Annotation, isVariable, Kind, type Program, type Term } from './program';
import { type Scanner, Token } from './scanner';

const NOT_AN_ARRAY = -1;

/** Reads the declarations of parameters, variables and arrays. */
export class DeclarationReader {
  private readonly booleans = rangeSet(0, 1);
  private readonly integers = rangeSet(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
  /** The domain of the type last read. */
  private domain = this.integers;
  private impliedVariables = 0;
  private readonly pace = new Pace();

  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: ExpressionReader,
    private readonly annotations: AnnotationReader,
    private readonly program: Program,
  ) {}

  /** Reads the commonest declaration, such as `var 1..9: x :: a;`, at no generator's cost. For any other it stays put. */
  readPlainVariable(): boolean {
    const { scanner, expressions } = this;
    const { start } = scanner;
    if (!scanner.acceptWord(Word.Var)) return false;
    let domain: IntSet | undefined;
    if (scanner.acceptWord(Word.Bool)) domain = this.booleans;
    else if (scanner.at(Token.Integer)) domain = expressions.readRange();
    if (domain !== undefined && scanner.accept(Token.Colon)) {
      const position = scanner.start;
      const name = this.readNewName();
      this.annotations.skipShort();
      if (scanner.at(Token.Semicolon)) {
        expressions.bind(name, Kind.Term, this.program.addVariable(domain, position));
        scanner.closeItem();
        return true;
      }
    }
    scanner.seek(start);
    return false;
  }

  *read(): Steps<void> {
    const { scanner, expressions, annotations, program } = this;
    const length = scanner.acceptWord(Word.Array) ? yield* this.readLength() : NOT_AN_ARRAY;
    const isVar = scanner.acceptWord(Word.Var);
    const itemKind = yield* this.readType(isVar || length !== NOT_AN_ARRAY);
    scanner.expect(Token.Colon, "':'");
    const position = scanner.start;
    const name = this.readNewName();
    if (isVar && itemKind !== Kind.Term)
      throw scanner.error(unsupportedVariable(itemKind, scanner.quoted(name)), position);
    let shown: Annotation[] | undefined;
    while (scanner.accept(Token.ColonColon)) {
      const annotation = annotations.skipName();
      if (annotation === Word.OutputVar || annotation === Word.OutputArray) shown = yield* annotations.readArguments();
      else if (scanner.at(Token.OpenParen)) yield* annotations.skipBrackets();
      if (scanner.isPauseDue()) yield;
    }

    const kind = length === NOT_AN_ARRAY ? itemKind : listKind(itemKind);
    let value: number;
    if (scanner.accept(Token.Equals)) value = yield* this.readValue(kind, length, isVar);
    else if (!isVar) throw scanner.expected("'=' and the parameter's value");
    else if (length === NOT_AN_ARRAY) value = program.addVariable(this.domain, position);
    else value = yield* this.newVariables(length, position);
    scanner.closeItem();

    expressions.bind(name, kind, value);
    program.namedListsEnd = program.lists.length;
    if (shown !== undefined && itemKind === Kind.Term) this.addOutput(name, kind, value, shown, position);
  }

  private *readLength(): Steps<number> {
    const { scanner } = this;
    scanner.expect(Token.OpenBracket, "'['");
    const { start } = scanner;
    const indexSet = yield* this.expressions.readSet();
    const length = sizeOf(indexSet);
    if (length > 0 && (indexSet.min !== 1 || indexSet.max !== length)) {
      throw scanner.error('the index set of a FlatZinc array must be 1..n', start);
    }
    scanner.expect(Token.CloseBracket, "']'");
    scanner.expectWord(Word.Of);
    return length;
  }

  private *readType(isAnnounced: boolean): Steps<Kind> {
    const { scanner, expressions } = this;
    this.domain = this.integers;
    if (scanner.acceptWord(Word.Bool)) {
      this.domain = this.booleans;
      return Kind.Term;
    }
    if (scanner.acceptWord(Word.Int)) return Kind.Term;
    if (scanner.acceptWord(Word.Float)) return Kind.Float;
    if (scanner.acceptWord(Word.Set)) {
      scanner.expectWord(Word.Of);
      if (!scanner.acceptWord(Word.Int)) yield* expressions.readSet();
      return Kind.Set;
    }
    if (scanner.at(Token.Integer)) {
      this.domain = yield* expressions.readSet();
      return Kind.Term;
    }
    if (scanner.at(Token.Float) || scanner.at(Token.OpenBrace) || expressions.kindOf(scanner.name) === Kind.Set) {
      if ((yield* expressions.read()) === Kind.Float) return Kind.Float;
      this.domain = this.program.sets[expressions.value];
      return Kind.Term;
    }
    throw scanner.expected(isAnnounced ? 'a type' : "a declaration, 'constraint' or 'solve'");
  }

  private readNewName(): number {
    const { scanner } = this;
    const { name } = scanner;
    if (isKeyword(name)) throw scanner.expected('a name');
    this.expressions.requireNew(name, scanner.start);
    scanner.advance();
    return name;
  }

  private *readValue(declaredKind: Kind, length: number, isVar: boolean): Steps<number> {
    const { scanner, expressions } = this;
    const { start } = scanner;
    const kind = yield* expressions.read();
    const { value } = expressions;
    const { data } = this.program.lists;
    const isWholeFloat = declaredKind === (kind === Kind.Term ? Kind.Float : kind === Kind.List && Kind.FloatList);
    if (kind !== declaredKind && !isWholeFloat && !(length === 0 && kind === Kind.List)) {
      throw scanner.error('this value does not have the declared type', start);
    }
    if (length !== NOT_AN_ARRAY && data[value] !== length) {
      throw scanner.error(`the array is declared with ${length} items but has ${data[value]}`, start);
    }
    if (kind === Kind.Term) this.restrict(value, isVar, start);
    if (kind !== Kind.List) return value;
    this.program.countItems(length, start);
    for (let i = 1; i <= length; i++) {
      this.restrict(data[value + i], isVar, start);
      if (this.pace.isDueAfter(1)) yield;
    }
    return value;
  }

  private restrict(term: Term, mayBeVariable: boolean, position: number): void {
    if (isVariable(term) && !mayBeVariable) {
      throw this.scanner.error('the value of a parameter cannot be a variable', position);
    }
    this.program.restrict(term, this.domain, position);
  }

  private *newVariables(length: number, position: number): Steps<number> {
    this.impliedVariables += length;
    if (this.impliedVariables > MAX_IMPLIED_VARIABLES) {
      const reason = `arrays with no value hold more than the limit of ${MAX_IMPLIED_VARIABLES} variables: declare each variable, as MiniZinc does`;
      throw this.scanner.error(reason, position);
    }
    const { program } = this;
    const place = program.lists.length;
    program.lists.push(length);
    for (let i = 0; i < length; i++) {
      program.lists.push(program.addVariable(this.domain, position));
      if (this.pace.isDueAfter(1)) yield;
    }
    return place;
  }

  private addOutput(name: number, kind: Kind, value: number, args: Annotation[], position: number): void {
    const { scanner, program } = this;
    const terms = kind === Kind.List ? program.listAt(value) : [value];
    const indexSets = kind === Kind.List ? indexSetsOf(args, terms.length) : undefined;
    if (indexSets === null) {
      throw scanner.error(`output_array needs index ranges that cover the array's ${terms.length} items`, position);
    }
    const isBool = this.domain === this.booleans;
    program.outputs.push({ name: scanner.names.spelling(name), isBool, indexSets, terms });
  }
}

function indexSetsOf([sets]: Annotation[], length: number): IntSet[] | null {
  if (sets === undefined) return [rangeSet(1, length)];
  if (!Array.isArray(sets) || sets.length === 0 || !sets.every(isRange)) return null;
  return sets.reduce((size: number, set) => size * sizeOf(set), 1) === length ? sets : null;
}

const isRange = (item: Annotation): item is IntSet =>
  typeof item === 'object' && item !== null && 'min' in item && item.edges === undefined;

export function unsupportedVariable(kind: Kind, name: string): string {
  return kind === Kind.Float
    ? `${name} is a float variable, and Tautline solves integer and Boolean models only: scale it to an integer`
    : `${name} is a set variable: compile the model with Tautline's solver configuration, which turns sets into Booleans`;
}
