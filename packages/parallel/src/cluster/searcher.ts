// A worker's solver for one submission. It is kept from one subproblem to the next, with what it has learned.
import { type Constraint, lexLess, type Model, type Solution, type SolveResult, Solver } from '@tautline/model';
import { costsOf, improves, signed } from '../costs';
import { totalOf } from '../standing';
import { type Board, POLL_MS, type Request } from './board';
import { type Subproblem, type Tally, unfinished } from './jobs';
import { confine, split } from './split';

export type SharedBest = Pick<Board, 'state' | 'offer'>;

export interface Findings extends Tally {
  /** No solution in the subproblem is better than both this and the board's. */
  readonly bound?: number;
}

export class Searcher {
  private readonly solver: Solver;
  /** The costs of the best solution that is known here. */
  private costs: readonly number[] | undefined;
  private unsent: Solution | undefined;
  private sending: Promise<void> = Promise.resolve();
  /** The costs that the solver must beat in every subproblem. */
  private lastingLimit: readonly number[] | undefined;

  constructor(
    private readonly model: Model,
    private readonly request: Request,
    private readonly board: SharedBest,
  ) {
    this.solver = new Solver(model, { seed: request.seed, learning: request.learning });
  }

  /** A short search before the split settles an easy model, and bounds a hard one. Half a count would be of no use. */
  async tryWhole(signal: AbortSignal): Promise<Findings> {
    if (this.request.countSolutions) return unfinished();
    const timeUp = new AbortController();
    const timer = setTimeout(() => timeUp.abort(), this.request.splitAfterMs);
    try {
      return await this.search([], AbortSignal.any([signal, timeUp.signal]));
    } finally {
      clearTimeout(timer);
    }
  }

  /** Splits what may still hold a better solution than the board's. */
  split(): Promise<Subproblem[]> {
    this.limitForGood();
    return split(this.model, this.solver, this.request.subproblems);
  }

  /** Searches a subproblem to its end, unless the board or the signal says to stop. */
  async search(subproblem: Subproblem, signal: AbortSignal): Promise<Findings> {
    const { solver } = this;
    this.adopt((await this.board.state()).costs);
    this.limitForGood();
    solver.push();
    try {
      confine(this.model, solver, subproblem);
      return await (this.request.countSolutions ? this.count(signal) : this.improve(signal));
    } finally {
      solver.pop();
    }
  }

  private async count(signal: AbortSignal): Promise<Findings> {
    return this.watching(signal, async (signal) => {
      const solutions = this.solver.solutions({ signal });
      let count = 0;
      for await (const solution of solutions) if (count++ === 0) this.found(solution);
      const { stopReason, stats } = solutions.result as SolveResult;
      return { complete: stopReason === 'complete', count, stats };
    });
  }

  /** Goes on under a tighter limit each time that another worker finds a better solution. */
  private async improve(signal: AbortSignal): Promise<Findings> {
    const { solver } = this;
    const results: SolveResult[] = [];
    const findings = (complete: boolean): Findings => ({
      complete,
      count: 0,
      stats: totalOf(results.map(({ stats }) => stats)),
      bound: results.at(-1)?.bound,
    });
    const found = (solution: Solution): void => this.found(solution);
    solver.on('solution', found);
    try {
      while (!signal.aborted && (await this.board.state()).stop === undefined) {
        if (this.costs !== undefined && this.costs.length === 0) return findings(true);
        if (this.costs !== undefined) solver.add(this.betterThan(this.costs));
        const result = await this.watching(signal, (signal) => solver.solve({ signal }));
        results.push(result);
        if (result.stopReason === 'complete') return findings(true);
      }
      return findings(false);
    } finally {
      solver.off('solution', found);
    }
  }

  /** Runs a search, stopping it at news from the board. Returns once all that it found is on the board. */
  private async watching<T>(signal: AbortSignal, search: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const news = new AbortController();
    let reading: Promise<void> | undefined;
    const read = async (): Promise<void> => {
      const { stop, costs } = await this.board.state();
      if (stop !== undefined || (!this.request.countSolutions && this.adopt(costs))) news.abort();
      reading = undefined;
    };
    const timer = setInterval(() => {
      reading ??= read().catch(() => news.abort());
    }, POLL_MS);
    try {
      const result = await search(AbortSignal.any([signal, news.signal]));
      await this.sending;
      return result;
    } finally {
      clearInterval(timer);
      await reading;
    }
  }

  private adopt(costs: readonly number[] | undefined): boolean {
    if (costs === undefined || !improves(costs, this.costs)) return false;
    this.costs = costs;
    return true;
  }

  /** Solutions may come faster than they can be sent, and then only the latest is. */
  private found(solution: Solution): void {
    if (!this.adopt(costsOf(this.model, solution))) return;
    this.unsent = solution;
    this.sending = this.sending.then(async () => {
      const latest = this.unsent;
      this.unsent = undefined;
      if (latest !== undefined) await this.board.offer(costsOf(this.model, latest), latest.values);
    });
    // A failure comes out where `sending` is awaited.
    this.sending.catch(() => {});
  }

  private limitForGood(): void {
    const { costs } = this;
    if (costs === undefined || costs.length === 0 || costs === this.lastingLimit) return;
    this.solver.add(this.betterThan(costs));
    this.lastingLimit = costs;
  }

  private betterThan(costs: readonly number[]): Constraint {
    const { objectives } = this.model;
    const [{ sense, expression }] = objectives;
    if (objectives.length === 1) return expression[sense === 'minimize' ? 'lt' : 'gt'](signed(sense, costs[0]));
    return lexLess(
      objectives.map(({ sense, expression }) => (sense === 'minimize' ? expression : expression.neg())),
      costs,
    );
  }
}
