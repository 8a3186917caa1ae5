import { timeLabel } from './problem/clock';
import { greatest } from './problem/modes';
import type { ScheduledTask, ScheduleProblem } from './problem/types';

/** A schedule as a table of text, in order of time, with late tasks marked and absent ones named below. */
export function formatSchedule(problem: ScheduleProblem, tasks: readonly ScheduledTask[]): string {
  const dueDates = new Map(problem.tasks.map(({ name, due }) => [name, due]));
  const rows = [...tasks]
    .sort((a, b) => a.start - b.start || a.end - b.end)
    .map(({ name, start, end, resources }) => {
      const delay = end - (dueDates.get(name) ?? end);
      const unit = problem.clock ? ` ${problem.clock.unit}${delay === 1 ? '' : 's'}` : '';
      const times = [start, end].map((time) => timeLabel(problem.clock, time));
      return [name, ...times, resources.join(', '), delay > 0 ? `late by ${delay}${unit}` : ''].map(printable);
    });
  const table = [['task', 'start', 'end', 'resources', ''], ...rows];
  const widths = table[0].map((_, column) => greatest(table.map((row) => row[column].length)));
  const isNumeric = (column: number): boolean => !problem.clock && (column === 1 || column === 2);
  const lines = table.map((row) =>
    row
      .map((cell, column) => (isNumeric(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column])))
      .join('  ')
      .trimEnd(),
  );
  const present = new Set(tasks.map((task) => task.name));
  const absent = problem.tasks.map((task) => task.name).filter((name) => !present.has(name));
  return [...lines, ...(absent.length > 0 ? [`left out: ${printable(absent.join(', '))}`] : [])].join('\n');
}

/** Control characters in a name would break the table, or drive the terminal. */
function printable(cell: string): string {
  return cell.replace(/\p{Cc}/gu, ' ');
}
