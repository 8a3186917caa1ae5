// Rule: the latest stretch of the trail has raised each bound by at least its shift. If each push in it still works
// with all bounds raised by their shifts, then the stretch repeats: the bounds leap over as many repeats as are sure,
// and fail if these never end. This follows what no sum of rows shows: rounding, and many maxima at once.
// Explanation: what the pushes rest on, and the bounds that they read and that have no shift.
// Source: Bozga, Iosif and Konečný, "Fast acceleration of ultimately periodic relations", 2010, for the idea.
import { BY_DECISIONS, Cause, type Engine, type Reason, type Var } from '@tautline/core';
import type { Steps } from '../../generic/resumable';
import { evaluate, type Push, pushAt } from './push';

/** A push on x in the stretch. By case: how far its value could have been lower, each time, with the same effect. */
interface Use {
  readonly x: Var;
  readonly push: Required<Push<bigint>>;
  readonly slacks: bigint[];
}

type Shifts = Map<Var, bigint>;

const LEAST_REPEATS = 4n;
/** No domain is as wide as this. */
const FOR_EVER = 1n << 54n;

export class Repetition {
  private readonly uses: Use[] = [];
  /** The bounds before the stretch. */
  private readonly starts = new Map<Var, number>();

  /** Reading the trail may take `budget` ticks, and so may the search for shifts. */
  constructor(
    private readonly engine: Engine,
    private readonly since: number,
    private readonly budget: number,
  ) {}

  /** Returns false on failure. */
  *leap(): Steps<boolean> {
    const { engine } = this;
    const shifts = yield* this.read();
    const lastTick = engine.ticks + this.budget;
    let best: Shifts | undefined;
    let repeats = 0n;
    // Shifts that last longer are smaller, so each search goes on from the last.
    while (repeats < FOR_EVER && (yield* this.lower(shifts, repeats * repeats || LEAST_REPEATS, lastTick))) {
      best = new Map(shifts);
      repeats = FOR_EVER;
      yield* this.forEachCase(shifts, (_, loss, slack) => {
        if (loss * repeats > slack) repeats = slack / loss;
      });
    }
    if (best === undefined) return true;
    const reason = engine.affordsReason(this.uses.length) ? yield* this.explain(best) : BY_DECISIONS;
    if (repeats === FOR_EVER) return engine.fail(reason);
    for (const [x, shift] of best) {
      if (!engine.setMin(x, engine.min(x) + Number(repeats * shift), reason)) return false;
    }
    return true;
  }

  /** Walks back along the trail. Returns how far each bound moved that only known pushes moved. */
  private *read(): Steps<Shifts> {
    const { engine, starts, uses } = this;
    const lastTick = engine.ticks + this.budget;
    const known = new Map<string, Use>();
    const stuck = new Set<Var>();
    for (let entry = engine.top - 1; entry >= this.since && engine.ticks < lastTick; entry--) {
      const x = engine.entryVar[entry];
      if (engine.entryCause[entry] === Cause.AllDecisions) break;
      if (x < 0 || stuck.has(x)) continue;
      const key = `${x} ${engine.entryCause[entry]} ${engine.entryDetail[entry]}`;
      let use = known.get(key);
      const push = use?.push ?? pushAt(engine, entry);
      if (push === undefined) stuck.add(x);
      else {
        if (use === undefined) {
          use = { x, push, slacks: [] };
          known.set(key, use);
          uses.push(use);
        }
        starts.set(x, engine.entryOld[entry]);
        const needed = push.weight * BigInt(engine.entryNew[entry] - 1) + 1n;
        for (const [i, sum] of push.cases.entries()) {
          const slack = evaluate(sum, (y) => engine.minBefore(y, entry)) - needed;
          if (slack < 0n) stuck.add(x);
          if (slack < (use.slacks[i] ?? Infinity)) use.slacks[i] = slack;
          engine.ticks += 10 * sum.vars.length;
        }
      }
      yield 40;
    }
    uses.reverse();
    return new Map([...starts].flatMap(([x, start]) => (stuck.has(x) ? [] : [[x, BigInt(engine.min(x) - start)]])));
  }

  /** Lowers the shifts to the greatest that last for `repeats`. Returns whether it has found any. */
  private *lower(shifts: Shifts, repeats: bigint, lastTick: number): Steps<boolean> {
    let isStable = false;
    while (!isStable && this.engine.ticks < lastTick) {
      isStable = true;
      yield* this.forEachCase(shifts, ({ x, push: { weight } }, loss, slack) => {
        const excess = loss - slack / repeats;
        if (excess <= 0n) return;
        const shift = (shifts.get(x) as bigint) - (excess + weight - 1n) / weight;
        if (shift > 0n) shifts.set(x, shift);
        else shifts.delete(x);
        isStable = false;
      });
    }
    return isStable && shifts.size > 0;
  }

  /** Visits the cases of the pushes on bounds that have a shift. `loss` is the slack that one repeat uses up. */
  private *forEachCase(
    shifts: Shifts,
    visit: (use: Use, loss: bigint, slack: bigint, vars: readonly Var[]) => void,
  ): Steps<void> {
    for (const use of this.uses) {
      for (const [i, sum] of use.push.cases.entries()) {
        const shift = shifts.get(use.x);
        if (shift === undefined) break;
        const rise = evaluate(sum, (y) => shifts.get(y) ?? 0n) - sum.constant;
        visit(use, use.push.weight * shift - rise, use.slacks[i], sum.vars);
        yield 15 + 5 * sum.vars.length;
      }
    }
  }

  private *explain(shifts: Shifts): Steps<Reason> {
    const { engine } = this;
    const read = new Set<Var>();
    let speedsUp = false;
    yield* this.forEachCase(shifts, (_use, loss, _slack, vars) => {
      speedsUp ||= loss < 0n;
      for (const x of vars) read.add(x);
    });
    const why = engine.because();
    for (const { x, push } of this.uses) if (shifts.has(x)) push.explain(why);
    for (const x of read) {
      if (!shifts.has(x)) why.atLeast(x, engine.min(x));
      // Unless the cycle speeds up, it works from any lower place as well.
      else if (speedsUp) why.atLeast(x, this.starts.get(x) as number);
    }
    return why.done();
  }
}
