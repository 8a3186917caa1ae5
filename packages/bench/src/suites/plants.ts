import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { checkSchedule, type ScheduledTask, type ScheduleProblem } from '@tautline/scheduling';
import { builtPackage, builtProgram } from '../build';
import { dataFile, scratchFile } from '../files';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { Planned } from '../programs/plan';
import { reportFault } from '../race';
import { generatePlant } from '../scheduling/plant';
import { startTable } from '../table';

const REPLAN_SECONDS = 2;
/** The minute at which the plan is disturbed. */
const NOW = 600;
/** A change is worth so many weighted minutes of lateness. */
const CHANGE = 30;

/** The first job once more, due in ten hours at ten times the weight. */
function withRushOrder(problem: ScheduleProblem): ScheduleProblem {
  const { tasks, precedences } = problem;
  const steps = tasks
    .filter(({ job }) => job === tasks[0].job)
    .map(({ modes, family, stretch }, k) => ({ name: `rush ${k}`, modes, family, stretch }));
  const indices = steps.map((_, k) => tasks.length + k);
  return {
    ...problem,
    tasks: [...tasks, ...steps],
    precedences: [...precedences, ...indices.slice(1).map((to) => ({ from: to - 1, to }))],
    orders: [{ name: 'rush', tasks: indices, due: NOW + 600, weight: 10 }],
  };
}

/** The machine of the next task to start is down for four hours from then. */
function withBreakdown(problem: ScheduleProblem, plan: readonly ScheduledTask[]): ScheduleProblem {
  const next = plan.filter(({ start }) => start >= NOW).reduce((a, b) => (b.start < a.start ? b : a));
  const resources = problem.resources.map((resource) =>
    resource.kind === 'machine' && next.resources.includes(resource.name)
      ? { ...resource, breaks: [...(resource.breaks ?? []), { from: next.start, to: next.start + 240 }] }
      : resource,
  );
  return { ...problem, resources };
}

export async function run(options: Options): Promise<void> {
  const { only, timeLimit, seed, build } = options;
  const printRow = startTable(
    ['case', 'tasks', 'first at s', 'first', 'best', 'tardiness', 'changed', 'solve s', 'MB'],
    ['generated-20000'],
  );
  const plan = async (name: string, problem: ScheduleProblem, seconds: number): Promise<readonly ScheduledTask[]> => {
    const file = scratchFile(`${name}.json`);
    writeFileSync(file, JSON.stringify(problem));
    const args = [file, `${seconds}`, ...(seed === undefined ? [] : [`${seed}`])];
    const { printed, peakMb } = await measureJson<Planned>(
      [...builtProgram('plan', builtPackage(build)), ...args],
      seconds,
    );
    const { first, objective, measures, stats, tasks } = printed;
    const values = [first?.objective, objective, measures?.tardiness, measures?.changedTasks];
    printRow([name, problem.tasks.length, first?.seconds, ...values, stats.elapsedMs / 1000, Math.round(peakMb)]);
    const [fault] = checkSchedule(problem, tasks);
    if (fault !== undefined) reportFault(`${name}: ${fault}`);
    return tasks;
  };
  if (only.test('generated-20000')) await plan('generated-20000', generatePlant(20_000), 2 * timeLimit);
  if (!only.test('plant-500')) return;
  const { problem } = JSON.parse(`${gunzipSync(readFileSync(dataFile(options, 'data/shops/plant-500.json.gz')))}`);
  const tasks = await plan('plant-500', problem, timeLimit);
  const previous = { tasks: tasks.map(({ name, start, end, mode }) => ({ name, start, end, mode })), frozenUntil: NOW };
  const disturbed = { ...problem, previous, objective: { ...problem.objective, changedTasks: CHANGE } };
  await plan('rush order', withRushOrder(disturbed), REPLAN_SECONDS);
  await plan('breakdown', withBreakdown(disturbed, tasks), REPLAN_SECONDS);
}
