import type { Model, Progress, Solution, SolveResult, Statistics, Status, StopReason } from '@tautline/model';
import { costsOf, improves, signed } from './costs';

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

  /** Keeps a solution, and says so, if it is better than the best so far. */
  offer(solution: Solution): boolean {
    const costs = costsOf(this.model, solution);
    if (!improves(costs, this.costs)) return false;
    this.costs = costs;
    this.solution = solution;
    return true;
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
  beats(solution: Solution | undefined): boolean {
    return this.costs !== undefined && improves(this.costs, solution && costsOf(this.model, solution));
  }

  /** Whether a solution with these costs would be kept. */
  wants(costs: readonly number[]): boolean {
    return improves(costs, this.costs);
  }

  progress(stats: Statistics): Progress {
    const { bound } = this;
    const objective = this.solution?.objective;
    if (objective === undefined || bound === undefined) return { objective, bound, gap: undefined, stats };
    return { objective, bound, gap: Math.abs(objective - bound) / Math.max(1, Math.abs(objective)), stats };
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
