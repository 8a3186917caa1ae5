// Intervals say nothing of a global constraint until all its variables are fixed. Its own propagator does, so a search
// for supports runs that on each large box, in an engine of its own, and drops the box if it fails.

import { Engine, Outcome, type Store, type Var } from '@tautline/core';
import { type Relation, Truth } from '@tautline/propagators';
import { Compiler } from '../compile/compiler';
import type { Compound, Constraint } from '../expressions/nodes';
import type { Pace, Steps } from '../expressions/steps';
import type { Intervals } from './intervals';
import { hasRealReading } from './real-reading';

/** Enumerating this many points is cheaper than propagating. */
const SMALL_BOX = 16;
const MOST_TICKS = 100_000;
/** What it costs to make an engine. */
const PROBE_TICKS = 3000;
const WELL_BOUNDED: readonly string[] = ['div', 'mod', 'pow', 'element'];
const USER_CODE: readonly string[] = ['predicate', 'custom'];

/** Whether a constraint's nodes have a global one among them, and no user's propagator, which is not to define what a level is. */
export function gainsByProbing(nodes: readonly Compound[]): boolean {
  if (nodes.some(({ operator }) => USER_CODE.includes(operator.name))) return false;
  return nodes.some((node) => {
    const { name } = node.operator;
    return name === 'allDifferent' || !(hasRealReading(node) || WELL_BOUNDED.includes(name));
  });
}

function settle(engine: Engine): Outcome {
  const limit = engine.ticks + MOST_TICKS;
  let outcome = Outcome.Paused;
  while (outcome === Outcome.Paused && engine.ticks < limit) outcome = engine.propagate();
  return outcome;
}

export class Probe implements Relation {
  cost: number;
  private readonly engine = new Engine({ learning: false });
  private readonly copies: readonly Var[];
  /** How propagation ended before any box was tried. Only a fixpoint can be probed from. */
  private start = Outcome.Paused;

  /** `scope` holds the variables of `intervals` in `store`. With `readsHoles` a box is also cut down to their domains. */
  constructor(
    private readonly intervals: Intervals,
    private readonly store: Store,
    private readonly scope: readonly Var[],
    private readonly readsHoles: boolean,
  ) {
    this.cost = intervals.cost;
    this.copies = scope.map((x) => this.engine.newVar(store.min(x), store.max(x)));
  }

  *compile(pace: Pace, constraint: Constraint): Steps<this> {
    const { engine } = this;
    const compiler = new Compiler(engine);
    this.intervals.variables.forEach(({ index }, i) => {
      compiler.vars[index] = this.copies[i];
    });
    if (pace.spend(PROBE_TICKS + 20 * this.copies.length)) yield;
    // A deadline in the past makes the engine pause every so many ticks.
    engine.deadline = 0;
    let counted = 0;
    try {
      compiler.require(constraint);
      for (const _ of compiler.finish()) {
        if (pace.spend(engine.ticks - counted)) yield;
        counted = engine.ticks;
      }
      this.start = settle(engine);
    } catch (error) {
      // A term may be too wide for a variable of its own, though not for intervals.
      if (!(error instanceof RangeError)) throw error;
    }
    if (pace.spend(engine.ticks - counted)) yield;
    return this;
  }

  test(low: Float64Array, high: Float64Array): Truth {
    if (this.start === Outcome.Failed) return Truth.False;
    const { engine, intervals } = this;
    const truth = intervals.test(low, high);
    this.cost = intervals.cost;
    if (truth !== Truth.Unknown || this.start === Outcome.Paused) return truth;
    if (low.reduce((points, min, i) => points * (high[i] - min + 1), 1) <= SMALL_BOX) return truth;
    const { ticks } = engine;
    engine.newLevel();
    const fails = !this.enter(low, high) || settle(engine) === Outcome.Failed;
    engine.backtrack(0);
    this.cost += engine.ticks - ticks;
    return fails ? Truth.False : truth;
  }

  focus(low: Float64Array, high: Float64Array): Uint8Array | null {
    return this.intervals.focus(low, high);
  }

  private enter(low: Float64Array, high: Float64Array): boolean {
    const { engine, store, scope } = this;
    return this.copies.every((x, i) => {
      if (!engine.setMin(x, low[i]) || !engine.setMax(x, high[i])) return false;
      return !this.readsHoles || low[i] === high[i] || engine.restrict(x, store.domain(scope[i]));
    });
  }
}
