import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { builtPackage, builtProgram } from '../build';
import { measureJson } from '../measure';
import type { Options } from '../options';
import { SHAPES } from '../programs/configurators';
import type { Figures, MeasurementName } from '../programs/embedding';
import { buildsOf } from '../race';
import { startTable } from '../table';

/** What is measured, its figure, and the most that it should be. */
type Row = readonly [what: string, figure: number, target?: number];

const LONGEST_LABEL = 74;
const SUDOKU_RUNS = 5;
const PATIENCE_SECONDS = 120;

async function take(folder: string, name: MeasurementName, size: number, seconds = PATIENCE_SECONDS): Promise<Figures> {
  const [node, program] = builtProgram('embedding', folder);
  return (await measureJson<Figures>([node, '--expose-gc', program, name, `${size}`], seconds)).printed;
}

function bundle(folder: string): Row[] {
  const { outputFiles } = buildSync({
    stdin: { contents: "export { allDifferent, Model, Solver } from 'tautline';", resolveDir: folder },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  return [
    ['Model, Solver and allDifferent for a browser, kB gzipped', gzipSync(outputFiles[0].contents).length / 1000, 130],
  ];
}

async function sudoku(folder: string): Promise<Row[]> {
  const runs: Figures[] = [];
  while (runs.length < SUDOKU_RUNS) {
    runs.push((await measureJson<Figures>(builtProgram('first-sudoku', folder), PATIENCE_SECONDS)).printed);
  }
  const median = runs.sort((a, b) => a.total - b.total)[SUDOKU_RUNS >> 1];
  return [
    ['import to the solution of a hard sudoku, ms', median.total, 100],
    ['of which the import, ms', median.import],
  ];
}

async function cycles(folder: string, name: MeasurementName, added: string): Promise<Row[]> {
  const { each, growth } = await take(folder, name, 100_000);
  return [
    [`push, add ${added}, propagate, pop on 10 000 variables, ms`, each, 0.1],
    ['memory gained in the second half of 100 000 such cycles, MB', growth],
  ];
}

async function scale(folder: string): Promise<Row[]> {
  const small = await take(folder, 'build', 100_000);
  const large = await take(folder, 'build', 1_000_000);
  return [
    ['100 000 variables and constraints built and propagated, ms', small.total, 1000],
    ['1 000 000 of each, as a multiple of that', large.total / small.total, 15],
  ];
}

async function search(folder: string, { timeLimit }: Options): Promise<Row[]> {
  const { early, late } = await take(folder, 'search', timeLimit, timeLimit + PATIENCE_SECONDS);
  return [
    [`most memory in the first half of ${timeLimit} s of search, MB`, early],
    ['in the second half, MB', late],
  ];
}

async function stops(folder: string, name: MeasurementName, size: number, call: string): Promise<Row[]> {
  const { gap, overshoot } = await take(folder, name, size);
  return [
    [`${call}: worst overshoot of a stop, ms`, overshoot, 50],
    ['longest wait for the event loop, ms', gap],
  ];
}

async function configurators(folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [place, shape] of Object.keys(SHAPES).entries()) {
    const { cold, first, median, worst } = await take(folder, 'clicks', place);
    rows.push(
      [`viable() on 40 options, 120 rules and a budget, ${shape}: median click, ms`, median, 50],
      ['worst of 150 clicks, ms', worst, 50],
      ['first call of a process, with compiling, ms', cold],
      ['worst first call of four more solvers, ms', first],
    );
  }
  return rows;
}

/** Each measures the built package in a folder. */
const CASES: Readonly<Record<string, (folder: string, options: Options) => Row[] | Promise<Row[]>>> = {
  bundle,
  sudoku,
  'cycles-bound': (folder) => cycles(folder, 'narrow', 'a bound'),
  'cycles-helpers': (folder) => cycles(folder, 'extend', 'a product and values'),
  'cycles-variable': (folder) => cycles(folder, 'declare', 'a new variable'),
  scale,
  search,
  conflict: async (folder) => [
    ['conflict() among 10 000 constraints, ms', (await take(folder, 'conflict', 10_000)).total],
  ],
  configurators,
  'stops-large': (folder) => stops(folder, 'stopRibbon', 100_000, 'solve() on 100 000 variables'),
  'stops-dense': (folder) => stops(folder, 'stopRuler', 60, 'solve() on a ruler of 60 marks'),
  'stops-conflict': (folder) => stops(folder, 'stopConflict', 100_000, 'conflict() on 100 000 variables'),
};

/** The long search lasts for the time limit: `--only search --time-limit 300` runs it for five minutes. */
export async function run(options: Options): Promise<void> {
  const builds = buildsOf(options);
  if (builds.length === 0) return;
  const compared = builds.length > 1;
  const printRow = startTable(
    ['measurement', builds[0].name, 'target', 'met', ...(compared ? [builds[1].name, 'ratio'] : [])],
    [' '.repeat(LONGEST_LABEL)],
  );
  for (const [name, measureCase] of Object.entries(CASES)) {
    if (!options.only.test(name)) continue;
    const rows: Row[][] = [];
    for (const { dist } of builds) rows.push(await measureCase(builtPackage(dist), options));
    for (const [i, [what, figure, target]] of rows[0].entries()) {
      const met = target === undefined ? undefined : figure <= target ? 'yes' : 'no';
      const before = compared ? rows[1][i][1] : NaN;
      printRow([what, figure, target, met, before, before > 0 && figure > 0 ? figure / before : undefined]);
    }
  }
}
