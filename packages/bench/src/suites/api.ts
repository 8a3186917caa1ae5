import { writeFileSync } from 'node:fs';
import { builtPackage, builtProgram } from '../build';
import { scratchFile } from '../files';
import { type Measurement, measureJson } from '../measure';
import { flatten } from '../minizinc/flatten';
import { solveFlatZinc } from '../minizinc/run';
import { gecode } from '../minizinc/solvers';
import type { Options } from '../options';
import type { Contender, Outcome } from '../outcome';
import type { PuzzleAnswer } from '../programs/puzzles';
import { race } from '../race';
import { byTime } from '../scoring';

interface Puzzle {
  readonly name: 'queens' | 'golomb';
  readonly size: number;
  /** The number of solutions, or the least length. */
  readonly expected: number;
  /** The model of programs/puzzles.ts, with the search that a Gecode user would write. */
  readonly miniZinc: string;
}

const PUZZLES: readonly Puzzle[] = [
  {
    name: 'queens',
    size: 12,
    expected: 14_200,
    miniZinc: `
      array[1..n] of var 0..n - 1: q;
      constraint all_different(q);
      constraint all_different(i in 1..n)(q[i] + i);
      constraint all_different(i in 1..n)(q[i] - i);
      solve :: int_search(q, first_fail, indomain_min) satisfy;`,
  },
  {
    name: 'golomb',
    size: 10,
    expected: 55,
    miniZinc: `
      array[1..n] of var 0..n * n: mark;
      array[int] of var 0..n * n: distance = [mark[j] - mark[i] | i in 1..n, j in i + 1..n];
      constraint mark[1] = 0;
      constraint forall(i in 2..n)(mark[i - 1] < mark[i]);
      constraint all_different(distance);
      constraint distance[1] < distance[length(distance)];
      solve :: int_search(mark, input_order, indomain_min) minimize mark[n];`,
  },
];

function judge(run: Measurement, { finished, value, conflicts }: PuzzleAnswer, { expected }: Puzzle): Outcome {
  const fault = finished && value !== expected ? `answers ${value}, not ${expected}` : undefined;
  return { ...run, finished, answer: value, work: conflicts, fault };
}

function ours({ timeLimit, build }: Options): Contender<Puzzle> {
  const program = builtProgram('puzzles', builtPackage(build));
  return {
    name: 'Tautline',
    async run(puzzle) {
      const run = await measureJson<PuzzleAnswer>(
        [...program, puzzle.name, `${puzzle.size}`, `${timeLimit}`],
        timeLimit,
      );
      return judge(run, run.printed, puzzle);
    },
  };
}

function peer(options: Options): Contender<Puzzle> {
  const solver = gecode(options);
  return {
    name: solver.name,
    async run(puzzle) {
      const file = scratchFile(`${puzzle.name}.mzn`);
      writeFileSync(file, `include "globals.mzn";\nint: n = ${puzzle.size};${puzzle.miniZinc}\n`);
      const counting = puzzle.name === 'queens';
      const run = await solveFlatZinc(
        solver,
        [...(counting ? ['-a'] : []), flatten(solver, [file]).fzn],
        options.timeLimit,
      );
      const value = counting ? run.solutions : Number(/^mark = .*\b(\d+)\]\);$/m.exec(run.last ?? '')?.[1]);
      const conflicts = run.statistics.get('failures');
      return judge(run, { finished: run.status === 'optimal', value, conflicts }, puzzle);
    },
  };
}

export async function run(options: Options): Promise<void> {
  await race(options, { cases: PUZZLES, ours, peers: () => [peer(options)], scoring: byTime('conflicts') });
}
