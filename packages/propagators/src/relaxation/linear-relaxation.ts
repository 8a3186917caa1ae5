// Rule: all linear rows at once, over the reals. An exact sum of the rows by the simplex's multipliers refutes the
// bounds, or raises the objective and keeps each column within what its reduced cost allows.
// Explanation: the cheap bounds of the columns in that sum, less those that its surplus pays for.
// Level: none. It is redundant: the rows' own propagators have the last word. Cost: a warm-started dual simplex.
// Source: Achterberg, "Conflict analysis in mixed integer programming", 2007.
import {
  BY_DECISIONS,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { LpStatus } from '@tautline/lp';
import { Combination } from './combination';
import { type Program, TOLERANCE } from './program';

/** The simplex works for this long between two looks at the clock. */
const SLICE = 30_000;
/** Narrowing a wide column by less than this part is not worth an entry on the trail. */
const LEAST_NARROWING = 0.1;

export class LinearRelaxation implements Propagator {
  readonly name = 'linearRelaxation';
  readonly priority = Priority.Slow;
  readonly idempotent = true;
  readonly cost = 2;
  readonly scope: readonly Var[];
  /** The ticks that one run may take. With 0 it rests. */
  budget = Infinity;
  /** Whether `program.point` is the optimum within the bounds of the last run, and if so its objective. */
  isSolved = false;
  value = -Infinity;
  /** Whether the last run ended in numerical trouble. */
  hasFailed = false;
  private combination: Combination;
  private left = 0;
  /** The objective's bounds after the last run. */
  private floor = -Infinity;
  private ceiling = Infinity;

  constructor(private own: Program) {
    this.combination = new Combination(own);
    this.scope = [...own.vars, own.objective].filter((x) => x !== NONE);
  }

  get program(): Program {
    return this.own;
  }

  /** The new one has no column that the first did not. */
  set program(program: Program) {
    this.own = program;
    this.combination = new Combination(program);
    this.isSolved = false;
  }

  attach(setup: Setup): void {
    const { vars, objective } = this.own;
    for (const x of vars) if (x !== NONE) setup.watch(x, Wake.Bounds);
    if (objective !== NONE) setup.watch(objective, Wake.Max);
  }

  propagate(store: Store): boolean {
    if (this.budget === 0) return true;
    const { own: program } = this;
    const { simplex, objective, constant } = program;
    const ceiling = objective === NONE ? 0 : store.max(objective);
    if (!store.isResumed) {
      const isStale = program.takeBounds(store) || !this.isSolved;
      const isTold = objective === NONE || (ceiling === this.ceiling && store.min(objective) >= this.floor);
      if (!isStale && isTold) return this.charge(store);
      this.left = this.budget;
      this.isSolved = false;
    }
    // The margin leaves the exact sum room for rounding.
    const cutoff = objective === NONE ? Infinity : ceiling - constant + 0.01 + 1e-9 * Math.abs(ceiling - constant);
    for (;;) {
      const began = simplex.ticks;
      const status = simplex.solve(SLICE, cutoff);
      const goesOn = status === LpStatus.Paused || (status === LpStatus.Optimal && program.takePoint());
      program.ticks += simplex.ticks - began + 10;
      this.left -= program.ticks;
      this.charge(store);
      if (!goesOn || this.left <= 0) {
        this.isSolved = status === LpStatus.Optimal && !goesOn;
        const isConsistent = status === LpStatus.Failed || this.conclude(store, status, ceiling);
        this.hasFailed = isConsistent && status !== LpStatus.Optimal && status !== LpStatus.Paused;
        return this.charge(store) && isConsistent;
      }
      if (store.shouldYield(0)) return true;
    }
  }

  private charge(store: Store): true {
    store.ticks += this.own.ticks;
    this.own.ticks = 0;
    return true;
  }

  private conclude(store: Store, status: LpStatus, ceiling: number): boolean {
    const { combination, own: program } = this;
    const { simplex, objective } = program;
    this.value = simplex.objective + program.constant;
    if (status === LpStatus.Infeasible) {
      combination.take(simplex.farkasRay(), true, Infinity, 0);
      if (combination.bound === Infinity) return store.fail(this.reason(store, combination.surplusOver(1), NONE));
    }
    if (objective === NONE) return true;
    const hoped = Math.ceil(this.value - 1e3 * TOLERANCE - 1e-11 * Math.abs(this.value));
    const isFinal = status === LpStatus.Optimal || status === LpStatus.Cutoff;
    combination.take(simplex.duals(), false, isFinal ? Math.min(hoped, ceiling + 1) : -Infinity, ceiling);
    const { bound } = combination;
    if (bound === -Infinity) return true;
    if (bound > ceiling) return store.fail(this.reason(store, combination.surplusOver(ceiling + 1), objective));
    this.floor = bound;
    this.ceiling = ceiling;
    const { vars, lower, upper } = program;
    const isRaised = bound > store.min(objective);
    if (isRaised && !store.setMin(objective, bound, this.reason(store, combination.surplusOver(bound), NONE)))
      return false;
    let reason: Reason | undefined;
    let isConsistent = true;
    combination.forEachLimit(ceiling, (j, room) => {
      if (!isConsistent || vars[j] === NONE || room > (1 - LEAST_NARROWING) * (upper[j] - lower[j])) return;
      reason ??= this.reason(store, 0, objective);
      isConsistent =
        combination.weights[j] > 0
          ? store.setMax(vars[j], lower[j] + room, reason)
          : store.setMin(vars[j], upper[j] - room, reason);
    });
    program.ticks += vars.length >> 2;
    return isConsistent;
  }

  /** With an `objective`, its ceiling is among the facts. */
  private reason(store: Store, surplus: number, objective: Var): Reason {
    const { weights } = this.combination;
    const { vars, lower, upper } = this.own;
    if (!store.affordsReason()) return BY_DECISIONS;
    const why = store.because();
    let left = surplus;
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0 || vars[j] === NONE) continue;
      const x = weights[j] > 0 ? vars[j] : vars[j] ^ 1;
      const bound = weights[j] > 0 ? lower[j] : 0 - upper[j];
      const gain = Math.abs(weights[j]) * (bound - store.baseLb[x]);
      if (gain <= left) left -= gain;
      else why.atLeast(x, bound);
    }
    if (objective !== NONE) why.atMost(objective, store.max(objective));
    store.ticks += weights.length >> 2;
    return why.restsOn(store.baseLevel).done();
  }
}
