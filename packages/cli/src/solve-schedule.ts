import { basename } from 'node:path';
import {
  formatSchedule,
  ganttChart,
  NameMap,
  Schedule,
  type ScheduleProblem,
  type ScheduleResult,
} from '@tautline/scheduling';
import { requireWritable, writeOutput } from './files';
import { requireRoomForSchedule } from './memory';
import { formatGap, Progress } from './progress';
import { type Outcome, remainingMs, type SolveRequest } from './request';
import { printJson, printMessage } from './terminal';

/** Solves a scheduling problem, prints the result and writes its chart. */
export async function solveSchedule(
  problem: ScheduleProblem,
  request: SolveRequest,
  signal: AbortSignal,
): Promise<Outcome> {
  if (request.gantt !== undefined) requireWritable(request.gantt);
  requireRoomForSchedule(problem);
  const progress = new Progress();
  const result = await Schedule.from(problem).solve({
    timeLimitMs: remainingMs(request),
    seed: request.seed,
    workers: request.workers,
    signal,
    onSchedule: ({ objective }) => progress.update({ best: objective }),
    onBound: (bound) => progress.update({ bound }),
  });
  progress.update({ best: result.objective, bound: result.bound });
  progress.finish();

  for (const warning of result.warnings) printMessage(`Warning: ${warning}`);
  const summary = summaryOf(problem, result);
  if (request.json) printJson(jsonOf(problem, result));
  else console.log(result.measures ? `${formatSchedule(problem, result.tasks)}\n\n${summary}` : summary);
  if (request.gantt === undefined) return result;
  const title = `${problem.name ?? basename(request.file)}, ${summary}`;
  if (result.measures) writeOutput(request.gantt, ganttChart(problem, result.tasks, { title }));
  else printMessage(`There is no schedule to draw, so ${request.gantt} was not written.`);
  return result;
}

function summaryOf(problem: ScheduleProblem, { status, objective, bound }: ScheduleResult): string {
  if (status === 'infeasible') return 'infeasible: no schedule exists';
  if (status === 'unknown') return 'unknown: stopped before a schedule was found';
  if (objective === undefined) return status;
  const value = `${status}: ${problem.objective ? 'objective' : 'makespan'} ${objective}`;
  return status === 'optimal' ? value : `${value}, bound ${bound ?? '-'}, gap ${formatGap(objective, bound)}`;
}

/** Tasks keep the file's order, with null for one that is left out. */
function jsonOf(problem: ScheduleProblem, result: ScheduleResult): object {
  const { status, objective = null, bound = null, stats, orders, warnings } = result;
  const placed = new NameMap(result.tasks.map((task) => [task.name, task]));
  const tasks = result.measures ? problem.tasks.map(({ name }) => placed.get(name) ?? null) : [];
  return {
    status,
    objective,
    bound,
    stats,
    tasks,
    ...(orders.length > 0 && { orders }),
    ...(warnings.length > 0 && { warnings }),
  };
}
