import { raceModels } from '../minizinc/run';
import { type FlatZincSolver, gecode, solverAt } from '../minizinc/solvers';
import type { Options } from '../options';

function peers(options: Options): FlatZincSolver[] {
  const given = options.peerConfigs.map(solverAt);
  return given.some(({ name }) => name === 'Gecode') ? given : [gecode(options), ...given];
}

export function run(options: Options): Promise<void> {
  return raceModels(options, { name: 'annotated', freeSearch: false, peers: () => peers(options) });
}
