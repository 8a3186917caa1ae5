import { NONE } from '@tautline/core';
import { type Optimizer, PlainSearch, type Problem, type Task } from '@tautline/search';

/** About 20 ms of work. */
const SHORTEST_TURN = 2_000_000;
/** The tree search is promising while it expects to end within this many times the work done so far. */
const HORIZON = 200;
/** Its ticks for each tick of the learning search. */
const PROMISING_SHARE = 4;
const IDLE_SHARE = 0.04;

/** A search, with the problem that says what its variables are. */
export interface Racer<Search extends Optimizer = Optimizer> {
  readonly problem: Problem;
  readonly search: Search;
}

/** Gives the best solution of one search to the other, as far as they have the same variables. */
function pass(from: Racer, to: Racer): void {
  const { best } = from.search;
  if (best === null) return;
  const values = new Float64Array(to.problem.engine.varEnd >> 1).fill(Number.NaN);
  const copy = (source: number, target: number): void => {
    values[target >> 1] = ((source ^ target) & 1) === 0 ? best[source >> 1] : 0 - best[source >> 1];
  };
  to.problem.variables.forEach((x, i) => {
    copy(from.problem.variables[i], x);
  });
  if (to.problem.objective !== NONE) copy(from.problem.objective, to.problem.objective);
  to.search.adopt(values);
}

/**
 * A depth-first search on an engine of its own, which takes turns with the learning search. Where clauses prune
 * little it is several times as fast, and its estimate of the tree tells early whether it will finish.
 */
export class Rival {
  racer: Racer<PlainSearch> | undefined;
  private steps: Task<void> | undefined;
  private readonly start: number;
  private due: number;
  private spent = 0;

  /** `buildTicks` is what it cost to build the first engine. */
  constructor(
    private readonly main: Problem,
    buildTicks: number,
    private readonly prepare: () => Task<Problem | undefined>,
  ) {
    this.start = main.engine.ticks;
    this.due = this.start + Math.max(SHORTEST_TURN, 20 * buildTicks);
  }

  /** Takes a turn if one is due. Returns true if it has ended the search. */
  *takeTurn(search: Optimizer): Task<boolean> {
    const { ticks } = this.main.engine;
    if (ticks < this.due) return false;
    if (this.racer === undefined) {
      const problem = yield* this.prepare();
      if (problem === undefined) return true;
      this.racer = { problem, search: new PlainSearch(problem) };
    }
    const { racer } = this;
    const { engine } = racer.problem;
    const main = { problem: this.main, search };
    const total = ticks - this.start + this.spent;
    const began = engine.ticks;
    pass(main, racer);
    this.steps ??= racer.search.run();
    racer.search.allow(Math.max(SHORTEST_TURN, this.isPromising(total) ? total / 2 : total / 50));
    while (!racer.search.isSpent) {
      if (this.steps.next().done) return true;
      yield;
    }
    pass(racer, main);
    this.spent += engine.ticks - began;
    this.due = ticks + (engine.ticks - began) / (this.isPromising(total) ? PROMISING_SHARE : IDLE_SHARE);
    return false;
  }

  private isPromising(total: number): boolean {
    const progress = this.racer?.search.progress ?? 0;
    return this.spent * (1 - progress) < HORIZON * total * progress;
  }
}
