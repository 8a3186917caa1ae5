// Replays a recorded search on one solver, and prints the fastest of a few runs.
// Usage: lp.mjs CASE SCRIPT_FILE [URL_OF_HIGHS]
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import type { Highs } from 'highs';
import { RELAXATIONS } from '../lp/generate';
import { type Replay, replay, type Script } from '../lp/script';
import { highsSolver, ourSolver } from '../lp/solvers';

export type LpAnswer = Record<keyof Script, Replay>;

/** Runs go on for this much CPU time, so that the fastest has its code compiled. */
const WARM_UP_MS = 1500;
const MOST_RUNS = 30;

const [name, file, highsUrl] = process.argv.slice(2);
const relaxation = RELAXATIONS[name]();
const script: Script = deserialize(readFileSync(file));
const highs: Highs | undefined = highsUrl ? await (await import(highsUrl)).default() : undefined;
const runs: LpAnswer[] = [];
for (let spent = 0; runs.length < 2 || (spent < WARM_UP_MS && runs.length < MOST_RUNS); ) {
  const solver = highs ? highsSolver(highs, relaxation) : ourSolver(relaxation);
  const run = { root: replay(solver, script.root), dives: replay(solver, script.dives) };
  runs.push(run);
  spent += run.root.cpuMs + run.dives.cpuMs;
}
const fastest = (part: keyof Script): Replay => runs.map((run) => run[part]).sort((a, b) => a.cpuMs - b.cpuMs)[0];
console.log(JSON.stringify({ root: fastest('root'), dives: fastest('dives') }));
