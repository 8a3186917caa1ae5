import { checkSchedule, measureSchedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';

const on = (resource, duration, amount = 1) => [{ duration, uses: [{ resource, amount }] }];
const resources = [
  { kind: 'machine', name: 'saw', setups: { a: { b: 2, c: 9 } }, breaks: [{ from: 20, to: 22, every: 10 }] },
  { kind: 'renewable', name: 'crew', capacity: 2, periods: [{ from: 10, to: 12, capacity: 1 }] },
  { kind: 'consumable', name: 'lbd', stock: 1, deliveries: [{ at: 5, amount: 1 }] },
];
const problemOf = (tasks, precedences = []) => ({
  horizon: 50,
  resources,
  tasks: tasks.map((task, i) => ({ name: 'abc'[i], modes: on(0, 3), ...task })),
  precedences,
});
const placed = (...spans) => spans.map(([start, end, mode = 0], i) => ({ name: 'abc'[i], start, end, mode }));
const free = { modes: [{ duration: 3, uses: [] }] };

describe('checkSchedule', () => {
  // Each case: the problem, a schedule just within the rule, one just outside it, and the fault.
  it.each([
    [problemOf([{}]), [[0, 3]], [[-1, 2]], 'a starts before time 0'],
    [problemOf([{}]), [[0, 3]], [[0, 4]], 'a works for 4, but needs 3'],
    [problemOf([{}]), [[0, 3]], [], 'a is missing'],
    [problemOf([{ optional: true }]), [], [[0, 3, 1]], 'a has no mode 1'],
    [problemOf([{}]), [[47, 50]], [[52, 55]], 'a ends at 55, after the horizon of 50'],
    [problemOf([{ release: 2 }]), [[2, 5]], [[1, 4]], 'a starts at 1, before its release at 2'],
    [problemOf([{ deadline: 5 }]), [[2, 5]], [[3, 6]], 'a ends at 6, after its deadline of 5'],
    [problemOf([{ pinned: 2 }]), [[2, 5]], [[3, 6]], 'a starts at 3, but is pinned at 2'],
    [problemOf([{ modes: on(0, { min: 2, max: 4 }) }]), [[0, 4]], [[0, 1]], 'a works for 1, but needs 2 to 4'],
    [problemOf([{}]), [[27, 30]], [[28, 31]], 'a runs during a break'],
    [problemOf([{ stretch: true }]), [[29, 34]], [[29, 33]], 'a works for 2, but needs 3'],
    [problemOf([{ stretch: true }]), [[27, 30]], [[27, 32]], 'a starts or ends inside a break'],
    [
      problemOf([{}, {}]),
      [
        [3, 6],
        [0, 3],
      ],
      [
        [2, 5],
        [0, 3],
      ],
      'b and a overlap on saw',
    ],
    [
      problemOf([{}, { modes: on(0, 0) }]),
      [
        [1, 4],
        [1, 1],
      ],
      [
        [1, 4],
        [2, 2],
      ],
      'a and b overlap on saw',
    ],
    [
      problemOf([{}, {}, {}]),
      [
        [0, 3],
        [5, 8],
        [8, 11],
      ],
      [
        [0, 3],
        [4, 7],
        [8, 11],
      ],
      'saw needs a set-up of 2 between a and b',
    ],
    [problemOf([{ modes: on(1, 3, 2) }]), [[7, 10]], [[8, 11]], 'crew has a load of 2 at 10, over its capacity of 1'],
    [
      problemOf([{ modes: on(1, 3, 2) }, { modes: on(1, 3) }]),
      [
        [0, 3],
        [3, 6],
      ],
      [
        [0, 3],
        [2, 5],
      ],
      'crew has a load of 3 at 2, over its capacity of 2',
    ],
    [
      problemOf([{ modes: on(2, 3) }, { modes: on(2, 3) }]),
      [
        [0, 3],
        [5, 8],
      ],
      [
        [0, 3],
        [4, 7],
      ],
      'lbd is 1 short when b starts at 4',
    ],
    [
      problemOf([free, free], [{ from: 0, to: 1 }]),
      [
        [0, 3],
        [3, 6],
      ],
      [
        [0, 3],
        [2, 5],
      ],
      'the lag from the end of a to the start of b is -1, but must be at least 0',
    ],
    [
      problemOf([free, free], [{ from: 0, to: 1, type: 'startToEnd', maxLag: 4 }]),
      [
        [0, 3],
        [1, 4],
      ],
      [
        [0, 3],
        [2, 5],
      ],
      'the lag from the start of a to the end of b is 5, but must be at most 4',
    ],
  ])('finds fault %#', (problem, valid, invalid, fault) => {
    expect(checkSchedule(problem, placed(...valid))).toEqual([]);
    expect(checkSchedule(problem, placed(...invalid))).toEqual([fault]);
  });

  it('refuses unknown and repeated tasks, and resources of another mode', () => {
    const [a] = placed([0, 3]);
    expect(checkSchedule(problemOf([{}]), [{ ...a, resources: ['crew'] }, a, { ...a, name: 'z' }])).toEqual([
      'a lists other resources than those of its mode',
      'a is scheduled twice',
      'z is not a task of the problem',
    ]);
  });
});

it('measures a schedule', () => {
  const problem = problemOf([
    { due: 1, weight: 2 },
    { release: 4, due: 9 },
    { optional: true, weight: 5, due: 0 },
  ]);
  const measures = { makespan: 9, tardiness: 4, lateTasks: 2, flowTime: 11, absentTasks: 5 };
  Object.assign(measures, { earliness: 0, maxTardiness: 2, cost: 0, setupTime: 2, changedTasks: 0 });
  expect(measureSchedule(problem, placed([0, 3], [6, 9]))).toEqual(measures);
});
