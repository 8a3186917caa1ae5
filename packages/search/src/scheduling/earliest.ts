import { type Cell, type Engine, NONE } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';
import type { Hint } from '../branching/hints';
import { midpoint } from '../branching/values';

/** A variable whose least value has failed this often, each time gaining one unit, is halved from then on. */
const LONGEST_CRAWL = 2;

/**
 * Serial schedule generation by the engine itself, so that every constraint has its say: each variable in turn gets
 * the value that is wished for it if it can, and otherwise its least. It serves one dive.
 */
export class Earliest implements Brancher {
  private cursor: Cell = NONE;
  /** By place in `goals`: the value tried last, and how often that was just one above the one before. */
  private readonly tried: Float64Array;
  private readonly crawls: Uint8Array;

  constructor(private readonly goals: readonly Hint[]) {
    this.tried = new Float64Array(goals.length).fill(Number.NaN);
    this.crawls = new Uint8Array(goals.length);
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { goals } = this;
    if (this.cursor === NONE) this.cursor = engine.cells.create(0);
    const first = engine.cells.get(this.cursor) | 0;
    let next = first;
    while (next < goals.length && engine.isFixed(goals[next].x)) next++;
    engine.cells.set(this.cursor, next);
    engine.ticks += (next - first) >> 2;
    if (next === goals.length) return false;
    const { x, value } = goals[next];
    if (value > engine.min(x) && engine.has(x, value)) return decision.equal(x, value);
    if (this.crawls[next] === LONGEST_CRAWL) return decision.atMost(x, midpoint(engine, x));
    if (engine.min(x) === this.tried[next] + 1) this.crawls[next]++;
    this.tried[next] = engine.min(x);
    return decision.atMost(x, engine.min(x));
  }
}
