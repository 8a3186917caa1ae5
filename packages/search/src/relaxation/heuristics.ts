import type { Steps } from '@tautline/core';
import { Stop } from '../counters';
import type { KernelSearch } from './kernel-search';
import type { PseudoCosts } from './pseudo-costs';
import type { RelaxedEngine } from './relaxed-engine';
import { RoundingBrancher } from './rounding';

export const DIVE_CONFLICTS = 30;
/** What they may take beside all other work on the relaxation: at first and after a solution, and at the least. */
const LUCKY_SHARE = 0.5;
const LEAST_SHARE = 0.05;
/** The part of that for neighbourhoods. */
const KERNEL_SHARE = 0.7;
const LEAST_TICKS = 1_000_000;

/** Looks for solutions near the relaxation's point, from wherever the engine is. */
export class Heuristics {
  private readonly rounding: RoundingBrancher;
  private share = LUCKY_SHARE;
  private dives = 0;
  /** The ticks of the engine that went into dives and into neighbourhoods. */
  private diving = 0;
  private fixing = 0;

  constructor(
    private readonly host: RelaxedEngine,
    costs: PseudoCosts,
    private readonly kernel: KernelSearch | undefined,
  ) {
    this.rounding = new RoundingBrancher(host, costs);
  }

  get spent(): number {
    return this.diving + this.fixing + (this.kernel?.spent ?? 0);
  }

  /** Straight after the relaxation has been solved. The engine may be left on a lower level. */
  *runIfDue(): Steps {
    const { host, kernel, spent } = this;
    const { engine, incumbent } = host;
    if (spent > this.share * (engine.ticks - this.diving - this.fixing) || !host.relaxation.isSolved) return;
    const [{ ticks }, { cost }] = [engine, incumbent];
    if (kernel === undefined || this.diving <= (1 - KERNEL_SHARE) * spent) yield* this.dive();
    else {
      yield* kernel.run(host, LEAST_TICKS + host.rootTicks / 4 + spent / 4);
      this.fixing += engine.ticks - ticks;
    }
    this.share = incumbent.cost < cost ? LUCKY_SHARE : Math.max(LEAST_SHARE, 0.85 * this.share);
  }

  /** A run of the learning search that follows the point. */
  *dive(conflicts: number = DIVE_CONFLICTS): Steps {
    const { host, rounding } = this;
    const { engine, learner } = host;
    const { ticks, level } = engine;
    rounding.begin(this.dives++ % 3, LEAST_TICKS + (host.rootTicks + this.spent) / 2);
    learner.branchers = [rounding, ...host.finishers];
    host.afterConflict = () => rounding.resume();
    const stop = yield* learner.runFor(conflicts);
    host.afterConflict = undefined;
    learner.branchers = [];
    host.relaxation.budget = 0;
    if (stop === Stop.Solution) yield* host.offer();
    host.backtrack(Math.min(level, host.intactLevel));
    this.diving += engine.ticks - ticks;
  }
}
