import {
  type Log,
  type Model,
  type Progress,
  resultOf,
  type Solution,
  type SolveResult,
  type Statistics,
  type StopReason,
  stateOf,
} from '@tautline/model';
import { Incumbent } from '@tautline/search';
import { type Costs, costsOf, improves, signed } from './costs';

/** The incumbent of searches that run elsewhere. It takes their claims only as far as its solution bears them out. */
export class ReportedIncumbent {
  private readonly incumbent: Incumbent<Solution>;

  constructor(
    private readonly model: Model,
    private readonly log: Log | undefined,
  ) {
    this.incumbent = new Incumbent(model.objectives.length > 0);
    this.incumbent.listen(({ kind, source }) => log?.improvement(kind, source, stateOf(this.solution, this.bound)));
  }

  get solution(): Solution | undefined {
    return this.incumbent.best;
  }

  get bound(): number | undefined {
    const [first] = this.model.objectives;
    const { bound } = this.incumbent;
    return first === undefined || bound === -Infinity ? undefined : signed(first.sense, bound);
  }

  /** Keeps a solution, and says so, if it is better than the best so far. */
  offer(solution: Solution, source = ''): boolean {
    const [cost = 0, ...tieBreakers] = costsOf(this.model, solution);
    if (cost < this.incumbent.bound) throw refuted(`the bound ${this.bound}`);
    return this.incumbent.offer(solution, cost, source, tieBreakers);
  }

  /** Keeps a bound, and says so, if it is tighter than the best so far. */
  tighten(bound: number | undefined, source = ''): bound is number {
    const [first] = this.model.objectives;
    if (first === undefined || bound === undefined) return false;
    if (signed(first.sense, bound) > this.incumbent.cost) throw refuted(`the bound ${bound}`);
    return this.incumbent.raiseBound(signed(first.sense, bound), source);
  }

  /**
   * Whether the solution held here bears out a search that claims to have left nothing better than `costs`, or, with
   * no costs, nothing at all. Only then is the result 'complete'. Throws if the solution refutes the claim.
   */
  bearsOut(costs: Costs | undefined): boolean {
    const { solution } = this;
    if (solution && improves(costsOf(this.model, solution), costs)) throw refuted(costs ? "'optimal'" : "'infeasible'");
    return costs === undefined || !this.wants(costs);
  }

  /** Whether a solution with these costs would be kept. */
  wants([cost = 0, ...tieBreakers]: Costs): boolean {
    return this.incumbent.wants(cost, tieBreakers);
  }

  progress(stats: Statistics): Progress {
    this.log?.flushIfDue();
    return { ...stateOf(this.solution, this.bound), stats };
  }

  /** 'complete' says that the search has left nothing out. */
  result(stopReason: StopReason, stats: Statistics): SolveResult {
    const { solution } = this;
    const result = resultOf(solution, stopReason === 'complete' ? solution?.objective : this.bound, stopReason, stats);
    this.log?.end(result);
    return result;
  }
}

function refuted(claim: string): Error {
  return new Error(
    `A worker claims ${claim}, yet a better solution is known. If the model has custom constraints, ` +
      'check that they are sound and the same in the workers; otherwise this is a bug in Tautline',
  );
}
