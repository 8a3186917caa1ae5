import type { IntSet } from './int-set';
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

  constructor(readonly text: Uint8Array) {
    this.lists = new NumberList(text.length / 12);
    this.calls = new NumberList(text.length / 6);
  }

  listAt(place: number): Term[] {
    const { data } = this.lists;
    const terms: Term[] = [];
    for (let i = 1; i <= data[place]; i++) terms.push(data[place + i]);
    return terms;
  }

  nameOf(variable: number): string {
    const { text } = this;
    let name = '';
    for (let at = this.positions[variable]; isNameByte(text[at]); at++) name += String.fromCharCode(text[at]);
    return name;
  }
}
