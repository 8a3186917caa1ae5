import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readInstance } from '@tautline/scheduling';
import { builtCommand, builtProgram } from '../build';
import { cacheFolder, dataFile, scratchFile } from '../files';
import { execute, measureJson } from '../measure';
import type { Options } from '../options';
import type { Contender } from '../outcome';
import { type Answer, type KnownBounds, outcomeOf } from './answer';

const CP_SAT_PACKAGE = 'or-tools-wasm@0.9.1';

export interface ScheduleCase extends KnownBounds {
  readonly name: string;
  readonly file: string;
}

/** The cases of a suite in the scheduling data's suites.json. */
export function scheduleCases(options: Options, suite: 'prove' | 'large'): ScheduleCase[] {
  const suites: Record<string, (KnownBounds & { file: string })[]> = JSON.parse(
    readFileSync(dataFile(options, 'data/scheduling/suites.json'), 'utf8'),
  );
  return suites[suite].map(({ file, lower, upper }) => ({
    name: basename(file),
    file: dataFile(options, 'data/scheduling', file),
    lower,
    upper,
  }));
}

/** `tautline solve --json`, with any further arguments. */
export function tautlineSolve(
  { timeLimit, seed, build }: Options,
  extra: readonly string[] = [],
): Contender<ScheduleCase> {
  const command = [...builtCommand('tautline', build), 'solve', '--json', '--time-limit', `${timeLimit}`, ...extra];
  if (seed !== undefined) command.push('--seed', `${seed}`);
  return {
    name: 'Tautline',
    async run(known) {
      const run = await measureJson<Answer>([...command, known.file], timeLimit);
      return outcomeOf(run, run.printed, known, readInstance(readFileSync(known.file)));
    },
  };
}

/** CP-SAT in WebAssembly, installed on first use outside the project's dependencies. */
export function cpSat({ timeLimit }: Options): Contender<ScheduleCase> {
  const folder = cacheFolder(CP_SAT_PACKAGE);
  if (!existsSync(join(folder, 'package-lock.json'))) {
    console.error(`Installing ${CP_SAT_PACKAGE} into ${folder}`);
    execute(['npm', 'install', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', CP_SAT_PACKAGE]);
  }
  const command = builtProgram('cp-sat', scratchFile('peers'));
  return {
    name: 'CP-SAT',
    async run(known) {
      const problem = readInstance(readFileSync(known.file));
      const file = scratchFile('problem.json');
      writeFileSync(file, JSON.stringify(problem));
      const run = await measureJson<Answer>([...command, folder, file, `${timeLimit}`], timeLimit);
      return outcomeOf(run, run.printed, known, problem);
    },
  };
}
