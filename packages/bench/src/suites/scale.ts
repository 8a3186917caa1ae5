import { readFileSync, writeFileSync } from 'node:fs';
import { readInstance } from '@tautline/scheduling';
import { builtProgram } from '../build';
import { scratchFile } from '../files';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { TimedAnswer } from '../programs/first-schedule';
import { reportFault } from '../race';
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
  if (!options.runOurs) return;
  const { only, timeLimit, seed } = options;
  const ta71 = scheduleCases(options, 'large').filter(({ name }) => name === 'ta71');
  const cases = [...ta71, generatedCase(10_000)].filter(({ name }) => only.test(name));
  const printRow = startTable(
    ['case', 'tasks', 'first at s', 'first', 'best', 'bound', 'wall s', 'past limit s', 'CPU s', 'MB'],
    cases.map(({ name }) => name),
  );
  for (const known of cases) {
    const args = [known.file, `${timeLimit}`, ...(seed === undefined ? [] : [`${seed}`])];
    const run = await measureJson<TimedAnswer>([...builtProgram('first-schedule'), ...args], timeLimit);
    const problem = readInstance(readFileSync(known.file));
    const { answer, fault, seconds, cpuSeconds, peakMb } = outcomeOf(run, run.printed, known, problem);
    const { first, bound } = run.printed;
    const makespans = [first?.makespan, answer, bound ?? undefined];
    const costs = [seconds, Math.max(0, seconds - timeLimit), cpuSeconds, Math.round(peakMb)];
    printRow([known.name, problem.tasks.length, first?.seconds, ...makespans, ...costs]);
    if (fault !== undefined) reportFault(`Tautline on ${known.name}: ${fault}`);
  }
}
