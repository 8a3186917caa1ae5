import { type Clock, NONE, type Random } from '@tautline/core';
import type { Mode, Project } from '../project';

/** Each step of a repair takes the best of this many changes. */
const SAMPLES = 6;

/** Limits on sums over the modes of tasks, such as those of a stock or of money. */
export class Budgets {
  /** The tasks that take from one. */
  readonly spenders: Int32Array;
  private readonly totals: Float64Array;
  private excess = 0;

  constructor(
    private readonly project: Project,
    private readonly clock: Clock,
  ) {
    const { tasks, budgets } = project;
    this.spenders = Int32Array.from(tasks.keys()).filter((i) => tasks[i].some(({ spending }) => spending.length > 0));
    this.totals = new Float64Array(budgets.length);
  }

  /** By how much some modes overspend, in all. */
  excessOf(modes: Int32Array): number {
    const { spenders, totals } = this;
    const { tasks, budgets } = this.project;
    this.excess = 0;
    for (let b = 0; b < totals.length; b++) {
      totals[b] = 0 - budgets[b];
      this.excess += Math.max(0, totals[b]);
    }
    for (let k = 0; k < spenders.length; k++) this.spend(tasks[spenders[k]][modes[spenders[k]]], 1);
    this.clock.ticks += spenders.length + (totals.length >> 1);
    return this.excess;
  }

  /**
   * Changes modes at random, but not that of the task `kept`, for as long as they overspend and there are steps left.
   * It prefers changes that save much and add little work. Returns the excess.
   */
  repair(modes: Int32Array, kept: number, steps: number, random: Random): number {
    const { spenders } = this;
    const { tasks } = this.project;
    this.excessOf(modes);
    for (let step = 0; step < steps && this.excess > 0 && spenders.length > 0; step++) {
      const before = this.excess;
      let [task, mode, best] = [NONE, 0, Infinity];
      for (let sample = 0; sample < SAMPLES; sample++) {
        const i = random.pick(spenders);
        const m = random.below(tasks[i].length);
        const [old, next] = [tasks[i][modes[i]], tasks[i][m]];
        if (i === kept || old === next || next.latest < next.earliest) continue;
        this.exchange(old, next);
        const saving = before - this.excess;
        this.exchange(next, old);
        // One that saves nothing may still make room for the next.
        const price =
          saving > 0
            ? (next.extraWork - old.extraWork) / saving
            : saving === 0 && step > SAMPLES
              ? Number.MAX_VALUE
              : Infinity;
        if (price < best) [task, mode, best] = [i, m, price];
      }
      this.clock.ticks += 8 * SAMPLES;
      if (task === NONE) continue;
      this.exchange(tasks[task][modes[task]], tasks[task][mode]);
      modes[task] = mode;
    }
    return this.excess;
  }

  private exchange(old: Mode, next: Mode): void {
    this.spend(old, -1);
    this.spend(next, 1);
  }

  private spend({ spending }: Mode, sign: number): void {
    const { totals } = this;
    for (let k = 0; k < spending.length; k += 2) {
      const before = totals[spending[k]];
      const after = before + sign * spending[k + 1];
      totals[spending[k]] = after;
      this.excess += Math.max(0, after) - Math.max(0, before);
    }
  }
}
