import { type Constraint, max, min, type Operand } from '@tautline/model';
import { ITEMS_PER_VARIABLE, MAX_INTEGER, MAX_SHARED_ITEMS, SHARED_ITEMS_PER_BYTE } from '../limits';
import type { Call } from '../reader/call';
import type { Term } from '../reader/program';
import { asConstraint, type Flag, isConstraint } from './operands';
import type { Variables } from './variables';

interface SharedArray {
  readonly operands: readonly Operand[];
  /** What an item counts towards the limit, on average. */
  readonly weight: number;
  /** The place of the constraint that used it last. */
  user: number;
}

/** The arguments of the current constraint, checked and turned into the model's operands. */
export class Arguments {
  /** By place: the named arrays, which many constraints may share. */
  private readonly shared = new Map<number, SharedArray>();
  private sharedItems = 0;

  constructor(
    readonly call: Call,
    readonly variables: Variables,
  ) {}

  int(index: number): Operand {
    return this.variables.operand(this.call.term(index));
  }

  /** `needed` is how many of the items the constraint will keep, if not all. */
  ints(index: number, needed?: number): readonly Operand[] {
    const { data } = this.call.program.lists;
    const place = this.call.list(index);
    const length = data[place] | 0;
    const isNamed = place < this.call.program.namedListsEnd;
    const known = isNamed ? this.shared.get(place) : undefined;
    if (known !== undefined) return this.reuse(known, needed ?? length);
    const operands: Operand[] = new Array(length);
    for (let i = 0; i < length; i++) operands[i] = this.variables.operand(data[place + 1 + i]);
    if (!isNamed) return operands;
    const total = operands.reduce((sum: number, operand) => sum + (isNumber(operand) ? 1 : ITEMS_PER_VARIABLE), 0);
    this.shared.set(place, { operands, weight: total / Math.max(1, length), user: this.call.place });
    return operands;
  }

  lengthOf(index: number): number {
    return this.call.program.lists.data[this.call.list(index)];
  }

  constant(index: number): number {
    const operand = this.int(index);
    if (typeof operand !== 'number') throw this.call.wrongArgument(index, 'a constant');
    return operand;
  }

  constants(index: number): readonly number[] {
    const operands = this.ints(index);
    if (!operands.every(isNumber)) throw this.call.wrongArgument(index, 'an array of constants');
    return operands;
  }

  flag(index: number): Flag {
    const operand = this.int(index);
    if (!isFlag(operand)) throw this.call.wrongArgument(index, 'a Boolean');
    return operand;
  }

  bool(index: number): Constraint {
    return asConstraint(this.flag(index));
  }

  bools(index: number): readonly Constraint[] {
    const operands = this.ints(index);
    if (operands.every(isConstraint)) return operands;
    if (!operands.every(isFlag)) throw this.call.wrongArgument(index, 'an array of Booleans');
    return operands.map(asConstraint);
  }

  /** An index into `length` items that counts from `first`, as one that counts from 0. */
  fromZero(term: Term, first: number, length: number): Operand {
    const index = this.variables.operand(term);
    if (typeof index === 'number') return Math.max(-1, Math.min(index - first, length));
    if (first === 0) return index;
    const values = this.variables.valuesOf(term);
    if (values.min - first >= -MAX_INTEGER && values.max - first <= MAX_INTEGER) return index.minus(first);
    // Shifting would overflow, and one value out of range on each side is as good as all.
    return min([max([index, first - 1]), first + length]).minus(first);
  }

  /** Makes sure that the given array arguments are equally long. */
  sameLength(first: number, second: number): void {
    if (this.lengthOf(first) !== this.lengthOf(second)) {
      throw this.call.wrongArgument(second, `as long as argument ${first + 1}`);
    }
  }

  private reuse(array: SharedArray, needed: number): readonly Operand[] {
    const { call } = this;
    if (array.user !== call.place) this.sharedItems += array.weight * needed;
    array.user = call.place;
    if (this.sharedItems <= MAX_SHARED_ITEMS + SHARED_ITEMS_PER_BYTE * call.program.text.length) return array.operands;
    throw call.error(
      `arrays that several constraints share come to more than the limit of ${MAX_SHARED_ITEMS} items plus ` +
        `${SHARED_ITEMS_PER_BYTE} for each byte of the file, where a variable counts as ${ITEMS_PER_VARIABLE}`,
    );
  }
}

const isNumber = (operand: Operand): operand is number => typeof operand === 'number';
const isFlag = (operand: Operand): operand is Flag => isConstraint(operand) || operand === 0 || operand === 1;

/** How many arguments a predicate takes, and the constraint that it states over them. */
export type Definition = readonly [arity: number, state: (args: Arguments) => Constraint];
