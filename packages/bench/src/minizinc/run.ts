import { readFileSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { dataFile } from '../files';
import { complaint, type Measurement, measure } from '../measure';
import type { Options } from '../options';
import type { Contender, Outcome } from '../outcome';
import { race } from '../race';
import { byTime } from '../scoring';
import { contradiction, type KnownModel, solutionFault } from './check';
import { flatten, modelSolution } from './flatten';
import { parseOutput, type SolverOutput, splitObjective } from './output';
import { type FlatZincSolver, tautline } from './solvers';

interface ModelCase extends KnownModel {
  readonly name: string;
}

/** Times a solver's process on a FlatZinc file, with statistics and the time limit. Throws if the solver fails. */
export async function solveFlatZinc(
  solver: Pick<FlatZincSolver, 'command' | 'flags'>,
  args: readonly string[],
  timeLimit: number,
): Promise<Measurement & SolverOutput> {
  const statistics = solver.flags.includes('-s') ? ['-s'] : [];
  const limit = solver.flags.includes('-t') ? ['-t', `${Math.round(timeLimit * 1000)}`] : [];
  const run = await measure([...solver.command, ...statistics, ...limit, ...args], timeLimit);
  if (!run.overran && (run.exitCode !== 0 || run.stdout.includes('=====ERROR====='))) throw new Error(complaint(run));
  return { ...run, ...parseOutput(run.stdout) };
}

function readCases(options: Options, suite: string): ModelCase[] {
  const suites: Record<string, KnownModel[]> = JSON.parse(
    readFileSync(dataFile(options, 'data/minizinc/suites.json'), 'utf8'),
  );
  return suites[suite].map((known) => {
    const [model, data] = known.files;
    return {
      ...known,
      name: data === undefined ? dirname(model) : `${dirname(model)}/${basename(data, extname(data))}`,
      files: known.files.map((file) => dataFile(options, 'data/minizinc', file)),
    };
  });
}

async function runCase(solver: FlatZincSolver, plan: ModelSuite, known: ModelCase, limit: number): Promise<Outcome> {
  const { fzn, ozn } = flatten(solver, known.files);
  const flags = plan.freeSearch && solver.flags.includes('-f') ? ['-f'] : [];
  const run = await solveFlatZinc(solver, [...flags, fzn], limit);
  const solution = modelSolution(ozn, run);
  const objective = solution === undefined ? undefined : splitObjective(solution).objective;
  const complete = run.status === 'optimal' || run.status === known.status;
  return {
    ...run,
    finished: complete,
    answer: objective ?? (run.status === 'unknown' ? undefined : run.status),
    work: run.statistics.get(plan.freeSearch ? 'failures' : 'nodes'),
    fault:
      contradiction(known, run.status, objective) ??
      (solution === undefined ? undefined : solutionFault(known.files, solution)),
  };
}

export interface ModelSuite {
  /** Its key in the MiniZinc data's suites.json. */
  readonly name: string;
  /** Otherwise every solver follows the model's search, and ours does not learn. */
  readonly freeSearch: boolean;
  peers(): readonly FlatZincSolver[];
}

/** Runs a suite of MiniZinc models and checks every answer. */
export async function raceModels(options: Options, plan: ModelSuite): Promise<void> {
  const contender = (solver: FlatZincSolver): Contender<ModelCase> => ({
    name: solver.name,
    run: (known) => runCase(solver, plan, known, options.timeLimit),
  });
  const ours = (side: Options): FlatZincSolver => {
    const solver = tautline(side);
    return plan.freeSearch ? solver : { ...solver, command: [...solver.command, '--no-learning'] };
  };
  await race(options, {
    cases: readCases(options, plan.name),
    ours: (side) => contender(ours(side)),
    peers: () => plan.peers().map(contender),
    scoring: byTime(plan.freeSearch ? 'conflicts' : 'nodes'),
  });
}
