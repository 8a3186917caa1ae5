// Work is measured by reads of the store's bounds, which a propagator cannot under-report as it can its ticks.
import { Engine, Explainer, Outcome, Random } from '@tautline/core';
import * as propagators from '@tautline/propagators';
import { describe, expect, test } from 'vitest';
import { dive, LARGE_CASES } from './large-cases';

const SIZE = 1000;
/** A few passes over the data are allowed between two chances to pause. One pass for each variable is not. */
const MOST_READS = 150 * SIZE;
const MOST_TICKS = 1_000_000;
const MOST_READS_A_TICK = 16;
const OF_FIXED_SIZE = /^(Absolute|FixedDivision|FixedPower|PairMaximum|Product|Shaving|UnitTriple|WorkingTime)$/;

const COUNTED_BOUNDS = {
  get() {
    this.reads++;
    return this.bounds;
  },
  set(grown) {
    this.bounds = grown;
  },
};

/** Notes the most work that was done between two reads of the clock. */
class MeteredEngine extends Engine {
  reads = 0;
  longest = { reads: 0, ticks: 0 };
  last = { reads: 0, ticks: 0 };

  get isDone() {
    return this.reads > 3 * MOST_READS || this.ticks > MOST_TICKS;
  }

  startMetering() {
    this.bounds = this.lb;
    Object.defineProperty(this, 'lb', COUNTED_BOUNDS);
    this.ticks = 0;
  }

  lap() {
    const { reads, ticks, longest, last } = this;
    longest.reads = Math.max(longest.reads, reads - last.reads);
    longest.ticks = Math.max(longest.ticks, ticks - last.ticks);
    this.last = { reads, ticks };
  }

  isPastDeadline() {
    if (this.ticks < this.nextClockRead) return false;
    this.lap();
    super.isPastDeadline();
    return this.isDone;
  }
}

/** Asks, as conflict analysis would, for the reason of the failure or else of the last pruning. */
function explainLast(engine, explainer, outcome) {
  const at = engine.top - 1;
  explainer.facts.size = 0;
  if (outcome === Outcome.Failed) explainer.addFailure();
  else if (engine.entryVar[at] >= 0 && engine.entryCause[at] >= 0) explainer.addEntry(at, engine.entryNew[at]);
}

/** Dives with `build`'s propagator, and returns the state of the engine after each propagation. */
function history(build, learning, pauses) {
  const engine = new Engine({ learning });
  const random = new Random(2);
  const vars = build(engine, 24, random);
  const states = [];
  let looks = 0;
  engine.isPastDeadline = () => pauses && looks++ % 2 === 0;
  const settle = () => {
    let outcome = Outcome.Paused;
    while (outcome === Outcome.Paused) outcome = engine.propagate();
    const { ticks, top, entryVar, entryNew, reasons } = engine;
    states.push([outcome, ticks, reasons.size, entryVar.subarray(0, top), entryNew.subarray(0, top)].join(' '));
    return outcome === Outcome.Fixpoint;
  };
  dive(engine, vars, random, settle, () => states.length >= 30);
  return states;
}

test('every propagator whose size can vary has a case', () => {
  const names = Object.entries(propagators).flatMap(([name, value]) => (value.prototype?.propagate ? [name] : []));
  const covered = Object.keys(LARGE_CASES).map((name) => name.split(' ')[0]);
  expect(names).toContain('TimeTable');
  expect(names.filter((name) => !covered.includes(name) && !OF_FIXED_SIZE.test(name))).toEqual([]);
});

describe.each(Object.entries(LARGE_CASES))('%s', (_, build) => {
  test('can pause within a bounded amount of work, and counts it', () => {
    const engine = new MeteredEngine({ learning: true });
    const explainer = new Explainer(engine);
    const random = new Random(1);
    const vars = build(engine, SIZE, random);
    const settle = () => {
      const outcome = engine.propagate();
      if (engine.explaining && outcome !== Outcome.Paused) explainLast(engine, explainer, outcome);
      return outcome === Outcome.Fixpoint;
    };
    engine.startMetering();
    dive(engine, vars, random, settle, () => engine.isDone);
    engine.lap();
    expect(engine.reads).toBeGreaterThan(2 * SIZE);
    expect(engine.longest.reads).toBeLessThan(MOST_READS);
    expect(engine.longest.ticks).toBeLessThan(MOST_TICKS);
    expect(engine.reads / engine.ticks).toBeLessThan(MOST_READS_A_TICK);
  });

  test('does the same with pauses as without', () => {
    for (const learning of [false, true])
      expect(history(build, learning, true)).toEqual(history(build, learning, false));
  });
});
