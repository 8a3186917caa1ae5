import type { Steps } from '@tautline/core';
import type { Heuristics } from './heuristics';
import type { RelaxedEngine } from './relaxed-engine';
import type { Separator } from './separator';

/** Cutting ends after this many rounds in a row that gain under a share of what is at stake. */
const STALLED_ROUNDS = 3;
const LEAST_GAIN = 0.01;
/** What each kind of cut may take in a round, beside what the round's relaxation took. */
const LEAST_TICKS = 200_000;
/** A cut that is slack for this many solves is forgotten. */
const CUT_LIFE = 30;

/** Rounds of cuts at the root. Returns false if nothing better than the best is left. */
export function* cutRoot(
  host: RelaxedEngine,
  separator: Separator,
  heuristics: Heuristics,
  rounds: number,
): Steps<boolean> {
  const { engine, relaxation, incumbent } = host;
  const first = host.rootValue;
  for (let round = 0, stalled = 0; ; round++) {
    const [{ ticks }, before] = [engine, host.rootValue];
    if (!(yield* host.solveRoot())) return false;
    const solving = engine.ticks - ticks;
    const { spent } = heuristics;
    yield* heuristics.runIfDue();
    if (heuristics.spent > spent && !(yield* host.solveRoot())) return false;
    if ((yield* host.shrink()) && !(yield* host.solveRoot())) return false;
    const { program } = relaxation;
    const stake = Math.min(incumbent.cost - host.rootValue, 5 * (host.rootValue - first));
    stalled = host.rootValue - before > LEAST_GAIN * stake + 1e-6 ? 0 : stalled + 1;
    if (!relaxation.isSolved) return true;
    const goesOn = round < rounds && stalled <= STALLED_ROUNDS;
    if (!goesOn || (yield* separator.all(program, LEAST_TICKS + Math.max(solving, host.rootTicks) / 4)) === 0) {
      program.dropSlackCuts();
      return true;
    }
    program.forgetCuts(CUT_LIFE);
  }
}
