// The neighbourhood that propagation shows: it tries other values for what it has freed, and frees the decisions whose
// values those rule out.
// Source: Perron, Shaw and Furnon, "Propagation guided large neighborhood search", 2004.
import { Cause, type Steps, type Var } from '@tautline/core';
import { metered } from '../portfolio/subsolver';
import type { FlatProblem } from '../problem';
import { settle } from '../settle';
import { spread } from './neighbourhoods';
import type { Selection } from './selection';

/** The values that it tries for a decision, and the most decisions that one try frees. */
const TRIES = 2;
const MOST_RIVALS = 6;
/** After so many ticks of propagation, the rest is chosen along the constraint graph. */
const MOST_TICKS = 300_000;

export class PropagationGuide {
  /** By variable of the engine, halved: the decision that it stands for. */
  private readonly decisions = new Map<number, Var>();

  constructor(
    private readonly problem: FlatProblem,
    decisions: readonly Var[],
  ) {
    for (const x of decisions) this.decisions.set((problem.viewOf(x)?.x ?? 0) >> 1, x);
  }

  /** The engine must be at its base level, to which it comes back. */
  *select(selection: Selection): Steps {
    const { decisions, incidence, random } = selection;
    for (let tries = 0, left = MOST_TICKS; left > 0 && !selection.isFull; tries++) {
      if (tries >= TRIES * decisions.length) selection.add(random.pick(incidence.decisions));
      selection.ticks += 20;
      const x = decisions[Math.floor(tries / TRIES) % decisions.length];
      const { result: rivals, ticks } = yield* metered(this.problem.engine.clock, this.rivalsOf(x, selection));
      left -= ticks;
      const first = random.below(rivals.length);
      for (let k = 0; k < MOST_RIVALS && k < rivals.length; k++) selection.add(rivals[(first + k) % rivals.length]);
    }
    spread(selection);
  }

  private *rivalsOf(x: Var, { values, random }: Selection): Steps<Var[]> {
    const { engine, viewOf } = this.problem;
    const view = viewOf(x);
    if (view === undefined || engine.isFixed(view.x)) return [];
    const [min, max] = [engine.min(view.x), engine.max(view.x)];
    let value = engine.next(view.x, random.between(min, max) - 1);
    if (value + view.offset === values[x >> 1]) value = value === min ? max : min;
    const { top } = engine;
    for (const side of [0, 1]) {
      const [y, bound] = side === 0 ? [view.x, value] : [view.x ^ 1, 0 - value];
      if (engine.min(y) >= bound || engine.max(y) < bound) continue;
      engine.newLevel();
      engine.raise(y, bound, Cause.Decision, 0);
      if (!(yield* settle(engine))) break;
    }
    const rivals = new Set<Var>();
    for (let i = top; i < engine.top; i++) {
      const entry = engine.entryVar[i];
      const rival = this.decisions.get((entry < 0 ? ~entry : entry) >> 1) ?? x;
      const own = viewOf(rival);
      if (rival !== x && own !== undefined && !engine.has(own.x, values[rival >> 1] - own.offset)) rivals.add(rival);
    }
    engine.ticks += 30 + 6 * (engine.top - top);
    engine.backtrack(engine.baseLevel);
    return [...rivals];
  }
}
