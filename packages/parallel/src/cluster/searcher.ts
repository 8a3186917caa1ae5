// A worker's solver for one submission. It is kept from one subproblem to the next, with what it has learned.
import { type Constraint, lexLess, type Model, type Solution, type SolveResult, Solver } from '@tautline/model';
import { type Costs, costsOf, improves, signed } from '../costs';
import { after } from '../runtime';
import { totalOf } from '../statistics';
import { type Board, type BoardState, POLL_MS, type Request, type StoredSolution } from './board';
import type { Subproblem } from './jobs';
import { confine, split } from './split';
import { type Tally, unfinished } from './tally';

export type SharedBest = Pick<Board, 'state' | 'best' | 'offer'>;

export interface Findings extends Tally {
  /** No solution in the subproblem is better than this. */
  readonly bound?: number;
}

export class Searcher {
  /** The best solution that is known here. It is kept whole, to give back to a board that loses it. */
  best: StoredSolution | undefined;
  private readonly solver: Solver;
  private sent: StoredSolution | undefined;
  private sending: Promise<void> = Promise.resolve();
  /** The solution that the solver must beat in every subproblem. */
  private lastingLimit: StoredSolution | undefined;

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

  /** Splits what may still hold a better solution than `best`. A stop leaves the parts fewer, but none out. */
  async split(signal?: AbortSignal): Promise<Subproblem[]> {
    const state = await this.sync();
    if (state.stop !== undefined) return [[]];
    this.limitForGood();
    return this.watching(state, signal, (signal) => split(this.model, this.solver, this.request.subproblems, signal));
  }

  /** Searches a subproblem to its end, unless the board or the signal says to stop. */
  async search(subproblem: Subproblem, signal: AbortSignal): Promise<Findings> {
    const { solver } = this;
    const state = await this.sync();
    if (state.stop !== undefined) return unfinished();
    this.limitForGood();
    solver.push();
    try {
      confine(this.model, solver, subproblem);
      const findings = await (this.request.countSolutions ? this.count(state, signal) : this.improve(state, signal));
      await this.sync();
      return { ...findings, restsOn: this.best?.costs ?? null };
    } finally {
      solver.pop();
    }
  }

  private count(state: BoardState, signal: AbortSignal): Promise<Omit<Findings, 'restsOn'>> {
    return this.watching(state, signal, async (signal) => {
      const solutions = this.solver.solutions({ signal });
      let count = 0;
      for await (const solution of solutions) if (count++ === 0) this.found(solution);
      const { stopReason, stats } = solutions.result as SolveResult;
      return { complete: stopReason === 'complete', count, stats };
    });
  }

  /** Goes on under a tighter limit each time that another worker finds a better solution. */
  private async improve(first: BoardState, signal: AbortSignal): Promise<Omit<Findings, 'restsOn'>> {
    const { solver } = this;
    const results: SolveResult[] = [];
    const findings = (complete: boolean): Omit<Findings, 'restsOn'> => ({
      complete,
      count: 0,
      stats: totalOf(results.map(({ stats }) => stats)),
      bound: this.notPastBest(results.at(-1)?.bound),
    });
    const found = (solution: Solution): void => this.found(solution);
    solver.on('solution', found);
    try {
      for (let state = first; !signal.aborted && state.stop === undefined; state = await this.sync()) {
        if (this.best?.costs.length === 0) return findings(true);
        if (this.best !== undefined) solver.add(this.betterThan(this.best.costs));
        const result = await this.watching(state, signal, (signal) => solver.solve({ signal }));
        results.push(result);
        if (result.stopReason === 'complete') return findings(true);
      }
      return findings(false);
    } finally {
      solver.off('solution', found);
    }
  }

  /** Runs some work, and stops it at news from the board, or at the time limit even if Redis is away. */
  private async watching<T>(
    { leftMs }: BoardState,
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const news = new AbortController();
    let reading: Promise<void> | undefined;
    const read = async (): Promise<void> => {
      const { stop, isOvertaken } = await this.sync();
      if (stop !== undefined || (isOvertaken && !this.request.countSolutions)) news.abort();
      reading = undefined;
    };
    const timeLimit = after(leftMs + 1, () => news.abort());
    const timer = setInterval(() => {
      reading ??= read().catch(() => news.abort());
    }, POLL_MS);
    try {
      const result = await work(signal === undefined ? news.signal : AbortSignal.any([signal, news.signal]));
      await this.sending;
      return result;
    } finally {
      clearTimeout(timeLimit);
      clearInterval(timer);
      await reading;
    }
  }

  /** Reads the board. Whichever of the two has the worse solution gets the other's. */
  private async sync(): Promise<BoardState & { readonly isOvertaken: boolean }> {
    const state = await this.board.state();
    const { best } = this;
    if (best !== undefined && improves(best.costs, state.costs)) await this.board.offer(best);
    const isBehind = state.costs !== undefined && improves(state.costs, best?.costs);
    return { ...state, isOvertaken: isBehind && this.adopt(await this.board.best()) };
  }

  private adopt(solution: StoredSolution | undefined): boolean {
    if (solution === undefined || !improves(solution.costs, this.best?.costs)) return false;
    this.best = solution;
    return true;
  }

  /** Solutions may come faster than they can be sent, and then only the latest is. */
  private found(solution: Solution): void {
    if (!this.adopt({ costs: costsOf(this.model, solution), values: Array.from(solution.values) })) return;
    this.sending = this.sending.then(async () => {
      const { best } = this;
      if (best === undefined || best === this.sent) return;
      this.sent = best;
      await this.board.offer(best);
    });
    // A failure comes out where `sending` is awaited.
    this.sending.catch(() => {});
  }

  /** A search under a limit bounds only the solutions that beat the limit. */
  private notPastBest(bound: number | undefined): number | undefined {
    if (bound === undefined || this.best === undefined) return bound;
    const [{ sense }] = this.model.objectives;
    return signed(sense, Math.min(signed(sense, bound), this.best.costs[0]));
  }

  private limitForGood(): void {
    const { best } = this;
    if (best === undefined || best.costs.length === 0 || best === this.lastingLimit) return;
    this.solver.add(this.betterThan(best.costs));
    this.lastingLimit = best;
  }

  private betterThan(costs: Costs): Constraint {
    const { objectives } = this.model;
    const [{ sense, expression }] = objectives;
    if (objectives.length === 1) return expression[sense === 'minimize' ? 'lt' : 'gt'](signed(sense, costs[0]));
    return lexLess(
      objectives.map(({ sense, expression }) => (sense === 'minimize' ? expression : expression.neg())),
      costs,
    );
  }
}
