import { readFileSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import { minizincConfigPath } from '../config-path';
import { FlatZincError, printable } from '../error';
import { UNKNOWN } from '../output';
import { solveFlatZinc } from '../solve';
import { type Flags, parseFlags, USAGE, UsageError } from './flags';
import { readSource } from './input';
import { withinMemory } from './memory-watch';
import { StandardOutput } from './standard-output';

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'no permission to read it',
};

const report = (line: string): void => void process.stderr.write(`${printable(line)}\n`);

/** Runs `fzn-tautline` and returns its exit code: 1 for a bad file, 2 for bad options. */
export async function main(words: readonly string[], moduleUrl: string): Promise<number> {
  const output = new StandardOutput((error) => {
    // A reader that has seen enough, such as `head`, is no fault.
    if (error.code !== 'EPIPE') report(`fzn-tautline: cannot write the output: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? 0 : 1);
  });
  let file = '';
  try {
    const flags = parseFlags(words);
    if (flags.request === 'help') output.write(USAGE);
    else if (flags.request === 'version') output.write(`${readVersion(moduleUrl)}\n`);
    else if (flags.file === undefined) throw new UsageError('no FlatZinc file was given');
    else {
      file = flags.file;
      await solve(file, flags, output);
    }
    return 0;
  } catch (error) {
    report(`fzn-tautline: ${describe(error, file)}`);
    if (!(error instanceof UsageError)) return 1;
    report("Try 'fzn-tautline --help'.");
    return 2;
  } finally {
    output.flush();
  }
}

function readVersion(moduleUrl: string): string {
  return JSON.parse(readFileSync(minizincConfigPath(moduleUrl), 'utf8')).version;
}

async function solve(file: string, { options, isVerbose }: Flags, output: StandardOutput): Promise<void> {
  const interruption = new AbortController();
  // MiniZinc passes a terminal's Ctrl-C on, so a signal may come twice and must not kill the second time.
  process.on('SIGINT', () => interruption.abort());
  process.on('SIGTERM', () => interruption.abort());
  const { timeLimitMs } = options;
  const remainingMs = (): number | undefined => timeLimitMs && Math.max(0, timeLimitMs - 1000 * process.uptime());
  const source = await readSource(file, interruption.signal, remainingMs());
  if (source === undefined) return output.write(UNKNOWN);
  const warn = (line: string): void => report(`Warning: ${line}`);
  const watch = { readHeap: getHeapStatistics, workers: options.workers, signal: interruption.signal, warn };
  await withinMemory(watch, (signal) =>
    solveFlatZinc(source, {
      ...options,
      timeLimitMs: remainingMs(),
      signal,
      write: (text) => output.write(text),
      log: isVerbose ? (line) => report(`% ${line}`) : undefined,
      warn,
    }),
  );
}

function describe(error: unknown, file: string): string {
  if (error instanceof UsageError) return error.message;
  if (error instanceof FlatZincError) return `${file}: ${error.message}`;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return `${file}: ${FILE_ERRORS[code] ?? message}`;
}
