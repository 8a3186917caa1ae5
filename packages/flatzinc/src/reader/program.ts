import { errorAt } from '../error';
import { MAX_USED_ITEMS, MAX_VARIABLES, USED_ITEMS_PER_BYTE } from '../limits';
import { decode } from './encoding';
import { contains, gapsIn, type IntSet, intersect } from './int-set';
import { NumberList } from './number-list';
import { isNameByte } from './scanner';

/** A constant (false is 0, true is 1) or a variable, in one number: variables lie above every constant. */
export type Term = number;

const FIRST_VARIABLE = 2 ** 52;

export const isVariable = (term: Term): boolean => term >= FIRST_VARIABLE;
export const termOf = (variable: number): Term => FIRST_VARIABLE + variable;
export const variableOf = (term: Term): number => (term - FIRST_VARIABLE) | 0;

/** What an expression is. It says how to read the number that goes with it. */
export enum Kind {
  /** A name with no declaration. */
  Unknown,
  /** The number is a term. */
  Term,
  /** The number is a place in `Program.lists`. */
  List,
  /** The number is a place in `Program.sets`. */
  Set,
  /** The number is a place in `Program.lists`, whose items are places in `Program.sets`. */
  SetList,
  Float,
  FloatList,
}

/** The strength of propagation that a constraint's annotation asks for. */
export enum Advice {
  None,
  Bounds,
  Domain,
}

/** An annotation or one of its arguments. A number is a term; null stands for what the solver has no use for. */
export type Annotation =
  | Term
  | Annotation[]
  | { readonly name: string; readonly args: Annotation[] }
  | { readonly float: number }
  | IntSet
  | null;

export interface Output {
  readonly name: string;
  readonly isBool: boolean;
  /** The index sets of an array; undefined for a single variable. */
  readonly indexSets: readonly IntSet[] | undefined;
  readonly terms: readonly Term[];
}

/** A FlatZinc file with its names resolved, packed into flat lists of numbers. */
export class Program {
  /** By variable: its declared domain, and where its name stands in the text. */
  readonly domains: IntSet[] = [];
  readonly positions: number[] = [];
  /** Each list is its length followed by its items. */
  readonly lists: NumberList;
  /** No list from this place on has a name, so each is used once. */
  namedListsEnd = 0;
  readonly sets: IntSet[] = [];
  /** The constraints one after another, as `Call` reads them. */
  readonly calls: NumberList;
  readonly predicateNames: string[] = [];
  readonly outputs: Output[] = [];
  /** Whether a declaration gives a name a constant outside its domain. */
  isContradictory = false;
  goal: 'satisfy' | 'minimize' | 'maximize' = 'satisfy';
  objective: Term = 0;
  solveAnnotations: Annotation[] = [];
  solvePosition = 0;
  private itemsUsed = 0;

  constructor(readonly text: Uint8Array) {
    this.lists = new NumberList(text.length / 12);
    this.calls = new NumberList(text.length / 6);
  }

  addVariable(domain: IntSet, position: number): Term {
    if (this.domains.length === MAX_VARIABLES) {
      throw errorAt(this.text, position, `the model has more than the limit of ${MAX_VARIABLES} variables`);
    }
    this.countItems(gapsIn(domain), position);
    this.positions.push(position);
    return termOf(this.domains.push(domain) - 1);
  }

  /** `var 1..5: x = y` makes x another name for y, and its domain one more constraint on y. */
  restrict(term: Term, domain: IntSet, position: number): void {
    if (!isVariable(term)) {
      if (!contains(domain, term)) this.isContradictory = true;
      return;
    }
    const before = this.domains[variableOf(term)];
    const after = intersect(before, domain);
    if (after !== before) this.countItems(gapsIn(before) + gapsIn(domain), position);
    this.domains[variableOf(term)] = after;
  }

  /** Counts one use of an array or a set. Names let a small file state a vast model, which is refused here. */
  countItems(count: number, position: number): void {
    this.itemsUsed += count;
    if (this.itemsUsed <= MAX_USED_ITEMS + USED_ITEMS_PER_BYTE * this.text.length) return;
    const reason = `arrays and sets, counted again at each use, come to more than the limit of ${MAX_USED_ITEMS} items plus ${USED_ITEMS_PER_BYTE} for each byte of the file`;
    throw errorAt(this.text, position, reason);
  }

  /** The number of items in an array, or of gaps in a set; 0 for anything else. */
  itemsIn(kind: Kind, value: number): number {
    if (kind === Kind.Set) return gapsIn(this.sets[value]);
    return kind === Kind.List ? this.lists.data[value | 0] | 0 : 0;
  }

  listAt(place: number): Term[] {
    const { data } = this.lists;
    const terms: Term[] = [];
    for (let i = 1; i <= data[place]; i++) terms.push(data[place + i]);
    return terms;
  }

  nameOf(variable: number): string {
    const { text } = this;
    const start = this.positions[variable];
    let end = start;
    while (isNameByte(text[end])) end++;
    return decode(text, start, end);
  }
}
