import type { Options } from '../options';
import { race } from '../race';
import { cpSat, scheduleCases, tautlineSolve } from '../scheduling/contenders';

export async function run(options: Options): Promise<void> {
  await race(options, {
    cases: scheduleCases(options, 'prove'),
    ours: () => tautlineSolve(options),
    peers: () => [cpSat(options)],
    work: 'conflicts',
  });
}
