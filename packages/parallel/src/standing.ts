import type { Model, Progress, Solution, SolveResult, Statistics, Status, StopReason } from '@tautline/model';
import { costsOf, improves, signed, solutionOf } from './solutions';

const NO_WORK: Statistics = {
  elapsedMs: 0,
  solutions: 0,
  decisions: 0,
  conflicts: 0,
  restarts: 0,
  learnedClauses: 0,
  wakeUps: 0,
  propagations: 0,
};

export function totalOf(parts: Iterable<Statistics>): Statistics {
  const total: Record<keyof Statistics, number> = { ...NO_WORK };
  for (const part of parts) for (const key of Object.keys(total) as (keyof Statistics)[]) total[key] += part[key];
  return total;
}

/** The best solution and the best bound that any of a model's searches has reported. */
export class Standing {
  solution: Solution | undefined;
  bound: number | undefined;
  private costs: readonly number[] | undefined;

  constructor(private readonly model: Model) {}

  /** Keeps and returns a solution if it is better than the best so far. */
  offer(values: ArrayLike<number>): Solution | undefined {
    const costs = costsOf(this.model, values);
    if (!improves(costs, this.costs)) return undefined;
    this.costs = costs;
    this.solution = solutionOf(this.model, values);
    return this.solution;
  }

  /** Keeps a bound, and says so, if it is tighter than the best so far. */
  tighten(bound: number | undefined): bound is number {
    const [first] = this.model.objectives;
    if (first === undefined || bound === undefined) return false;
    if (this.bound !== undefined && signed(first.sense, bound) <= signed(first.sense, this.bound)) return false;
    this.bound = bound;
    return true;
  }

  /** Whether a solution is known that is better than the given one, or than none. */
  beats(values: ArrayLike<number> | undefined): boolean {
    return this.costs !== undefined && improves(this.costs, values && costsOf(this.model, values));
  }

  get gap(): number | undefined {
    const objective = this.solution?.objective;
    if (objective === undefined || this.bound === undefined) return undefined;
    return Math.abs(objective - this.bound) / Math.max(1, Math.abs(objective));
  }

  progress(stats: Statistics): Progress {
    return { objective: this.solution?.objective, bound: this.bound, gap: this.gap, stats };
  }

  /** 'complete' says that the search has left nothing out. */
  result(stopReason: StopReason, stats: Statistics): SolveResult {
    const { solution } = this;
    const objective = solution?.objective;
    const complete = stopReason === 'complete';
    let status: Status = complete ? 'infeasible' : 'unknown';
    if (solution !== undefined) status = complete && objective !== undefined ? 'optimal' : 'feasible';
    return { status, solution, objective, bound: complete ? objective : this.bound, stopReason, stats };
  }
}
