import { Clock } from '@tautline/core';
import { Counters, Incumbent, Scheduler } from '@tautline/search';
import { expect, test } from 'vitest';

/** Runs subsolvers that only spend ticks, and call `gain` after each 100 000. Gives the part of the work that each got. */
function sharesOf(players, leader?: string) {
  const clock = new Clock();
  const incumbent = new Incumbent(true);
  const { workOf } = new Counters();
  incumbent.offer(new Float64Array(), 1e9);
  incumbent.raiseBound(0);
  const subsolvers = Object.entries(players).map(([name, { share, gain }]) => ({
    name,
    share,
    setupTicks: 0,
    *step(ticks: number) {
      for (let spent = 0; spent < ticks; spent += 100_000) {
        clock.ticks += 100_000;
        gain?.(incumbent, clock);
        yield;
      }
    },
  }));
  for (const _ of new Scheduler(subsolvers, incumbent, clock, { workOf, leader }).run()) if (clock.ticks >= 1e9) break;
  return Object.fromEntries(subsolvers.map(({ name }) => [name, workOf(name).ticks / clock.ticks]));
}

const complete = { share: 1 };
const saving = (amount: number, until = Infinity) => ({
  share: 0.05,
  gain: (incumbent, clock) => clock.ticks < until && incumbent.offer(incumbent.best, incumbent.cost - amount),
});

test('a subsolver that gains nothing soon costs next to nothing', () => {
  const { idle } = sharesOf({ complete, idle: { share: 0.03 } });
  expect(idle).toBeGreaterThan(0.01);
  expect(idle).toBeLessThan(0.05);
});

test('work follows the gain in solutions, and the complete search keeps a floor', () => {
  const shares = sharesOf({ complete, strong: saving(1000), weak: saving(1) });
  expect(shares.strong).toBeGreaterThan(0.6);
  expect(shares.weak).toBeLessThan(0.1);
  expect(shares.complete).toBeGreaterThan(0.15);
});

test('old gains are forgotten', () => {
  expect(sharesOf({ complete, once: saving(1000, 1e7) }).once).toBeLessThan(0.1);
});

test('a bound earns work only if it is on course to close the gap', () => {
  const raising = (step: number) => ({
    share: 0.05,
    gain: (incumbent) => incumbent.raiseBound(incumbent.bound + step),
  });
  expect(sharesOf({ complete, prover: raising(100_000) }).prover).toBeGreaterThan(0.3);
  expect(sharesOf({ complete, prover: raising(10) }).prover).toBeLessThan(0.07);
});

test('a worker gives most of its work to the subsolver that it leads with', () => {
  expect(sharesOf({ complete, strong: saving(1000), idle: { share: 0.05 } }, 'idle').idle).toBeGreaterThan(0.6);
});

test('an incumbent keeps its bound below its cost, and refuses a solution that refutes it', () => {
  const incumbent = new Incumbent<string>(true);
  expect([incumbent.offer('a', 10), incumbent.offer('b', 10), incumbent.raiseBound(7)]).toEqual([true, false, true]);
  expect([incumbent.best, incumbent.gap, incumbent.isClosed]).toEqual(['a', 0.3, false]);
  expect(() => incumbent.offer('c', 6)).toThrow(/7 was proved to be the least/);
  incumbent.raiseBound(Infinity);
  expect([incumbent.bound, incumbent.isClosed]).toEqual([10, true]);
});
