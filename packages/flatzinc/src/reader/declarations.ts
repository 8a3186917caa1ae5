import { MAX_VARIABLES } from '../limits';
import type { AnnotationReader } from './annotations';
import { type ExpressionReader, listKind } from './expressions';
import { contains, type IntSet, intersect, rangeSet, sizeOf } from './int-set';
import { isKeyword, Word } from './names';
import { type Annotation, isVariable, Kind, type Program, type Term, termOf, variableOf } from './program';
import { type Scanner, Token } from './scanner';

const NOT_AN_ARRAY = -1;

/** Reads the declarations of parameters, variables and arrays. */
export class DeclarationReader {
  private readonly booleans = rangeSet(0, 1);
  private readonly integers = rangeSet(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
  /** The domain of the type last read. */
  private domain = this.integers;

  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: ExpressionReader,
    private readonly annotations: AnnotationReader,
    private readonly program: Program,
  ) {}

  read(): void {
    const { scanner, expressions } = this;
    const length = scanner.acceptWord(Word.Array) ? this.readLength() : NOT_AN_ARRAY;
    const isVar = scanner.acceptWord(Word.Var);
    const itemKind = this.readType(isVar || length !== NOT_AN_ARRAY);
    scanner.expect(Token.Colon, "':'");
    const position = scanner.start;
    const name = this.readNewName();
    if (isVar && itemKind !== Kind.Term) throw scanner.error(refusal(itemKind, scanner.names.spelling(name)), position);
    const shown = this.readOutputAnnotation();

    const kind = length === NOT_AN_ARRAY ? itemKind : listKind(itemKind);
    let value: number;
    if (scanner.accept(Token.Equals)) value = this.readValue(kind, length, isVar);
    else if (isVar) value = length === NOT_AN_ARRAY ? this.newVariable(position) : this.newVariables(length, position);
    else throw scanner.expected("'=' and the parameter's value");
    scanner.expect(Token.Semicolon, "';'");

    expressions.bind(name, kind, value);
    this.program.namedListsEnd = this.program.lists.length;
    if (shown !== undefined && itemKind === Kind.Term) this.addOutput(name, kind, value, shown, position);
  }

  private readLength(): number {
    const { scanner } = this;
    scanner.expect(Token.OpenBracket, "'['");
    const { start } = scanner;
    const indexSet = this.expressions.readSet();
    const length = sizeOf(indexSet);
    if (length > 0 && (indexSet.min !== 1 || indexSet.max !== length)) {
      throw scanner.error('the index set of a FlatZinc array must be 1..n', start);
    }
    scanner.expect(Token.CloseBracket, "']'");
    scanner.expectWord(Word.Of);
    return length;
  }

  private readType(isAnnounced: boolean): Kind {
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
      if (!scanner.acceptWord(Word.Int)) expressions.readSet();
      return Kind.Set;
    }
    if (scanner.at(Token.Integer)) {
      this.domain = expressions.readSet();
      return Kind.Term;
    }
    if (scanner.at(Token.Float) || scanner.at(Token.OpenBrace) || expressions.kindOf(scanner.name) === Kind.Set) {
      if (expressions.read() === Kind.Float) return Kind.Float;
      this.domain = this.program.sets[expressions.value];
      return Kind.Term;
    }
    throw scanner.expected(isAnnounced ? 'a type' : "a declaration, 'constraint' or 'solve'");
  }

  private readNewName(): number {
    const { scanner } = this;
    const { name } = scanner;
    if (isKeyword(name)) throw scanner.expected('a name');
    if (this.expressions.kindOf(name) !== Kind.Unknown) {
      throw scanner.error(`'${scanner.names.spelling(name)}' is declared twice`);
    }
    scanner.advance();
    return name;
  }

  /** The arguments of `output_var` or `output_array`, if either is among the annotations. */
  private readOutputAnnotation(): Annotation[] | undefined {
    const { scanner, annotations } = this;
    let args: Annotation[] | undefined;
    while (scanner.accept(Token.ColonColon)) {
      if (scanner.acceptWord(Word.OutputVar) || scanner.acceptWord(Word.OutputArray))
        args = annotations.readArguments();
      else annotations.skip();
    }
    return args;
  }

  private readValue(declaredKind: Kind, length: number, isVar: boolean): number {
    const { scanner, expressions } = this;
    const { start } = scanner;
    const kind = expressions.read();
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
    if (kind === Kind.List) for (let i = 1; i <= length; i++) this.restrict(data[value + i], isVar, start);
    return value;
  }

  /** `var 1..5: x = y` makes x another name for y, and its domain one more constraint on y. */
  private restrict(term: Term, mayBeVariable: boolean, position: number): void {
    const { program, domain } = this;
    if (!isVariable(term)) {
      if (!contains(domain, term)) program.isContradictory = true;
    } else if (mayBeVariable) {
      program.domains[variableOf(term)] = intersect(program.domains[variableOf(term)], domain);
    } else {
      throw this.scanner.error('the value of a parameter cannot be a variable', position);
    }
  }

  private newVariable(position: number): Term {
    this.checkRoom(1, position);
    this.program.positions.push(position);
    return termOf(this.program.domains.push(this.domain) - 1);
  }

  private newVariables(length: number, position: number): number {
    this.checkRoom(length, position);
    const { lists } = this.program;
    const place = lists.length;
    lists.push(length);
    for (let i = 0; i < length; i++) lists.push(this.newVariable(position));
    return place;
  }

  private checkRoom(count: number, position: number): void {
    if (this.program.domains.length + count > MAX_VARIABLES) {
      throw this.scanner.error(`the model has more than the limit of ${MAX_VARIABLES} variables`, position);
    }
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
  typeof item === 'object' && item !== null && 'min' in item && item.values === undefined;

function refusal(kind: Kind, name: string): string {
  return kind === Kind.Float
    ? `'${name}' is a float variable, and Tautline solves integer and Boolean models only: scale it to an integer`
    : `'${name}' is a set variable: compile the model with Tautline's solver configuration, which turns sets into Booleans`;
}
