import {
  BY_SCOPE,
  type Cell,
  type Domain,
  describeValue,
  type Inbox,
  NONE,
  type Reason,
  type Setup,
  type Store,
} from '@tautline/core';
import type { Operand } from '../expressions/nodes';
import { CheckedFacts, ListedFacts } from './reasons';
import type { Scope } from './scope';
import type { Because, PropagatorStore, PruningReason } from './types';

/** Where a call of the user's `propagate` stands. */
export enum Phase {
  Idle = 0,
  Running = 1,
  Entailed = 2,
  Failed = 3,
}

/** How the bound that the engine wants explained reads for the user. It goes into a hint's two lowest bits. */
export enum Asked {
  Same = 0,
  Negated = 1,
  Nothing = 2,
}

const LARGEST_HINT = 2 ** 28;
const MOST_VALUES = 1_000_000;
const MOST_IGNORED_FAILURES = 1_000_000;

/** The engine's store behind a guard, so that no slip in a user's propagator can harm it. */
export class GuardedStore implements PropagatorStore {
  phase = Phase.Idle;
  /** Whether it has ever looked between the bounds. From then on the default reason must name the holes. */
  readsHoles = false;
  private readonly store: Store;
  private readonly inbox: Inbox | null;
  private readonly state: Cell;
  private ignoredFailures = 0;

  constructor(
    private readonly scope: Scope,
    setup: Setup,
  ) {
    const { state, trackChanges } = scope.definition;
    this.store = setup.store;
    this.inbox = trackChanges ? setup.inbox() : null;
    this.state = state.map((value) => setup.cell(value))[0] ?? NONE;
  }

  min(x: Operand): number {
    return this.store.min(this.scope.varOf(x));
  }

  max(x: Operand): number {
    return this.store.max(this.scope.varOf(x));
  }

  isFixed(x: Operand): boolean {
    return this.store.isFixed(this.scope.varOf(x));
  }

  has(x: Operand, value: number): boolean {
    this.readsHoles = true;
    return this.store.has(this.scope.varOf(x), this.scope.integer(value, 'has'));
  }

  size(x: Operand): number {
    this.readsHoles = true;
    return this.store.size(this.scope.varOf(x));
  }

  domain(x: Operand): Domain {
    this.readsHoles = true;
    return this.store.domain(this.scope.varOf(x));
  }

  values(x: Operand): number[] {
    const size = this.size(x);
    if (size > MOST_VALUES) throw this.scope.misuse(`asks for the ${size} values of ${x}; use store.domain() for that`);
    const { store } = this;
    const v = this.scope.varOf(x);
    const values: number[] = [];
    for (let value = store.min(v); value <= store.max(v); value = store.next(v, value)) values.push(value);
    return values;
  }

  setMin(x: Operand, bound: number, reason?: PruningReason): boolean {
    const v = this.scope.varOf(x);
    const min = this.scope.integer(bound, 'setMin');
    if (!this.isOpen()) return false;
    return min <= this.store.min(v) || this.note(this.store.setMin(v, min, this.reasonOf(reason, Asked.Same)));
  }

  setMax(x: Operand, bound: number, reason?: PruningReason): boolean {
    const v = this.scope.varOf(x);
    const max = this.scope.integer(bound, 'setMax');
    if (!this.isOpen()) return false;
    return max >= this.store.max(v) || this.note(this.store.setMax(v, max, this.reasonOf(reason, Asked.Negated)));
  }

  remove(x: Operand, value: number, reason?: PruningReason): boolean {
    const v = this.scope.varOf(x);
    const removed = this.scope.integer(value, 'remove');
    if (!this.isOpen()) return false;
    const asked = (v & 1) === 0 ? Asked.Same : Asked.Negated;
    return !this.store.has(v, removed) || this.note(this.store.remove(v, removed, this.reasonOf(reason, asked)));
  }

  fix(x: Operand, value: number, reason?: PruningReason): boolean {
    const v = this.scope.varOf(x);
    const kept = this.scope.integer(value, 'fix');
    return this.isOpen() && this.note(this.store.fix(v, kept, this.reasonOf(reason, Asked.Nothing)));
  }

  fail(reason?: PruningReason): false {
    if (this.isOpen()) this.note(this.store.fail(this.reasonOf(reason, Asked.Nothing)));
    return false;
  }

  because(): Because {
    return new ListedFacts();
  }

  entail(): true {
    if (this.isOpen()) this.phase = Phase.Entailed;
    return true;
  }

  get(index: number): number {
    return this.store.cells.get(this.cellOf(index));
  }

  set(index: number, value: number): void {
    if (typeof value !== 'number') throw this.scope.misuse(`can keep only numbers, not ${describeValue(value)}`);
    this.isOpen();
    this.store.cells.set(this.cellOf(index), value);
  }

  changed(): number[] {
    const { inbox } = this;
    if (inbox === null) throw this.scope.misuse('calls store.changed(), which needs the option trackChanges: true');
    const positions: number[] = [];
    if (this.isOpen()) for (let i = inbox.take(); i !== NONE; i = inbox.take()) positions.push(i);
    return positions;
  }

  /** Whether changes still count. After a failure they do not, so that the engine's record of it stands. */
  private isOpen(): boolean {
    return this.phase === Phase.Running || this.isOpenStill();
  }

  private isOpenStill(): boolean {
    if (this.phase === Phase.Idle) throw this.scope.misuse('uses its store outside a call of propagate()');
    if (this.phase === Phase.Entailed) return true;
    if (++this.ignoredFailures < MOST_IGNORED_FAILURES) return false;
    throw this.scope.misuse('goes on and on after a failure; return false once a change of the store does');
  }

  private note(consistent: boolean): boolean {
    if (consistent) return true;
    this.phase = Phase.Failed;
    this.ignoredFailures = 0;
    return false;
  }

  private reasonOf(reason: PruningReason | undefined, asked: Asked): Reason {
    if (reason === undefined) return BY_SCOPE;
    if (typeof reason !== 'number' || (reason | 0) !== reason || reason < 0 || reason > LARGEST_HINT) {
      return this.listed(reason);
    }
    if (this.scope.definition.explain === undefined) throw this.scope.misuse('gives a hint, but has no explain()');
    return (reason << 2) | asked;
  }

  private listed(reason: PruningReason): Reason {
    if (!(reason instanceof ListedFacts)) {
      const wanted = 'store.because()... or a hint from 0 to 2^28';
      throw this.scope.misuse(`must give ${wanted} as a reason, but gave ${describeValue(reason)}`);
    }
    if (!this.store.explaining) return BY_SCOPE;
    const facts = this.store.because();
    reason.copyTo(new CheckedFacts(this.scope, facts));
    return facts.done();
  }

  private cellOf(index: number): Cell {
    const { length } = this.scope.definition.state;
    if (Number.isInteger(index) && index >= 0 && index < length) return this.state + index;
    throw this.scope.misuse(`has ${length} numbers of state, so ${describeValue(index)} is no index into it`);
  }
}
