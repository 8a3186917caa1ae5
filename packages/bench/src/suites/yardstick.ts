import { dataFile } from '../files';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { Contender } from '../outcome';
import { race } from '../race';
import { outcomeOf } from '../scheduling/answer';
import { type ScheduleCase, scheduleCases, tautlineSolve } from '../scheduling/contenders';
import { byTime } from '../scoring';

const JOB_SHOPS = ['ft06', 'ft10', 'abz5', 'la19', 'orb02', 'orb04'];

function yardstick(options: Options): Contender<ScheduleCase> {
  const script = dataFile(options, 'tools/job-shop-yardstick.mjs');
  return {
    name: 'yardstick',
    async run(known) {
      const command = [process.execPath, script, known.file, `${options.timeLimit}`];
      const run = await measureJson<{ status: string; objective?: number; conflicts: number }>(
        command,
        options.timeLimit,
      );
      return outcomeOf(run, { ...run.printed, stats: run.printed }, known);
    },
  };
}

export async function run(options: Options): Promise<void> {
  await race(options, {
    cases: scheduleCases(options, 'prove').filter(({ name }) => JOB_SHOPS.includes(name)),
    ours: tautlineSolve,
    peers: () => [yardstick(options)],
    scoring: byTime('conflicts'),
  });
}
