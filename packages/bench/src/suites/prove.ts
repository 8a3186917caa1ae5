import type { Options } from '../options';
import { race } from '../race';
import { cpSat, scheduleCases, tautlineSolve } from '../scheduling/contenders';
import { byTime } from '../scoring';

export async function run(options: Options): Promise<void> {
  await race(options, {
    cases: scheduleCases(options, 'prove'),
    ours: tautlineSolve,
    peers: () => [cpSat(options)],
    scoring: byTime('conflicts'),
  });
}
