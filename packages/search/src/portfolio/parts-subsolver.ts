import type { Steps, Var } from '@tautline/core';
import { type Parts, totalIn } from '@tautline/flat';
import { Incumbent } from './incumbent';
import type { Portfolio } from './portfolio';
import { runFor, type Subsolver } from './subsolver';

/** Splitting gains little if one part has more than this share of the variables. */
const LARGEST_SHARE = 0.9;
/** About 3 ms. */
const TURN = 300_000;
/** Joining solutions takes at most one part in this many of the work. */
const WORK_PER_JOIN = 50;

interface Part {
  readonly portfolio: Portfolio;
  readonly sources: readonly Var[];
  /** Its search, until that has ended. */
  steps: Steps | undefined;
}

export function isWorthSplitting({ sizes }: Parts): boolean {
  return sizes.length > 1 && sizes[sizes.length - 1] <= LARGEST_SHARE * sizes.reduce((a, b) => a + b);
}

/** Solves the independent parts of a model apart, each by a portfolio of its own. It is complete. */
export class PartsSubsolver implements Subsolver {
  readonly name = 'parts';
  readonly share = 4;
  readonly setupTicks = 0;
  private readonly parts: Part[] = [];
  private readonly steps: Steps = this.search();

  constructor(
    private readonly whole: Portfolio,
    private readonly split: Parts,
  ) {}

  *step(ticks: number): Steps {
    yield* runFor(this.whole.clock, this.steps, ticks);
  }

  private *search(): Steps {
    const { whole, split, parts } = this;
    const { clock, flat, options } = whole;
    const hinted = new Map(options.hints?.map((hint) => [hint.x & ~1, hint]));
    for (let i = 0; i < split.sizes.length; i++) {
      const { flat: own, sources } = yield* split.extract(i, clock);
      const hints = sources.flatMap((source, v) => {
        const hint = hinted.get(source);
        return hint === undefined ? [] : [{ x: 2 * v + (hint.x & 1), value: hint.value }];
      });
      const portfolio = whole.ofPart(own, new Incumbent(own.objective !== undefined), hints);
      parts.push({ portfolio, sources, steps: portfolio.run() });
    }
    for (let joinedAt = clock.ticks; ; ) {
      const unsolved = parts.filter((part) => part.portfolio.incumbent.best === undefined);
      for (const part of unsolved.length > 0 ? unsolved : parts) {
        if (part.steps === undefined) continue;
        this.takeFromWhole(part);
        if (yield* runFor(clock, part.steps, TURN)) part.steps = undefined;
        if (part.portfolio.incumbent.bound === Infinity) break;
        if (clock.ticks < joinedAt + WORK_PER_JOIN * flat.varEnd) continue;
        joinedAt = clock.ticks;
        yield* this.join();
      }
      yield* this.join();
    }
  }

  private *join(): Steps {
    const { whole, split, parts } = this;
    const { incumbent } = whole;
    const incumbents = parts.map(({ portfolio }) => portfolio.incumbent);
    const cost = incumbents.reduce((sum, each) => sum + each.cost, split.constant);
    const bound = incumbents.reduce((sum, each) => sum + each.bound, split.constant);
    if (incumbent.wants(cost)) {
      incumbent.offer(
        split.join(parts.map(({ sources }, i) => ({ sources, values: incumbents[i].best as Float64Array }))),
        cost,
      );
    }
    incumbent.raiseBound(incumbents.some((each) => each.bound === Infinity) ? Infinity : bound);
    whole.clock.spend(whole.flat.varEnd);
    yield;
  }

  /** A solution of the whole may be the best in one part, though it is worse in all. */
  private takeFromWhole({ portfolio: { flat, incumbent }, sources }: Part): void {
    const { best } = this.whole.incumbent;
    if (best === undefined) return;
    const values = Float64Array.from(sources, (x) => best[x >> 1]);
    incumbent.offer(values, flat.objective === undefined ? 0 : totalIn(values, flat.objective), '');
  }
}
