import type { Steps } from '@tautline/core';
import { Incumbent, runFor } from '@tautline/search';
import type { Constraint } from '../expressions/nodes';
import type { Objective } from '../objectives';
import { FlatSearch } from '../solver/flat-search';
import type { Setting } from '../solver/prepare';

/** The portfolio joins a search after this many ticks, and so many for each that compiling took. */
const LONE_TICKS = 3_000_000;
const LONE_PER_COMPILING = 10;
const TURN_TICKS = 500_000;
/** Whoever keeps winning gets up to 2 to this power as many ticks as the other. */
const MOST_LEAD = 3;

/** A solution's values; null if there is none. */
export type Answer = Float64Array | null;

/** Puts a question that drags on to the portfolio too, where presolve, the relaxation and local search may see more. */
export class Race {
  /** The portfolio's wins, less its losses. */
  private lead = 0;

  /** The portfolio does best with an `objective`, though any solution will do. */
  constructor(
    private readonly setting: Setting,
    private readonly objective: Objective | undefined,
  ) {}

  /** The answer of `own`, or of the portfolio to the same question: is there a solution that meets what is `wanted`? */
  *run(own: Steps<Answer>, wanted: () => Constraint[]): Steps<Answer> {
    const { engines } = this.setting;
    const { clock } = engines;
    let answer: Answer | undefined;
    const first = (function* (): Steps {
      answer = yield* own;
    })();
    const lone = LONE_TICKS + LONE_PER_COMPILING * engines.get(true).compilingTicks;
    if (yield* runFor(clock, first, lone / 2 ** Math.max(0, this.lead))) return answer as Answer;
    const incumbent = new Incumbent(this.objective !== undefined);
    const second = this.portfolio(wanted(), incumbent);
    for (;;) {
      yield* runFor(clock, second, TURN_TICKS * 2 ** Math.min(0, this.lead));
      if (hasAnswer(incumbent) || (yield* runFor(clock, first, TURN_TICKS / 2 ** Math.max(0, this.lead)))) break;
    }
    engines.releaseFlat();
    this.lead = Math.max(-MOST_LEAD, Math.min(MOST_LEAD, this.lead + (answer === undefined ? 1 : -1)));
    return answer === undefined ? (incumbent.best ?? null) : answer;
  }

  private *portfolio(wanted: readonly Constraint[], incumbent: Incumbent): Steps {
    const { setting, objective } = this;
    const goal = { objective, assumptions: [...setting.question.assumptions, ...wanted], hints: [] };
    for (const _ of new FlatSearch(setting, goal, incumbent, () => {}).run(false)) {
      if (hasAnswer(incumbent)) return;
      yield;
    }
  }
}

function hasAnswer({ best, isClosed }: Incumbent): boolean {
  return best !== undefined || isClosed;
}
