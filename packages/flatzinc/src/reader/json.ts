import type { FlatZincError } from '../error';
import type { Steps } from '../steps';
import { CallWriter } from './call';
import { unsupportedVariable } from './declarations';
import { ExpressionReader } from './expressions';
import { type IntSet, intersect, rangeSet } from './int-set';
import { JsonSyntax, NO_KEY } from './json-syntax';
import { JsonValues } from './json-values';
import { Word } from './names';
import { Advice, isVariable, Kind, type Program, type Term, variableOf } from './program';
import { type Scanner, Token } from './scanner';

const GOALS = ['satisfy', 'minimize', 'maximize'] as const;

/** A variable's "rhs", which may name a later variable. */
interface Assignment {
  readonly variable: Term;
  readonly position: number;
}

/** Reads the JSON form of FlatZinc, with the keys of every object in any order. */
export class JsonReader {
  private readonly json: JsonSyntax;
  private readonly expressions: ExpressionReader;
  private readonly values: JsonValues;
  private readonly calls: CallWriter;
  private readonly booleans = rangeSet(0, 1);
  private readonly integers = rangeSet(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
  /** By variable: whether its type is "bool". */
  private readonly isBool: boolean[] = [];
  /** The names of the arrays that hold `true` or `false`. */
  private readonly booleanArrays = new Set<number>();
  private readonly assignments: Assignment[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly program: Program,
  ) {
    this.json = new JsonSyntax(scanner);
    this.expressions = new ExpressionReader(scanner, program);
    this.values = new JsonValues(scanner, this.json, this.expressions, program);
    this.calls = new CallWriter(program, scanner.names);
  }

  /** Finds the sections first, and then reads each after those whose names it uses. */
  *read(): Steps<void> {
    const { scanner, json, program } = this;
    const { start } = scanner;
    const sections = new Map<number, number>();
    for (let key = json.firstKey(); key !== NO_KEY; key = json.nextKey()) {
      if (sections.has(key)) throw this.repeated(key);
      if (key >= 0) sections.set(key, scanner.start);
      yield* json.skipValue();
    }
    if (!scanner.at(Token.End)) throw scanner.expected('nothing after the closing brace');
    for (const key of [Word.Variables, Word.Constraints, Word.Solve]) {
      if (!sections.has(key)) throw this.missing('JSON FlatZinc', key, start);
    }
    const enter = (key: Word): boolean => {
      const offset = sections.get(key);
      if (offset !== undefined) scanner.seek(offset);
      return offset !== undefined;
    };
    if (enter(Word.Variables)) yield* this.readDeclarations((name, position) => this.readVariable(name, position));
    yield* this.addAssignments();
    if (enter(Word.Arrays)) yield* this.readDeclarations((name, position) => this.readArray(name, position));
    program.namedListsEnd = program.lists.length;
    if (enter(Word.Constraints)) {
      for (let more = json.firstItem(); more; more = json.nextItem()) yield* this.readConstraint();
    }
    if (enter(Word.Output)) yield* this.readOutputs();
    if (enter(Word.Solve)) yield* this.readSolveItem();
  }

  private *readDeclarations(read: (name: number, position: number) => Steps<void>): Steps<void> {
    const { scanner, json } = this;
    for (let name = json.firstKey(); name !== NO_KEY; name = json.nextKey()) {
      const position = json.keyPosition;
      if (name < 0) {
        scanner.seek(position);
        throw scanner.expected('a name of letters, digits and underscores');
      }
      this.expressions.requireNew(name, position);
      yield* read(name, position);
      if (scanner.isPauseDue()) yield;
    }
  }

  private *readVariable(name: number, position: number): Steps<void> {
    const { scanner, json } = this;
    let type: IntSet | undefined;
    let domain: IntSet | undefined = this.integers;
    let rhs: number | undefined;
    for (let key = json.firstKey(); key !== NO_KEY; key = json.nextKey()) {
      if (key === Word.Type) type = this.readType(name, position);
      else if (key === Word.Domain) domain = yield* this.values.readRanges();
      else {
        if (key === Word.Rhs) rhs = scanner.start;
        yield* json.skipValue();
      }
    }
    if (type === undefined) throw this.missing(scanner.quoted(name), Word.Type, position);
    if (domain === undefined) throw scanner.error(`the domain of ${scanner.quoted(name)} must hold integers`, position);
    const variable = this.program.addVariable(intersect(type, domain), position + 1);
    this.isBool.push(type === this.booleans);
    this.expressions.bind(name, Kind.Term, variable);
    if (rhs !== undefined) this.assignments.push({ variable, position: rhs });
  }

  private readType(name: number, position: number): IntSet {
    const { scanner } = this;
    const type = scanner.nameInString();
    if (type === Word.Float || scanner.atString('set of int')) {
      throw scanner.error(
        unsupportedVariable(type === Word.Float ? Kind.Float : Kind.Set, scanner.quoted(name)),
        position,
      );
    }
    if (type !== Word.Bool && type !== Word.Int) throw scanner.expected('the type "int" or "bool"');
    scanner.advance();
    return type === Word.Bool ? this.booleans : this.integers;
  }

  /** Each becomes an equation, whose variables the builder merges. */
  private *addAssignments(): Steps<void> {
    const { scanner, expressions, program } = this;
    for (const { variable, position } of this.assignments) {
      scanner.seek(position);
      if (this.values.readShort() !== Kind.Term)
        throw scanner.error('this value does not have the declared type', position);
      this.calls.open();
      for (const cell of [Kind.Term, variable, Kind.Term, expressions.value]) program.calls.push(cell);
      this.calls.close(Word.IntEq, position, Advice.None);
      if (scanner.isPauseDue()) yield;
    }
  }

  private *readArray(name: number, position: number): Steps<void> {
    const { json, expressions, values } = this;
    values.hasReadBoolean = false;
    for (let key = json.firstKey(); key !== NO_KEY; key = json.nextKey()) {
      if (key !== Word.A) yield* json.skipValue();
      else expressions.bind(name, yield* expressions.readList(values), expressions.value);
    }
    if (expressions.kindOf(name) === Kind.Unknown) throw this.missing(this.scanner.quoted(name), Word.A, position);
    if (values.hasReadBoolean) this.booleanArrays.add(name);
  }

  private *readConstraint(): Steps<void> {
    const { scanner, json } = this;
    const { start } = scanner;
    let name = -1;
    let hasArguments = false;
    let advice = Advice.None;
    this.calls.open();
    for (let key = json.firstKey(); key !== NO_KEY; key = json.nextKey()) {
      if (key === Word.Id) name = json.readName('the name of a constraint');
      else if (key === Word.Ann) advice = yield* this.values.readAdvice();
      else if (key !== Word.Args) yield* json.skipValue();
      else if (hasArguments) throw this.repeated(key);
      else {
        hasArguments = true;
        scanner.expect(Token.OpenBracket, "'['");
        yield* this.expressions.readArguments(this.values, Token.CloseBracket);
      }
    }
    if (name < 0 || !hasArguments) throw this.missing('a constraint', name < 0 ? Word.Id : Word.Args, start);
    this.calls.close(name, start, advice);
    if (scanner.isPauseDue()) yield;
  }

  private *readOutputs(): Steps<void> {
    const { scanner, json, expressions, program } = this;
    const seen = new Set<number>();
    for (let more = json.firstItem(); more; more = json.nextItem()) {
      const { start } = scanner;
      const name = json.readName('a name');
      const kind = expressions.lookUp(name, start);
      if (scanner.isPauseDue()) yield;
      if (seen.has(name) || (kind !== Kind.Term && kind !== Kind.List)) continue;
      seen.add(name);
      const terms = kind === Kind.List ? program.listAt(expressions.value) : [expressions.value];
      program.outputs.push({
        name: scanner.names.spelling(name),
        isBool: this.booleanArrays.has(name) || (terms.length > 0 && terms.every((term) => this.isBoolean(term))),
        indexSets: kind === Kind.List ? [rangeSet(1, terms.length)] : undefined,
        terms,
      });
    }
  }

  private isBoolean(term: Term): boolean {
    return isVariable(term) && this.isBool[variableOf(term)];
  }

  private *readSolveItem(): Steps<void> {
    const { scanner, json, program } = this;
    const { start } = scanner;
    let goal: Program['goal'] | undefined;
    let objective: Term | undefined;
    for (let key = json.firstKey(); key !== NO_KEY; key = json.nextKey()) {
      if (key === Word.Method) goal = this.readGoal();
      else if (key === Word.Ann) program.solveAnnotations = yield* this.values.readAnnotations();
      else if (key !== Word.Objective) yield* json.skipValue();
      else if (!scanner.acceptWord(Word.Null)) objective = this.readObjective();
    }
    if (goal === undefined) throw this.missing('"solve"', Word.Method, start);
    if (goal !== 'satisfy' && objective === undefined) throw this.missing('"solve"', Word.Objective, start);
    program.solvePosition = start;
    program.goal = goal;
    program.objective = objective ?? 0;
  }

  private readGoal(): Program['goal'] {
    const { scanner } = this;
    const goal = GOALS.find((name) => scanner.atString(name));
    if (goal === undefined) throw scanner.expected('"satisfy", "minimize" or "maximize"');
    scanner.advance();
    return goal;
  }

  private readObjective(): Term {
    const { start } = this.scanner;
    if (this.values.readShort() !== Kind.Term) throw this.scanner.error('the objective must be an integer', start);
    return this.expressions.value;
  }

  private missing(owner: string, key: Word, position: number): FlatZincError {
    return this.scanner.error(`${owner} needs the key "${this.scanner.names.spelling(key)}"`, position);
  }

  private repeated(key: number): FlatZincError {
    return this.scanner.error(`the key ${this.scanner.quoted(key)} is given twice`, this.json.keyPosition);
  }
}
