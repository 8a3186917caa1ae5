import { errorAt, FlatZincError } from '../error';
import type { IntSet } from './int-set';
import type { Names } from './names';
import { type Advice, isVariable, Kind, type Program, type Term } from './program';

/** The numbers that open a constraint in `Program.calls`. A kind and a value for each argument follow. */
enum Header {
  Predicate,
  Position,
  Advice,
  Arity,
  IsAbsorbed,
  Size,
}

/** Appends constraints to a program. */
export class CallWriter {
  /** From the number of a name to its place in `Program.predicateNames`. */
  private readonly predicates = new Map<number, number>();
  private header = 0;

  constructor(
    private readonly program: Program,
    private readonly names: Names,
  ) {}

  /** Starts a constraint. Its arguments are then appended to `Program.calls`. */
  open(): void {
    const { calls } = this.program;
    this.header = calls.length;
    for (let i = 0; i < Header.Size; i++) calls.push(0);
  }

  close(name: number, position: number, advice: Advice): void {
    const { header } = this;
    const { data, length } = this.program.calls;
    data[header + Header.Predicate] = this.predicateOf(name);
    data[header + Header.Position] = position;
    data[header + Header.Advice] = advice;
    data[header + Header.Arity] = (length - header - Header.Size) / 2;
  }

  private predicateOf(name: number): number {
    let predicate = this.predicates.get(name);
    if (predicate === undefined) {
      predicate = this.program.predicateNames.push(this.names.spelling(name)) - 1;
      this.predicates.set(name, predicate);
    }
    return predicate;
  }
}

/** A cursor over the constraints of a program. */
export class Call {
  /** The place of the constraint's name in `Program.predicateNames`. */
  predicate = 0;
  arity = 0;
  private start = 0;
  private end = 0;
  private readonly cells: Float64Array;

  constructor(readonly program: Program) {
    this.cells = program.calls.data;
  }

  /** Moves to the next constraint, if there is one. */
  next(): boolean {
    if (this.end === this.program.calls.length) return false;
    this.moveTo(this.end);
    return true;
  }

  /** Moves to before the first constraint. */
  rewind(): void {
    this.end = 0;
  }

  /** Where the constraint is, for `moveTo`. */
  get place(): number {
    return this.start;
  }

  moveTo(place: number): void {
    this.start = place;
    this.predicate = this.cells[this.start + Header.Predicate] | 0;
    this.arity = this.cells[this.start + Header.Arity] | 0;
    this.end = this.start + Header.Size + 2 * this.arity;
  }

  /** Whether the constraint holds by the way its variables are represented, and so need not be posted. */
  get isAbsorbed(): boolean {
    return this.cells[this.start + Header.IsAbsorbed] === 1;
  }

  absorb(): void {
    this.cells[this.start + Header.IsAbsorbed] = 1;
  }

  /** The number of arguments and of the items in them, which the work on a constraint grows with. */
  get size(): number {
    const { cells, program } = this;
    let size = 1 + this.arity;
    for (let at = this.start + Header.Size; at < this.end; at += 2) size += program.itemsIn(cells[at], cells[at + 1]);
    return size;
  }

  get name(): string {
    return this.program.predicateNames[this.predicate];
  }

  get advice(): Advice {
    return this.cells[this.start + Header.Advice];
  }

  term(index: number): Term {
    return this.argument(index, Kind.Term, 'an integer, a Boolean or a variable');
  }

  /** The place of an array in `Program.lists`. */
  list(index: number): number {
    return this.argument(index, Kind.List, 'an array of integers, Booleans or variables') | 0;
  }

  terms(index: number): Term[] {
    return this.program.listAt(this.list(index));
  }

  set(index: number): IntSet {
    return this.program.sets[this.argument(index, Kind.Set, 'a set of integers')];
  }

  /** Visits the variables among the arguments, those in arrays too. */
  forEachVariable(visit: (term: Term) => void): void {
    const { cells } = this;
    const { data } = this.program.lists;
    for (let at = this.start + Header.Size; at < this.end; at += 2) {
      const value = cells[at + 1];
      if (cells[at] === Kind.Term && isVariable(value)) visit(value);
      if (cells[at] !== Kind.List) continue;
      const last = (value + data[value | 0]) | 0;
      for (let i = (value | 0) + 1; i <= last; i++) if (isVariable(data[i])) visit(data[i]);
    }
  }

  /** Gives the model's or the solver's objection to this constraint a place. */
  refusal(objection: unknown): FlatZincError {
    if (objection instanceof FlatZincError) return objection;
    return this.error(`${this.name}: ${(objection as Error).message}`);
  }

  error(reason: string): FlatZincError {
    return errorAt(this.program.text, this.cells[this.start + Header.Position], reason);
  }

  wrongArgument(index: number, description: string): FlatZincError {
    return this.error(`argument ${index + 1} of ${this.name} must be ${description}`);
  }

  private argument(index: number, kind: Kind, description: string): number {
    const at = this.start + Header.Size + 2 * index;
    if (index >= this.arity || this.cells[at] !== kind) throw this.wrongArgument(index, description);
    return this.cells[at + 1];
  }
}
