import { formatSchedule, ganttChart } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';

const HOSTILE = '<script>"&\'\u0000\ud800';
const problem = {
  resources: [
    { kind: 'machine', name: 'saw', breaks: [{ from: 6, to: 8 }], setups: { a: { b: 1 } } },
    { kind: 'renewable', name: 'crew', capacity: 4 },
  ],
  tasks: [
    {
      name: 'a',
      modes: [
        {
          duration: 2,
          uses: [
            { resource: 0, amount: 1 },
            { resource: 1, amount: 2 },
          ],
        },
      ],
    },
    { name: 'b', stretch: true, due: 9, modes: [{ duration: 4, uses: [{ resource: 0, amount: 1 }] }] },
    { name: 'c', optional: true, modes: [{ duration: 1, uses: [] }] },
  ],
  precedences: [],
};
const tasks = [
  { name: 'a', start: 0, end: 2, mode: 0, resources: ['saw', 'crew'] },
  { name: 'b', start: 4, end: 10, mode: 0, resources: ['saw'] },
];

function boxesOf(chart, name) {
  const group = chart.match(new RegExp(`<title>${name}:.*?</g>`))[0];
  return [...group.matchAll(/<rect x="([\d.]+)" width="([\d.]+)"/g)].map(([, x, width]) => [Number(x), Number(width)]);
}

describe('ganttChart', () => {
  it('draws work to scale, in parts around a break', () => {
    const chart = ganttChart(problem, tasks);
    const [[left, two]] = boxesOf(chart, 'a');
    const inTime = boxesOf(chart, 'b').map(([x, width]) => [x - left, width].map((n) => Math.round((2 * n) / two)));
    expect(inTime).toEqual([
      [4, 2],
      [8, 2],
    ]);
    for (const label of ['saw', 'crew', 'load', 'set-up', 'break', 'late', 'capacity'])
      expect(chart).toContain(`>${label}<`);
  });

  it('keeps names as text', () => {
    const named = {
      name: HOSTILE,
      resources: problem.resources.map((resource) => ({ ...resource, name: HOSTILE + resource.name })),
      tasks: [{ ...problem.tasks[0], name: HOSTILE, job: HOSTILE }],
      precedences: [],
    };
    const chart = ganttChart(named, [{ ...tasks[0], name: HOSTILE }]);
    expect(chart).toContain('&#60;script&#62;&#34;&#38;&#39;');
    expect(chart).not.toMatch(/<script|&(?!#\d+;)|\0|\p{Cs}/u);
  });

  it('labels dates in the offset of the origin', () => {
    const chart = ganttChart({ ...problem, clock: { origin: '2030-01-07T22:00+05:30', unit: 'hour' } }, tasks);
    for (const label of ['2030-01-07', '22:00', '2030-01-08', '08:00']) expect(chart).toContain(`>${label}<`);
  });

  it('draws an empty schedule and one at timestamps', () => {
    const far = tasks.map((task) => ({ ...task, start: task.start + 1.8e12, end: task.end + 1.8e12 }));
    for (const shown of [[], far]) expect(ganttChart(problem, shown)).not.toMatch(/NaN|Infinity|undefined/);
    expect(boxesOf(ganttChart(problem, far), 'a')[0][1]).toBeGreaterThan(100);
  });
});

it('formats a schedule as a table', () => {
  expect(formatSchedule(problem, tasks).split('\n')).toEqual([
    'task  start  end  resources',
    'a         0    2  saw, crew',
    'b         4   10  saw        late by 1',
    'left out: c',
  ]);
});

it('runs the axis on to a given time', () => {
  expect(ganttChart(problem, tasks)).not.toContain('>40</text>');
  expect(ganttChart(problem, tasks, { until: 40 })).toContain('>40</text>');
  expect(ganttChart(problem, [], { until: 40 })).toContain('>0</text>');
  const dated = { ...problem, clock: { origin: '2030-01-01', unit: 'day' } };
  expect(ganttChart(dated, tasks, { until: '2030-02-10' })).toBe(ganttChart(dated, tasks, { until: 40 }));
});
