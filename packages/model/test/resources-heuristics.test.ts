// Models as users write them, each large enough that only the heuristics do well in the work that they are given.
import { Random } from '@tautline/core';
import { cumulative, disjunctive, element, Model, max, Solver, sum } from '@tautline/model';
import { afterEach, expect, it, vi } from 'vitest';
import { Team } from '../../search/src/scheduling/improving/team';
import { Planner } from '../../search/src/scheduling/planner';
import { SideRows, Verdict } from '../../search/src/scheduling/reading/side-rows';

afterEach(() => vi.restoreAllMocks());

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** The best objective after so many runs of local search, and how many plans needed the engine. */
function plan(model, runs = 2) {
  let repairs = 0;
  const { check } = SideRows.prototype;
  vi.spyOn(SideRows.prototype, 'check').mockImplementation(function* (proposed) {
    const verdict = yield* check.call(this, proposed);
    if (verdict === Verdict.Incomplete) repairs++;
    return verdict;
  });
  const started = vi.spyOn(Team.prototype, 'run');
  const { run } = Planner.prototype;
  vi.spyOn(Planner.prototype, 'run').mockImplementationOnce(function* () {
    while (started.mock.calls.length <= runs && !this.portfolio.incumbent.isClosed) yield* run.call(this, 100_000);
  });
  const signal = {
    get aborted() {
      return started.mock.calls.length > runs;
    },
  };
  const { objective } = new Solver(model).solveSync({ signal });
  return { objective, repairs };
}

/** Tasks that fill `machines` machines up to the time 40 if each goes where it is quickest, which takes 4. */
function quickest(machines) {
  return times(10 * machines, (i) => times(machines, (m) => (m === i % machines ? 4 : 5 + ((i + m) % 4))));
}

it.each([
  [
    'an integer and `element`',
    (model, durations) => {
      const machine = model.int(0, durations.length - 1);
      return { duration: element(durations, machine), isOn: (m) => machine.eq(m) };
    },
  ],
  [
    'Booleans and a sum',
    (model, durations) => {
      const on = model.bools(durations.length);
      model.add(sum(on).eq(1));
      return { duration: sum(on, durations), isOn: (m) => on[m] };
    },
  ],
  [
    'implications',
    (model, durations) => {
      const [on, duration] = [model.bools(durations.length), model.int(0, 20)];
      model.add(sum(on).eq(1));
      for (const [m, time] of durations.entries()) model.add(on[m].implies(duration.eq(time)));
      return { duration, isOn: (m) => on[m] };
    },
  ],
])('reads modes that are written with %s', (_, choose) => {
  const model = new Model();
  const tasks = quickest(4).map((durations) => ({ start: model.int(0, 400), ...choose(model, durations) }));
  for (let m = 0; m < 4; m++)
    model.add(disjunctive(tasks.map(({ start, duration, isOn }) => ({ start, duration, present: isOn(m) }))));
  model.minimize(max(tasks.map(({ start, duration }) => start.plus(duration))));
  expect(plan(model)).toEqual({ objective: 40, repairs: 0 });
});

it.each([
  ['a distance', (_, end, due) => end.minus(due).abs()],
  ['two maxima', (_, end, due) => max([0, end.minus(due)]).plus(max([0, end.times(-1).plus(due)]))],
  ['a square', (_, end, due) => end.minus(due).times(end.minus(due))],
  [
    'a slack',
    (model, end, due) => {
      const slack = model.int(0, 1000);
      model.add(slack.ge(end.minus(due)));
      model.add(slack.plus(end).ge(due));
      return slack;
    },
  ],
])('lets tasks wait where being early costs, as %s', (name, costOf) => {
  const model = new Model();
  const starts = model.ints(12, 0, 200);
  model.add(disjunctive(starts.map((start) => ({ start, duration: 5 }))));
  model.minimize(sum(starts.map((start, i) => costOf(model, start.plus(5), 20 + 9 * ((5 * i) % 12)))));
  const { objective, repairs } = plan(model, 3);
  expect(objective).toBeLessThanOrEqual(name === 'a square' ? 10 : 0);
  expect(repairs).toBe(0);
});

it('keeps side constraints that it does not know, on one task and on several', () => {
  const model = new Model();
  const starts = model.ints(40, 0, 1000);
  model.add(
    cumulative(
      starts.map((start) => ({ start, duration: 5, demand: 1 })),
      2,
    ),
  );
  for (let i = 0; i < 8; i++) model.add(starts[i].mod(20).eq(15));
  for (let i = 10; i < 20; i += 2)
    model.add(
      starts[i]
        .minus(starts[i + 1])
        .abs()
        .ge(30),
    );
  model.minimize(max(starts.map((start) => start.plus(5))));
  const { objective, repairs } = plan(model, 4);
  expect(objective).toBeLessThanOrEqual(105);
  expect(repairs).toBe(0);
});

it('has the engine complete a plan where other decisions are open', () => {
  const random = new Random(1);
  const model = new Model();
  const starts = model.ints(30, 0, 1000);
  const durations = times(30, () => random.between(1, 9));
  const others = model.ints(3, 0, 9);
  model.add(disjunctive(starts.map((start, i) => ({ start, duration: durations[i] }))));
  model.add(others[0].times(others[1]).plus(others[2].times(others[2])).eq(61));
  model.add(sum([starts[0], ...others]).ge(3));
  model.minimize(sum(starts));
  const best = durations.toSorted((a, b) => a - b).reduce((total, duration, k) => total + duration * (29 - k), 0);
  const { objective, repairs } = plan(model);
  expect(objective).toBe(best);
  expect(repairs).toBeGreaterThan(0);
});

it('makes a choice that several tasks share alike for all', () => {
  const model = new Model();
  const orders = model.bools(12);
  const tasks = orders.flatMap((present) => times(2, () => ({ start: model.int(0, 27), duration: 3, present })));
  model.add(disjunctive(tasks));
  model.maximize(sum(orders, [1, 9, 2, 8, 3, 7, 4, 6, 5, 1, 2, 3]));
  expect(plan(model)).toMatchObject({ objective: 35 });
});
