import { excerpt } from '@tautline/model';
import { ordersOf } from './measure';
import { timeLabel } from './problem/clock';
import { greatest } from './problem/modes';
import { NameMap } from './problem/name-map';
import { clockOf } from './problem/times';
import type { ScheduledTask, ScheduleProblem } from './problem/types';

/** A longer cell sticks out of its column, or one name would pad every row. */
const WIDEST_COLUMN = 100;
/** Longer names are shortened, a resource's sooner since it stands in many rows. */
const LONGEST_TASK = 1000;
const LONGEST_RESOURCE = 100;

/** A schedule as a table of text, in order of time, with late tasks marked and absent ones named; then its orders. */
export function formatSchedule(problem: ScheduleProblem, tasks: readonly ScheduledTask[]): string {
  const dueDates = new NameMap(problem.tasks.map(({ name, due }) => [name, due]));
  const clock = clockOf(problem);
  const label = (time: number | undefined): string => (time === undefined ? '' : timeLabel(clock, time));
  const lateness = (delay: number): string => {
    const unit = clock ? ` ${clock.unit}${delay === 1 ? '' : 's'}` : '';
    return delay > 0 ? `late by ${delay}${unit}` : '';
  };
  const rows = [...tasks]
    .sort((a, b) => a.start - b.start || a.end - b.end)
    .map(({ name, start, end, resources }) => {
      const used = resources.map((resource) => excerpt(resource, LONGEST_RESOURCE)).join(', ');
      return [excerpt(name, LONGEST_TASK), label(start), label(end), used, lateness(end - (dueDates.get(name) ?? end))];
    });
  const orders = ordersOf(problem, tasks).map(({ name, present, start, end, tardiness }, i) => {
    const times = [start, end, problem.orders?.[i].due].map(label);
    return [excerpt(name, LONGEST_TASK), ...times, present ? lateness(tardiness) : 'left out'];
  });
  const present = new NameMap(tasks.map((task) => [task.name, task]));
  const absent = problem.tasks.map((task) => task.name).filter((name) => !present.has(name));
  return [
    ...aligned([['task', 'start', 'end', 'resources', ''], ...rows], clock ? 0 : 2),
    ...(absent.length > 0 ? [`left out: ${absent.map((name) => excerpt(name, LONGEST_TASK)).join(', ')}`] : []),
    ...(orders.length > 0 ? ['', ...aligned([['order', 'start', 'end', 'due', ''], ...orders], clock ? 0 : 3)] : []),
  ].join('\n');
}

/** The lines of a table, of which so many columns after the first hold numbers. */
function aligned(table: readonly (readonly string[])[], numbers: number): string[] {
  const widths = table[0].map((_, column) =>
    greatest(table.map((row) => row[column].length).filter((length) => length <= WIDEST_COLUMN)),
  );
  return table.map((row) =>
    row
      .map((cell, column) =>
        column > 0 && column <= numbers ? cell.padStart(widths[column]) : cell.padEnd(widths[column]),
      )
      .join('  ')
      .trimEnd(),
  );
}
