import { excerpt } from '@tautline/model';
import { timeLabel } from './problem/clock';
import { greatest } from './problem/modes';
import { NameMap } from './problem/name-map';
import { labelClock } from './problem/origin';
import type { ScheduledTask, ScheduleProblem } from './problem/types';

/** A longer cell sticks out of its column, or one name would pad every row. */
const WIDEST_COLUMN = 100;
/** Longer names are shortened, a resource's sooner since it stands in many rows. */
const LONGEST_TASK = 1000;
const LONGEST_RESOURCE = 100;

/** A schedule as a table of text, in order of time, with late tasks marked and absent ones named below. */
export function formatSchedule(problem: ScheduleProblem, tasks: readonly ScheduledTask[]): string {
  const dueDates = new NameMap(problem.tasks.map(({ name, due }) => [name, due]));
  const clock = labelClock(problem);
  const rows = [...tasks]
    .sort((a, b) => a.start - b.start || a.end - b.end)
    .map(({ name, start, end, resources }) => {
      const delay = end - (dueDates.get(name) ?? end);
      const unit = clock ? ` ${clock.unit}${delay === 1 ? '' : 's'}` : '';
      const times = [start, end].map((time) => timeLabel(clock, time));
      const used = resources.map((resource) => excerpt(resource, LONGEST_RESOURCE)).join(', ');
      return [excerpt(name, LONGEST_TASK), ...times, used, delay > 0 ? `late by ${delay}${unit}` : ''];
    });
  const table = [['task', 'start', 'end', 'resources', ''], ...rows];
  const widths = table[0].map((_, column) =>
    greatest(table.map((row) => row[column].length).filter((length) => length <= WIDEST_COLUMN)),
  );
  const isNumeric = (column: number): boolean => !clock && (column === 1 || column === 2);
  const lines = table.map((row) =>
    row
      .map((cell, column) => (isNumeric(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column])))
      .join('  ')
      .trimEnd(),
  );
  const present = new NameMap(tasks.map((task) => [task.name, task]));
  const absent = problem.tasks.map((task) => task.name).filter((name) => !present.has(name));
  return [
    ...lines,
    ...(absent.length > 0 ? [`left out: ${absent.map((name) => excerpt(name, LONGEST_TASK)).join(', ')}`] : []),
  ].join('\n');
}
