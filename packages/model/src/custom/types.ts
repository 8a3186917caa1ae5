import type { Domain } from '@tautline/core';
import type { Operand } from '../expressions/nodes';

/** A change that wakes a propagator. Whichever is chosen, a variable's becoming fixed wakes it too. */
export type WakeEvent = 'fixed' | 'min' | 'max' | 'bounds' | 'domain';

/** What a run costs in the size of the scope. Cheap propagators reach their fixpoint before a dearer one runs. */
export type PropagatorPriority = 'constant' | 'linear' | 'quadratic' | 'slow';

/** A reason for a pruning: facts that are true, and that imply the pruning given the constraint. */
export interface Because {
  /** Adds the fact x >= bound. */
  atLeast(x: Operand, bound: number): this;
  /** Adds the fact x <= bound. */
  atMost(x: Operand, bound: number): this;
  /** Adds the fact x = value. */
  equals(x: Operand, value: number): this;
  /** Adds the fact x != value. */
  differs(x: Operand, value: number): this;
}

/** Reads the domains of a propagator's scope. */
export interface ScopeDomains {
  /** The least value left. */
  min(x: Operand): number;
  /** The greatest value left. */
  max(x: Operand): number;
  /** Whether a value is left. */
  has(x: Operand, value: number): boolean;
  /** Whether exactly one value is left. */
  isFixed(x: Operand): boolean;
}

/** A reason that is given on demand. It shows the domains as they were just before the pruning. */
export interface Explanation extends Because, ScopeDomains {}

/** Facts from `store.because()`, or a hint from 0 to 2^28 that is handed to `explain` if the reason is ever needed. */
export type PruningReason = Because | number;

/**
 * The domains during one call of `propagate`. A change returns false if it leaves no value, and the call has then
 * failed. With no reason given, the reason is the domains of the whole scope.
 */
export interface PropagatorStore extends ScopeDomains {
  /** The number of values left. */
  size(x: Operand): number;
  /** A copy of the values left, ascending. For more than a million, use `domain`. */
  values(x: Operand): number[];
  /** The values left, at a cost that grows with the holes between them and not with their number. */
  domain(x: Operand): Domain;
  /** Removes the values below `bound`. */
  setMin(x: Operand, bound: number, reason?: PruningReason): boolean;
  /** Removes the values above `bound`. */
  setMax(x: Operand, bound: number, reason?: PruningReason): boolean;
  /** Removes one value. */
  remove(x: Operand, value: number, reason?: PruningReason): boolean;
  /** Removes all other values. */
  fix(x: Operand, value: number, reason?: PruningReason): boolean;
  /** Reports that the constraint cannot hold. */
  fail(reason?: PruningReason): false;
  /** Begins a reason, as in `store.because().atLeast(x, 3).differs(y, 0)`. */
  because(): Because;
  /** Reports that every assignment left is a solution, which spares further calls until the search backtracks. */
  entail(): true;
  /** Reads a number of the propagator's `state`. */
  get(index: number): number;
  /** Changes a number of the propagator's `state`, until the search backtracks. */
  set(index: number, value: number): void;
  /** The positions in the scope that woke it since this was last asked; at first, all. It needs `trackChanges`. */
  changed(): number[];
}

/** A constraint with a propagator of your own. */
export interface CustomOptions {
  /** Its name in messages. */
  readonly name: string;
  /** Every variable or expression that it reads or prunes. */
  readonly scope: Iterable<Operand>;
  /** What wakes it, for the whole scope or by position: 'domain' unless given. */
  readonly wake?: WakeEvent | readonly WakeEvent[];
  /** Its meaning: whether these values of the scope are a solution. */
  readonly holds: (values: readonly number[]) => boolean;
  /** Removes values that are in no solution, and returns false on failure. It must fail on a fixed non-solution. */
  readonly propagate: (store: PropagatorStore) => boolean;
  /**
   * States the reason for a pruning that was given a hint. After `setMin` or `setMax` the facts need imply only
   * `bound`, which may be weaker than the one set. After `remove` it is the value, and after `fix` or `fail` NaN.
   */
  readonly explain?: (why: Explanation, hint: number, bound: number) => void;
  /** When it runs: 'linear' unless given. */
  readonly priority?: PropagatorPriority;
  /** Promises that one call reaches its own fixpoint, so that its own prunings need not wake it. */
  readonly idempotent?: boolean;
  /** The first values of numbers that are restored on backtracking, for `store.get` and `store.set`. */
  readonly state?: readonly number[];
  /** Makes `store.changed()` available. */
  readonly trackChanges?: boolean;
}
