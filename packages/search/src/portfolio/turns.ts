import { NONE } from '@tautline/core';
import type { Heuristic, SearchContext, Steps } from '../heuristic';
import { Neighbourhoods } from '../lns/neighbourhoods';
import type { Problem } from '../problem';

/** About 10 ms of work. */
const SHORTEST_TURN = 1_000_000;

/** The heuristics' ticks for each tick of the complete search, while they find solutions and once they have stopped. */
interface Shares {
  readonly fruitful: number;
  readonly barren: number;
}

const ADVISED: Shares = { fruitful: 4, barren: 0.15 };
const GENERIC: Shares = { fruitful: 0.5, barren: 0.05 };
const PROVER_SHARE = 0.01;

/** Divides the work between the complete search and the heuristics, by ticks, so that no clock steers it. */
export class Turns {
  /** Whether the constraints brought heuristics of their own. */
  readonly isAdvised: boolean;
  private readonly heuristics: Heuristic[] = [];
  private readonly shares: Shares;
  /** Every second search of a portfolio leaves heuristics that have run dry to the others. */
  private readonly isProver: boolean;
  private readonly start: number;
  private due: number;
  private next = 0;
  /** The work done when a heuristic last found a solution. */
  private lastFruit = 0;

  constructor(
    private readonly context: SearchContext,
    problem: Problem,
    isStrict: boolean,
  ) {
    for (const create of isStrict ? [] : problem.advice.heuristics) {
      const heuristic = create(context);
      if (heuristic !== null) this.heuristics.push(heuristic);
    }
    const isAdvised = this.heuristics.length > 0;
    if (!isAdvised && !isStrict && problem.objective !== NONE) this.heuristics.push(new Neighbourhoods(problem));
    this.isAdvised = isAdvised;
    this.isProver = (problem.exchange?.variant ?? 0) % 2 === 1;
    this.shares = isAdvised ? ADVISED : GENERIC;
    this.start = context.engine.ticks;
    this.due = this.heuristics.length === 0 ? Infinity : this.start + (isAdvised ? 0 : 20 * SHORTEST_TURN);
  }

  /** How long the complete search may run before it must break off for a turn. It may overdraw to end a run. */
  ticksUntilDue(): number {
    const { ticks } = this.context.engine;
    return this.due - ticks + this.turnLength() + (this.isFruitful() ? 0 : (ticks - this.start) / 4);
  }

  *giveTurnIfDue(): Steps<void> {
    const { context, heuristics } = this;
    const { engine } = context;
    while (engine.ticks >= this.due) {
      const { best } = context;
      const began = engine.ticks;
      const heuristic = heuristics[this.next++ % heuristics.length];
      yield* heuristic.run(context, this.turnLength());
      if (context.best !== best) this.lastFruit = engine.ticks - this.start;
      const spent = Math.max(engine.ticks - began, SHORTEST_TURN / 10);
      const share = this.isFruitful() ? this.shares.fruitful : this.barrenShareOf(heuristic);
      this.due = Math.max(this.due + engine.ticks - began, began - SHORTEST_TURN) + spent / share;
    }
  }

  private barrenShareOf(heuristic: Heuristic): number {
    return this.isProver ? PROVER_SHARE : (heuristic.barrenShare ?? this.shares.barren);
  }

  private turnLength(): number {
    return Math.max(SHORTEST_TURN, (this.context.engine.ticks - this.start) / 32);
  }

  private isFruitful(): boolean {
    return this.context.engine.ticks - this.start <= 2 * this.lastFruit;
  }
}
