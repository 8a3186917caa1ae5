import { builtPackage, builtProgram } from '../build';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { SpellingAnswer } from '../programs/spellings';
import { startTable } from '../table';

/** The limit is on CPU time, which a busy machine hands out more slowly. */
const PATIENCE = 10;

export async function run({ build, only, timeLimit }: Options): Promise<void> {
  const program = builtProgram('spellings', builtPackage(build));
  const names = (await measureJson<string[]>(program, timeLimit)).printed.filter((name) => only.test(name));
  const printRow = startTable(['Model', 'Status', 'Objective', 'Bound', 'CPU s'], names);
  for (const name of names) {
    const { printed } = await measureJson<SpellingAnswer>([...program, name, String(timeLimit)], PATIENCE * timeLimit);
    printRow([name, printed.status, printed.objective, printed.bound, printed.seconds]);
  }
}
