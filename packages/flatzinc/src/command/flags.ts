import type { FlatZincOptions } from '../options';

export const USAGE = `Usage: fzn-tautline [options] FILE.fzn

Solves a FlatZinc model. A FILE of - is standard input.

  -a              all solutions; when optimising, each better one
  -i              each better solution, when optimising
  -n COUNT        stop after COUNT solutions of a satisfaction problem (0: all)
  -f              free search: the model's search annotations are only advice
  -t MS           wall time limit in milliseconds, loading included (0: none)
  -r SEED         random seed
  -p COUNT        number of threads
  -s              print statistics
  -v              print progress on standard error
  --no-learning   search depth first, with no clause learning
  -h, --help      print this text
  --version       print the version
`;

export class UsageError extends Error {}

export interface Flags {
  file?: string;
  isVerbose?: boolean;
  request?: 'help' | 'version';
  options: { -readonly [Key in keyof FlatZincOptions]: FlatZincOptions[Key] };
}

export function parseFlags(words: readonly string[]): Flags {
  const flags: Flags = { options: {} };
  const { options } = flags;
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '-a' || word === '--all-solutions') options.allSolutions = true;
    else if (word === '-i' || word === '--intermediate') options.intermediate = true;
    else if (word === '-f' || word === '--free-search') options.freeSearch = true;
    else if (word === '-s' || word === '--statistics') options.statistics = true;
    else if (word === '-v' || word === '--verbose') flags.isVerbose = true;
    else if (word === '--no-learning') options.learning = false;
    else if (word === '-n') options.solutionLimit = count(word, rest.shift()) || Number.POSITIVE_INFINITY;
    else if (word === '-t') options.timeLimitMs = count(word, rest.shift()) || undefined;
    else if (word === '-p') options.workers = count(word, rest.shift()) || undefined;
    else if (word === '-r') options.seed = seed(rest.shift());
    else if (word === '-h' || word === '--help') flags.request = 'help';
    else if (word === '--version') flags.request = 'version';
    else if (word.startsWith('-') && word !== '-') throw new UsageError(`unknown option ${word}`);
    else if (flags.file === undefined) flags.file = word;
    else throw new UsageError(`one file at a time, but got ${flags.file} and ${word}`);
  }
  return flags;
}

function count(flag: string, text = ''): number {
  if (!/^\d+$/.test(text)) throw new UsageError(`${flag} needs a whole number of 0 or more, not '${text}'`);
  return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
}

/** MiniZinc passes on any 64-bit seed. */
function seed(text = ''): number {
  if (!/^-?\d+$/.test(text)) throw new UsageError(`-r needs a whole number, not '${text}'`);
  return Number(BigInt.asUintN(32, BigInt(text)));
}
