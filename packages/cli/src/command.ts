import { type ParseArgsConfig, parseArgs } from 'node:util';

/** A subcommand of `tautline`. */
export interface Command {
  /** Its arguments, as the help shows them. */
  readonly usage: string;
  /** What it does, and its options. */
  readonly help: string;
  run(args: string[]): Promise<void>;
}

/** A slip in the command line. */
export class UsageError extends Error {}

/** Node's `parseArgs`, with its complaints as usage errors. */
export function parseArguments<Config extends ParseArgsConfig>(config: Config): ReturnType<typeof parseArgs<Config>> {
  try {
    return parseArgs(config);
  } catch (error) {
    throw new UsageError(messageOf(error).split(/\.\s/)[0]);
  }
}

/** The value of a numeric option, if it was given. `expected` says in words what `accepts` tests. */
export function numberOption(
  name: string,
  value: string | undefined,
  expected: string,
  accepts: (value: number) => boolean,
): number | undefined {
  if (value === undefined) return undefined;
  if (value.trim() === '' || !accepts(Number(value)))
    throw new UsageError(`--${name} takes ${expected}, not "${value}"`);
  return Number(value);
}

/** What a thrown value has to say. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second one ends the process as usual. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
  }
}
