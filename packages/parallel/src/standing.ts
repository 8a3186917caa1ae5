import type { Model, Progress, Solution, SolveResult, Statistics, Status, StopReason } from '@tautline/model';
import { type Costs, costsOf, improves, signed } from './costs';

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
  private costs: Costs | undefined;

  constructor(private readonly model: Model) {}

  /** Keeps a solution, and says so, if it is better than the best so far. */
  offer(solution: Solution): boolean {
    const costs = costsOf(this.model, solution);
    if (!improves(costs, this.costs)) return false;
    this.costs = costs;
    this.solution = solution;
    this.checkBound();
    return true;
  }

  /** Keeps a bound, and says so, if it is tighter than the best so far. */
  tighten(bound: number | undefined): bound is number {
    const [first] = this.model.objectives;
    if (first === undefined || bound === undefined) return false;
    if (this.bound !== undefined && signed(first.sense, bound) <= signed(first.sense, this.bound)) return false;
    this.bound = bound;
    this.checkBound();
    return true;
  }

  /**
   * Whether the solution held here bears out a search that claims to have left nothing better than `costs`, or, with
   * no costs, nothing at all. Only then is the result 'complete'. Throws if the solution refutes the claim.
   */
  bearsOut(costs: Costs | undefined): boolean {
    if (this.costs !== undefined && improves(this.costs, costs)) throw refuted(costs ? "'optimal'" : "'infeasible'");
    return costs === undefined || !this.wants(costs);
  }

  /** Whether a solution with these costs would be kept. */
  wants(costs: Costs): boolean {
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

  private checkBound(): void {
    const { bound, costs } = this;
    if (bound === undefined || costs === undefined) return;
    if (signed(this.model.objectives[0].sense, bound) > costs[0]) throw refuted(`the bound ${bound}`);
  }
}

function refuted(claim: string): Error {
  return new Error(
    `A worker claims ${claim}, yet a better solution is known. If the model has custom constraints, ` +
      'check that they are sound and the same in the workers; otherwise this is a bug in Tautline',
  );
}
