import { statSync, writeFileSync } from 'node:fs';
import { builtCommand } from '../build';
import { scratchFile } from '../files';
import { generateFlatZinc } from '../minizinc/generate';
import { solveFlatZinc } from '../minizinc/run';
import type { Options } from '../options';
import type { Contender } from '../outcome';
import { race } from '../race';
import { byTime } from '../scoring';

/** The smaller size shows whether the time is linear. */
const MEGABYTES = [5, 50];

interface GeneratedFile {
  readonly name: string;
  readonly path: string;
}

function reader(name: string, command: readonly string[], timeLimit: number): Contender<GeneratedFile> {
  return {
    name,
    async run({ path }) {
      const run = await solveFlatZinc({ command, flags: ['-s', '-t'] }, [path], timeLimit);
      const right = run.status === 'unknown' || /^x = array1d\(1\.\.\d+, ?\[[0, ]+\]\);$/m.test(run.last ?? '');
      return {
        ...run,
        finished: run.last !== undefined,
        answer: run.last === undefined ? undefined : 'sat',
        work: run.statistics.get('nodes'),
        fault: right ? undefined : 'does not give the only solution',
      };
    },
  };
}

export async function run(options: Options): Promise<void> {
  const cases = MEGABYTES.map((megabytes): GeneratedFile => {
    const path = scratchFile(`${megabytes}.fzn`);
    writeFileSync(path, generateFlatZinc(megabytes * 1e6));
    return { name: `${Math.round(statSync(path).size / 1e6)} MB`, path };
  });
  await race(options, {
    cases,
    ours: ({ build }) => reader('Tautline', builtCommand('fzn-tautline', build), options.timeLimit),
    peers: () => [reader('Gecode', ['fzn-gecode'], options.timeLimit)],
    scoring: byTime('nodes'),
  });
}
