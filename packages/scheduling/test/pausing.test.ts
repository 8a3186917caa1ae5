import { Model, StoppedError } from '@tautline/model';
import { checkSchedule, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { compileProblem } from '../src/compile/compile';
import { horizonOf } from '../src/compile/horizon';
import { frameOf } from '../src/compile/task-variables';
import { dispatch, tidy } from '../src/first-plan';
import { timetableOf } from '../src/timetable';
import { NIGHT, onOneResource, times } from './large-problems';

/** All that `solve` does around the search. */
function* aroundSearch(model, problem) {
  const frame = frameOf(model, problem, yield* horizonOf(problem));
  let plan = [];
  yield* dispatch(frame, (found) => {
    plan = found;
  });
  yield* compileProblem(frame, plan);
  yield* timetableOf(problem, yield* tidy(frame, plan));
}

/** The work in all, and the most between two yields: reads of the problem, comparisons, and growth of the model. */
function measure(problem) {
  let work = 0;
  const watched = (value) => {
    if (typeof value !== 'object') return value;
    for (const key of Object.keys(value)) value[key] = watched(value[key]);
    const get = (target, key) => {
      work++;
      return target[key];
    };
    return new Proxy(value, { get });
  };
  const model = new Model();
  const steps = aroundSearch(model, watched(structuredClone(problem)));
  const { min, max } = Math;
  const counted =
    (pick) =>
    (a, b, ...more) => {
      work++;
      return more.length > 0 ? pick(a, b, ...more) : pick(a, b);
    };
  const soFar = () => work + 20 * model.revision;
  let most = 0;
  Object.assign(Math, { min: counted(min), max: counted(max) });
  try {
    for (let isDone = false; !isDone; ) {
      const before = soFar();
      isDone = steps.next().done;
      most = max(most, soFar() - before);
    }
  } finally {
    Object.assign(Math, { min, max });
  }
  return { most, total: soFar() };
}

const late = (i) => ({ release: i === 0 ? 1_100_000 : 0 });
const YEARS = { horizon: 1_200_000 };
const crew = { kind: 'renewable', capacity: 3 };
const FAMILIES = Object.fromEntries(
  times(90, (i) => [`t${i}`, Object.fromEntries(times(90, (j) => [`t${j}`, 1 + ((i * j) % 9)]))]),
);

describe('the work between two yields is bounded', () => {
  const STEP = 30_000;
  it.each([
    [
      'tasks',
      () => onOneResource(crew, 800, (i) => ({ due: i, optional: i % 2 === 0 }), { objective: { tardiness: 1 } }),
    ],
    ['gaps to try', () => onOneResource({}, 500, () => ({}))],
    ['modes', () => onOneResource({}, 20, () => ({ duration: times(300, (k) => k + 1) }))],
    [
      'precedences',
      () =>
        onOneResource(crew, 200, () => ({}), {
          precedences: times(3000, (k) => ({ from: k % 100, to: 100 + (k % 97) })),
        }),
    ],
    ['successors', () => onOneResource({ setups: { f0: { f1: 30 } } }, 400, (i) => ({ family: `f${i % 5}` }))],
    ['families', () => onOneResource({ setups: FAMILIES }, 90, () => ({}))],
    ['breaks', () => onOneResource({ breaks: [NIGHT] }, 6, (i) => ({ ...late(i), duration: i + 1 }), YEARS)],
    [
      'ranges',
      () => onOneResource({ breaks: [NIGHT] }, 6, (i) => ({ ...late(i), duration: { min: 1, max: 3 } }), YEARS),
    ],
    ['stretching', () => onOneResource({ breaks: [NIGHT] }, 3, () => ({ duration: 60_000, stretch: true }), YEARS)],
    [
      'capacities',
      () => onOneResource({ ...crew, periods: [{ ...NIGHT, capacity: 1 }] }, 2, () => ({ duration: 200_000 }), YEARS),
    ],
    [
      'deliveries',
      () =>
        onOneResource(
          { kind: 'consumable', stock: 0, deliveries: times(1000, (at) => ({ at, amount: 1 })) },
          1000,
          () => ({}),
        ),
    ],
  ])('with many %s', (_, make) => {
    const { most, total } = measure(make());
    expect(most).toBeLessThan(STEP);
    expect(total).toBeGreaterThan(5 * STEP);
  });
});

describe('a stop before the search', () => {
  const withSetups = (count, rest) =>
    onOneResource({ setups: { f0: { f1: 30 } } }, count, (i) => ({ family: `f${i % 5}` }), rest);
  const afterLooks = (count) => {
    let looks = 0;
    return {
      get aborted() {
        return ++looks > count;
      },
    };
  };

  it('gives the schedule of the priority rules', async () => {
    const problem = withSetups(100);
    const controller = new AbortController();
    const seen = [];
    const onSchedule = ({ objective }) => {
      seen.push(objective);
      controller.abort();
    };
    const result = await Schedule.from(problem).solve({ signal: controller.signal, onSchedule });
    expect(result).toMatchObject({
      status: 'feasible',
      stopReason: 'aborted',
      stats: { solutions: 1, propagations: 0 },
    });
    expect([result.bound > 0, result.bound <= result.objective]).toEqual([true, true]);
    expect([seen, checkSchedule(problem, result.tasks)]).toEqual([[result.objective], []]);
  });

  it('gives a valid schedule or none, wherever it comes', async () => {
    const problem = withSetups(6);
    const statuses = new Set();
    for (let looks = 0; looks < 200; looks += 3) {
      const { status, tasks } = await Schedule.from(problem).solve({ signal: afterLooks(looks) });
      statuses.add(status);
      expect(checkSchedule(problem, tasks).length > 0).toBe(status === 'unknown');
    }
    expect([...statuses].slice(0, 2)).toEqual(['unknown', 'feasible']);
  });

  it('lets the event loop have turns until then', async () => {
    const controller = new AbortController();
    const onSchedule = () => setImmediate(() => controller.abort());
    const { stopReason, stats } = await Schedule.from(withSetups(600)).solve({ signal: controller.signal, onSchedule });
    expect([stopReason, stats.propagations]).toEqual(['aborted', 0]);
  });

  it('leaves a shared model for later calls to finish', async () => {
    const [stopped, whole] = times(2, () => Schedule.from(withSetups(5, { horizon: 99 })));
    for (const { model, tasks } of [stopped, whole]) model.add(tasks[0].start.ge(20));
    expect(await stopped.solve({ signal: afterLooks(2) })).toMatchObject({ status: 'unknown', tasks: [] });
    expect(() => stopped.machine('late')).toThrow('cannot change');
    await expect(stopped.conflict({ signal: afterLooks(20) })).rejects.toThrow(StoppedError);
    const results = await Promise.all([stopped.solve(), stopped.solve()]);
    expect(results.map(({ objective }) => objective)).toEqual([22, 22]);
    expect(stopped.model.constraints.length).toBe(whole.compile().constraints.length);
  });

  it.each([
    ['conflict', (schedule, options) => schedule.conflict(options)],
    ['correction', (schedule, options) => schedule.correction(options)],
    ['whyNot', (schedule, options) => schedule.whyNot(schedule.tasks[0], 1, options)],
  ])('rejects %s()', async (name, ask) => {
    const schedule = Schedule.from(withSetups(3000));
    await expect(ask(schedule, { signal: afterLooks(50) })).rejects.toMatchObject({ stopReason: 'aborted' });
    await expect(ask(schedule, { timeLimitMs: 0 })).rejects.toThrow(`${name}() was stopped (timeLimit)`);
    await expect(ask(schedule, { timeLimitMs: 0, gap: 1 })).rejects.toThrow('has no option "gap"');
  });

  it('does not hide a slip in the options', async () => {
    const signal = AbortSignal.abort();
    await expect(new Schedule().solve({ signal, timeLimit: 1 })).rejects.toThrow('has no option "timeLimit"');
    await expect(new Schedule().solve({ signal, seed: 0.5 })).rejects.toThrow('The seed');
  });
});
