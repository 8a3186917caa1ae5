import { raceModels } from '../minizinc/run';
import { gecode, solverAt } from '../minizinc/solvers';
import type { Options } from '../options';

export function run(options: Options): Promise<void> {
  return raceModels(options, {
    name: 'free',
    freeSearch: true,
    peers: () => (options.peerConfigs.length > 0 ? options.peerConfigs.map(solverAt) : [gecode(options)]),
  });
}
