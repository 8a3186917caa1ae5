import { readFileSync, writeFileSync } from 'node:fs';
import { readInstance } from '@tautline/scheduling';
import { builtPackage, builtProgram } from '../build';
import { scratchFile } from '../files';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { TimedAnswer } from '../programs/first-schedule';
import { buildsOf, reportFault } from '../race';
import { outcomeOf } from '../scheduling/answer';
import { type ScheduleCase, scheduleCases } from '../scheduling/contenders';
import { generateProject } from '../scheduling/generate';
import { startTable } from '../table';

function generatedCase(size: number): ScheduleCase {
  const file = scratchFile(`project-${size}.rcp`);
  writeFileSync(file, generateProject(size));
  return { name: `project-${size}`, file, lower: 0, upper: Infinity };
}

export async function run(options: Options): Promise<void> {
  const builds = buildsOf(options);
  if (builds.length === 0) return;
  const { only, timeLimit, seed } = options;
  const ta71 = scheduleCases(options, 'large').filter(({ name }) => name === 'ta71');
  const cases = [...ta71, generatedCase(10_000)].filter(({ name }) => only.test(name));
  const printRow = startTable(
    ['case', 'which build', 'tasks', 'first at s', 'first', 'best', 'bound', 'wall s', 'past limit s', 'CPU s', 'MB'],
    cases.map(({ name }) => name),
  );
  for (const known of cases) {
    const args = [known.file, `${timeLimit}`, ...(seed === undefined ? [] : [`${seed}`])];
    const problem = readInstance(readFileSync(known.file));
    for (const { name, dist } of builds) {
      const program = builtProgram('first-schedule', builtPackage(dist));
      const run = await measureJson<TimedAnswer>([...program, ...args], timeLimit);
      const { answer, fault, seconds, cpuSeconds, peakMb } = outcomeOf(run, run.printed, known, problem);
      const { first, bound } = run.printed;
      const makespans = [first?.makespan, answer, bound ?? undefined];
      const costs = [seconds, Math.max(0, seconds - timeLimit), cpuSeconds, Math.round(peakMb)];
      printRow([known.name, name, problem.tasks.length, first?.seconds, ...makespans, ...costs]);
      if (fault !== undefined) reportFault(`${name} on ${known.name}: ${fault}`);
    }
  }
}
