import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import { builtProgram } from '../build';
import { scratchFile } from '../files';
import { RELAXATIONS } from '../lp/generate';
import { record } from '../lp/script';
import { ourSolver } from '../lp/solvers';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { LpAnswer } from '../programs/lp';
import { reportFault } from '../race';
import { startTable } from '../table';

const RE_SOLVES = 100;
const PARTS = ['root', 'dives'] as const;

export async function run({ runOurs, runPeers, only, timeLimit }: Options): Promise<void> {
  const program = builtProgram('lp', scratchFile('.'));
  const highs = pathToFileURL(createRequire(import.meta.url).resolve('highs')).href;
  const cases = Object.keys(RELAXATIONS).filter((name) => only.test(name));
  console.log(`CPU time with warm code: the root, then ${RE_SOLVES} re-solves. A ratio is our time over HiGHS's.\n`);
  const beside = ['HiGHS, ms', 'ratio', 'pivots', 'HiGHS'];
  const printRow = startTable(
    ['case', 'rows', 'columns', 'root, ms', ...beside, 're-solves, ms', ...beside, 'ns a tick'],
    cases,
  );
  const logarithms = [0, 0];
  for (const name of cases) {
    const relaxation = RELAXATIONS[name]();
    const file = scratchFile('lp-script');
    writeFileSync(file, serialize(record(relaxation, ourSolver(relaxation), RE_SOLVES)));
    // Each in a process of its own: once WebAssembly's memory has grown, V8 checks every typed array for detachment.
    const replayed = async (...peer: string[]): Promise<LpAnswer> =>
      (await measureJson<LpAnswer>([...program, name, file, ...peer], timeLimit)).printed;
    const ours = runOurs ? await replayed() : undefined;
    const theirs = runPeers ? await replayed(highs) : undefined;
    const cells = PARTS.flatMap((part, k) => {
      const [our, their] = [ours?.[part], theirs?.[part]];
      if (our?.disagreements || their?.disagreements) reportFault(`${name}: the optima differ in the ${part}`);
      const ratio = our && their ? our.cpuMs / their.cpuMs : NaN;
      logarithms[k] += Math.log(ratio);
      return [our?.cpuMs, their?.cpuMs, ratio, our?.pivots, their?.pivots];
    });
    const tick = ours && (1e6 * (ours.root.cpuMs + ours.dives.cpuMs)) / (ours.root.ticks + ours.dives.ticks);
    printRow([name, relaxation.rows.length, relaxation.columns.length, ...cells, tick]);
  }
  const [root, dives] = logarithms.map((sum) => Math.exp(sum / cases.length));
  if (!Number.isNaN(root)) console.log(`\nMean ratios: root ${root.toFixed(2)}, re-solves ${dives.toFixed(2)}.`);
}
