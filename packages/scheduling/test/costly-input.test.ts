// Each case would take minutes or gigabytes if its cost were not in proportion to its size.
import { formatSchedule, ganttChart, readInstance, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const LONG = 'x'.repeat(300_000);

/** Tasks of length 1, one after another, that each use every resource. */
function inARow(names, resources, terms = {}) {
  const modes = [{ duration: 1, uses: resources.map((_, resource) => ({ resource, amount: 1 })) }];
  const used = resources.map(({ name }) => name);
  return [
    { resources, tasks: names.map((name) => ({ name, modes, ...terms })), precedences: [] },
    names.map((name, start) => ({ name, start, end: start + 1, mode: 0, resources: used })),
  ];
}

it.each([
  [() => `${'\r'.repeat(1e6)}x`, 'line 1000001: no line holds only numbers'],
  [() => '\r\r\n\n\r \rx', 'line 5: no line holds only numbers'],
  [() => '\n'.repeat(3e6), 'line 1: the file holds no data'],
  [() => 'x'.repeat(2 ** 25 + 1), 'larger than the limit of 32 MB'],
  [() => '1\n'.repeat(500_001), 'line 500001: the file has more than the limit of 500000 lines'],
  [() => '1 '.repeat(2_000_001), 'the limit of 2000000 numbers'],
  [
    () => `251 1000\n${`${'0 1 '.repeat(1000)}\n`.repeat(251)}`,
    'line 252: the file has more than the limit of 250000 tasks',
  ],
  [() => '1 100000 1\n1 1 1 1\n'.repeat(10_001), 'the limit of 10000 instances'],
  [() => '1000000000 1000000000 1 1 1 1\n1 1', 'number of machines, which must be at most 100000'],
  [() => '1000000000 1 0 0\n0 1 1 1 [0]', 'the file ends before activity 1'],
  [() => '1 1 1\n1 2001 1 1', 'number of alternatives, which must be at most 2000'],
])('refuses costly file %# by its cause', (make, message) => {
  expect(() => readInstance(make())).toThrow(message);
});

describe('tables and charts', () => {
  const machine = (name, rest = {}) => ({ kind: 'machine', name, ...rest });

  it('do not repeat a long name, or pad to it', () => {
    const oneLongTask = inARow([LONG, ...times(500, (i) => `t${i}`)], [machine('m')]);
    const longResource = inARow(
      times(500, (i) => `t${i}`),
      [machine(LONG)],
    );
    const onManyMachines = inARow(
      [LONG],
      times(500, (i) => machine(`m${i}`)),
    );
    for (const shown of [oneLongTask, longResource, onManyMachines]) {
      expect(formatSchedule(...shown).length).toBeLessThan(100_000);
      expect(ganttChart(...shown).length).toBeLessThan(500_000);
    }
    expect(formatSchedule(...oneLongTask)).toContain('\nt499    500  501  m');
  });

  it('leave out calendars that are too fine to see, and say so', () => {
    const breaks = [{ from: 1, to: 2, every: 2 }];
    const periods = [{ from: 0, to: 1, every: 2, capacity: 1 }];
    const resources = [
      ...times(200, (i) => machine(`m${i}`, { breaks })),
      { kind: 'renewable', name: 'r', capacity: 2, periods },
    ];
    const shown = inARow(['a'], resources, { stretch: true });
    for (const until of [9000, 1e12]) {
      const chart = ganttChart(...shown, { until });
      expect(chart.length).toBeLessThan(1e7);
      expect(chart).toContain('>fine calendars left out<');
    }
    expect(ganttChart(...shown, { until: 50 })).not.toContain('left out');
  });

  it('unfold only the time on show', () => {
    const [problem, [task]] = inARow(['a'], [machine('m', { breaks: [{ from: 1, to: 2, every: 2 }] })], {
      stretch: true,
    });
    const chart = ganttChart(problem, [{ ...task, start: 1e12, end: 1e12 + 5 }]);
    expect(chart.match(/<rect [^>]*rx=/g)).toHaveLength(3);
    expect(chart).not.toContain('left out');
  });

  it('put tasks in as few lanes as there are tasks at once', () => {
    const [problem, tasks] = inARow(
      times(60, (i) => `t${i}`),
      [],
    );
    const chart = ganttChart(
      problem,
      tasks.map((task) => ({ ...task, end: task.start + 3 })),
    );
    const tops = [...chart.matchAll(/<rect [^>]* y="([\d.]+)"[^>]*rx=/g)].map(([, y]) => y);
    expect([tops.length, new Set(tops).size]).toEqual([60, 3]);
  });
});

it('never passes on a control character', () => {
  const name = 'a\u001b[2J\u009b\u007f\u202e\u2066\r';
  const raw = /[^\P{Cc}\n]|\p{Bidi_Control}/u;
  const [problem, tasks] = inARow([name, `${name}2`], [{ kind: 'machine', name }], { job: name });
  const table = formatSchedule(problem, tasks.slice(1));
  expect(table).toContain(String.raw`left out: a\u001b[2J\u009b\u007f\u202e\u2066\u000d`);
  for (const text of [table, ganttChart({ ...problem, name }, tasks)]) expect(text).not.toMatch(raw);
  const twice = { ...problem, tasks: [problem.tasks[0], problem.tasks[0]] };
  expect(() => Schedule.fromDocument({ format: 'tautline-schedule', version: 1, problem: twice })).toThrow(
    String.raw`repeats "a\u001b[2J\u009b`,
  );
});
