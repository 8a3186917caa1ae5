import { type ChallengeCase, challengeCases } from '../challenge/cases';
import { runInstance } from '../challenge/run';
import { BY_POINTS, standings } from '../challenge/standings';
import { type FlatZincSolver, solverAt, tautline } from '../minizinc/solvers';
import type { Options } from '../options';
import type { Contender } from '../outcome';
import { race } from '../race';
import { startTable } from '../table';

export async function run(options: Options): Promise<void> {
  const contender = (solver: FlatZincSolver): Contender<ChallengeCase> => ({
    name: solver.name,
    run: (known) => runInstance(solver, known, options.timeLimit),
  });
  console.log('Times include flattening. Above 50% of the points, Tautline is ahead.\n');
  const { cases, outcomes } = await race(options, {
    cases: challengeCases(options),
    ours: (side) => contender(tautline(side)),
    peers: () => options.peerConfigs.map(solverAt).map(contender),
    scoring: BY_POINTS,
  });
  if (cases.length === 0) return;

  console.log("\nShares of the points against the published entrants, after 20 s on the organisers' machines:\n");
  const rows = standings(
    cases,
    [...outcomes.values()].map((list) => list.map(({ claim }) => claim)),
  );
  const printRow = startTable(
    ['entrant', 'cases', 'it against the rest', ...[...outcomes.keys()].map((name) => `${name} against it`)],
    rows.map(([name]) => `${name}`),
  );
  for (const row of rows) printRow(row);
}
