// Rule: dom, dbnd and zbnd for any relation. A value (or only a bound) stays if some solution in D (or in range(D))
// has it. The support last found for a value is tried first. Explanation: the domains (or bounds) of the scope.
// Level: domain, bounds(D) or bounds(Z). Cost: O(n) a value while its support lasts; a search is O(d^n) at worst.
// Source: Choi, Harvey, Lee and Stuckey, "Finite Domain Bounds Consistency Revisited", sections 2 and 4.
import {
  type Consistency,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  signed,
  type Var,
  Wake,
} from '@tautline/core';
import type { Relation } from './relation';
import { Resumable, type Steps } from './resumable';
import { SupportSearch } from './support-search';

/** The levels whose supports are integers. */
export type IntegerLevel = Exclude<Consistency, 'boundsR'>;

const NAMES = { domain: 'dom', boundsD: 'dbnd', boundsZ: 'zbnd' } as const;
const MOST_KEPT_FOR_VALUES = 1 << 16;
const MOST_KEPT_FOR_BOUNDS = 64;
/** A box up to this wide is kept as the support of each of its values, and a wider one of its ends. */
const NARROW_BOX = 64;
/** With this many values to go, a better support is worth a few more tests. */
const WIDE_SWEEP = 1024;

export class Supports implements Propagator {
  readonly name: string;
  readonly consistency: Consistency | undefined;
  readonly priority = Priority.Slow;
  readonly idempotent = true;
  readonly readsHoles: boolean;
  private readonly run = new Resumable((store) => this.revise(store));
  private search!: SupportSearch;
  /** By position and value: values of the other variables that made a solution with it. */
  private readonly kept: Map<number, readonly number[]>[];

  /** The scope is unsigned, not empty and has no repeats. It is left alone while it has over `mostTuples` tuples. */
  constructor(
    readonly scope: readonly Var[],
    private readonly relation: Relation,
    private readonly level: IntegerLevel,
    private readonly mostTuples = Infinity,
  ) {
    this.name = NAMES[level];
    this.consistency = mostTuples === Infinity ? level : undefined;
    this.readsHoles = level !== 'boundsZ';
    this.kept = scope.map(() => new Map());
  }

  attach(setup: Setup): void {
    this.search = new SupportSearch(setup.store, this.scope, this.relation, this.readsHoles);
    // Proposition 3: a hole cannot take a support in range(D) away.
    for (const x of this.scope) setup.watch(x, this.readsHoles ? Wake.Domain : Wake.Bounds);
  }

  propagate(store: Store): boolean {
    if (this.mostTuples !== Infinity && !store.isResumed) {
      let tuples = 1;
      for (const x of this.scope) tuples *= store.size(x);
      if (tuples > this.mostTuples) return true;
    }
    return this.run.propagate(store);
  }

  private *revise(store: Store): Steps<boolean> {
    for (let i = 0; i < this.scope.length; i++) {
      if (this.level === 'domain') {
        if (!(yield* this.reviseValues(store, i))) return false;
        continue;
      }
      for (let sign = 0; sign < 2; sign++) {
        const x = this.scope[i] ^ sign;
        if (!this.isSupported(store, i, signed(x, store.min(x))) && !(yield* this.raiseBound(store, i, x)))
          return false;
        if (store.shouldYield(0)) yield 0;
      }
    }
    return true;
  }

  /** Raises the signed x to its least value with a support: by growing strides to the first one, then by halving. */
  private *raiseBound(store: Store, i: number, x: Var): Steps<boolean> {
    const { search } = this;
    const isUpper = (x & 1) === 1;
    const max = store.max(x);
    let least = max + 1;
    for (let from = store.min(x), stride = 0; from < least; stride = 2 * stride + 1) {
      const to = least > max ? Math.min(max, from + stride) : Math.floor((from + least - 1) / 2);
      if (yield* isUpper ? search.find(i, 0 - to, 0 - from) : search.find(i, from, to)) {
        least = isUpper ? 0 - search.high[i] : search.low[i];
        this.keepBox(store);
      } else from = to + 1;
    }
    return least > max ? store.fail() : store.setMin(x, least);
  }

  /** Sweeps a domain upwards. The stride grows while whole stretches stand or fall, so width alone costs little. */
  private *reviseValues(store: Store, i: number): Steps<boolean> {
    const { search } = this;
    const x = this.scope[i];
    let stride = 0;
    let found = false;
    for (let from = store.min(x); from <= store.max(x); ) {
      if (this.isSupported(store, i, from)) {
        from = store.next(x, from);
        if (store.shouldYield(0)) yield 0;
        continue;
      }
      const to = Math.min(store.max(x), from + stride);
      const stretched: boolean = found && search.stretches(i, from, to);
      found = stretched || (yield* search.find(i, from, to));
      if (found) this.keepBox(store);
      else if (!store.removeRange(x, from, to)) return false;
      const settled = !found ? to : search.low[i] === from ? search.high[i] : from - 1;
      from = store.next(x, settled);
      if (found && !stretched && store.max(x) - from > WIDE_SWEEP) yield* search.loosen(i);
      stride = from > to ? 2 * stride + 1 : Math.floor(stride / 4);
      yield this.relation.cost;
    }
    return true;
  }

  private isSupported(store: Store, i: number, value: number): boolean {
    const support = this.kept[i].get(value);
    if (support === undefined) return false;
    const { scope, readsHoles } = this;
    store.ticks += scope.length;
    for (let j = 0; j < scope.length; j++) {
      const x = scope[j];
      if (j === i) continue;
      if (readsHoles ? !store.has(x, support[j]) : support[j] < store.min(x) || support[j] > store.max(x)) return false;
    }
    return true;
  }

  /** Keeps the low corner of the box just found, as a support for every variable. */
  private keepBox(store: Store): void {
    const { low, high } = this.search;
    const corner: number[] = [];
    const ofValues = this.level === 'domain';
    for (let j = 0; j < low.length; j++) {
      const kept = this.kept[j];
      const width = high[j] - low[j];
      corner.push(low[j]);
      if (kept.size >= (ofValues ? MOST_KEPT_FOR_VALUES : MOST_KEPT_FOR_BOUNDS)) kept.clear();
      const step = ofValues && width <= NARROW_BOX ? 1 : Math.max(1, width);
      for (let value = low[j]; value <= high[j]; value += step) kept.set(value, corner);
      store.ticks += 3 + 3 * Math.floor(width / step);
    }
  }
}
