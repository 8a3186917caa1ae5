import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { builtPackage, builtProgram } from '../build';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { Figures, MeasurementName } from '../programs/embedding';
import { startTable } from '../table';

/** What is measured, its figure, and the most that it should be. */
type Row = readonly [what: string, figure: number, target?: number];

const LONGEST_LABEL = 72;
const SUDOKU_RUNS = 5;
const PATIENCE_SECONDS = 120;

async function take(name: MeasurementName, size: number, seconds = PATIENCE_SECONDS): Promise<Figures> {
  const [node, program] = builtProgram('embedding');
  return (await measureJson<Figures>([node, '--expose-gc', program, name, `${size}`], seconds)).printed;
}

function bundle(): Row[] {
  const { outputFiles } = buildSync({
    stdin: { contents: "export { allDifferent, Model, Solver } from 'tautline';", resolveDir: builtPackage() },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  return [
    ['Model, Solver and allDifferent for a browser, kB gzipped', gzipSync(outputFiles[0].contents).length / 1000, 70],
  ];
}

async function sudoku(): Promise<Row[]> {
  const runs: Figures[] = [];
  while (runs.length < SUDOKU_RUNS) {
    runs.push((await measureJson<Figures>(builtProgram('first-sudoku'), PATIENCE_SECONDS)).printed);
  }
  const median = runs.sort((a, b) => a.total - b.total)[SUDOKU_RUNS >> 1];
  return [
    ['import to the solution of a hard sudoku, ms', median.total, 100],
    ['of which the import, ms', median.import],
  ];
}

async function cycles(name: MeasurementName, added: string): Promise<Row[]> {
  const { each, growth } = await take(name, 100_000);
  return [
    [`push, add ${added}, propagate, pop on 10 000 variables, ms`, each, 1],
    ['memory gained in the second half of 100 000 such cycles, MB', growth],
  ];
}

async function scale(): Promise<Row[]> {
  const small = await take('build', 100_000);
  const large = await take('build', 1_000_000);
  return [
    ['100 000 variables and constraints built and propagated, ms', small.total, 1000],
    ['1 000 000 of each, as a multiple of that', large.total / small.total, 15],
  ];
}

async function search({ timeLimit }: Options): Promise<Row[]> {
  const { early, late } = await take('search', timeLimit, timeLimit + PATIENCE_SECONDS);
  return [
    [`most memory in the first half of ${timeLimit} s of search, MB`, early],
    ['in the second half, MB', late],
  ];
}

async function stops(name: MeasurementName, size: number, call: string): Promise<Row[]> {
  const { gap, overshoot } = await take(name, size);
  return [
    [`${call}: worst overshoot of a stop, ms`, overshoot, 50],
    ['longest wait for the event loop, ms', gap],
  ];
}

const CASES: Readonly<Record<string, (options: Options) => Row[] | Promise<Row[]>>> = {
  bundle,
  sudoku,
  'cycles-bound': () => cycles('narrow', 'a bound'),
  'cycles-helpers': () => cycles('extend', 'a product and values'),
  'cycles-variable': () => cycles('declare', 'a new variable'),
  scale,
  search,
  conflict: async () => [['conflict() among 10 000 constraints, ms', (await take('conflict', 10_000)).total]],
  'stops-large': () => stops('stopRibbon', 100_000, 'solve() on 100 000 variables'),
  'stops-dense': () => stops('stopRuler', 60, 'solve() on a ruler of 60 marks'),
  'stops-conflict': () => stops('stopConflict', 100_000, 'conflict() on 100 000 variables'),
};

/** The long search lasts for the time limit: `--only search --time-limit 300` runs it for five minutes. */
export async function run(options: Options): Promise<void> {
  if (!options.runOurs) return;
  const printRow = startTable(['measurement', 'figure', 'target', 'met'], [' '.repeat(LONGEST_LABEL)]);
  for (const [name, measureCase] of Object.entries(CASES)) {
    if (!options.only.test(name)) continue;
    for (const [what, figure, target] of await measureCase(options)) {
      printRow([what, figure, target, target === undefined ? undefined : figure <= target ? 'yes' : 'no']);
    }
  }
}
