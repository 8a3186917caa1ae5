import { getHeapStatistics } from 'node:v8';
import { FlatZincError, solveFlatZinc, withinMemory } from '@tautline/flatzinc';
import { InstanceError, type InstanceFormat, openInstance } from '@tautline/scheduling';
import { type Command, interruptible, UsageError } from './command';
import { nameOf, readInput } from './input';
import { kindOf, looksLikeJson } from './kind';
import { FORMATS, type Outcome, parseRequest, remainingMs, type SolveRequest } from './request';
import { isDocumentError, solveDocument } from './solve-document';
import { solveSchedule } from './solve-schedule';
import { printJson, printMessage, printText } from './terminal';

/** `tautline solve`. */
export const solve: Command = {
  usage:
    'FILE [--time-limit SECONDS] [--workers N] [--seed N] [--json] [--gantt OUT.svg] [--format NAME] [--instance N] [--module FILE]',
  help: `Solves a shop (OR-Library, .fjs, Taillard), a project (PSPLIB, Patterson, RCPSP/max), FlatZinc, or a JSON document.
"-" reads standard input. Progress goes to standard error. Ctrl-C stops and prints the best answer so far.
  --time-limit SECONDS  stop then, with the best answer so far
  --workers N           search on N threads (default: 1)
  --seed N              the same seed gives the same run
  --json                print one JSON object
  --gantt OUT.svg       write the schedule as a chart
  --format NAME         ${FORMATS.join(', ')}
                        (default: told from the content)
  --instance N          which to solve of a file that holds several instances, from 1
  --module FILE         a module that exports a JSON model's portable functions`,
  async run(args) {
    const request = parseRequest(args);
    const content = await readInput(request);
    const watch = { readHeap: getHeapStatistics, workers: request.workers, warn: printMessage };
    try {
      await interruptible((interrupt) =>
        withinMemory({ ...watch, signal: interrupt }, (signal) => solveContent(content, request, signal)),
      );
    } catch (error) {
      if (!(error instanceof InstanceError || error instanceof FlatZincError || isDocumentError(error))) throw error;
      const cause = error instanceof InstanceError ? inFlags(error.message) : error.message;
      throw new Error(`${nameOf(request.file)}: ${cause}`);
    }
  },
};

/** A reader's advice, with the flag in place of the option. */
function inFlags(message: string): string {
  return message.replace('name its format', 'give --format').replace('the option "instance"', '--instance N');
}

/** Files of these formats are much alike, so the user is told which was taken. */
const LOOKALIKES: readonly InstanceFormat[] = ['taillard', 'open-shop'];

function solveContent(content: Uint8Array, request: SolveRequest, signal: AbortSignal): Promise<Outcome> {
  const { file, format, instance } = request;
  const kind = kindOf(content, request);
  if (kind !== 'instance' && instance !== undefined) throw new UsageError('--instance needs a scheduling file');
  if (kind === 'document') return solveDocument(content, request, signal);
  if (kind === 'flatzinc' || format === 'flatzinc') return solveProgram(content, request, signal);
  let opened: ReturnType<typeof openInstance>;
  try {
    opened = openInstance(content, { format, fileName: file, instance });
  } catch (error) {
    // FlatZinc or JSON that is broken from its first word is still best explained by its own reader.
    if (!format && /\.fzn$/i.test(file)) return solveProgram(content, request, signal);
    if (!format && looksLikeJson(content, file)) return solveDocument(content, request, signal);
    if (/\.mzn$/i.test(file))
      throw new Error(`${file} is MiniZinc. Run: minizinc --solver "$(tautline minizinc-config)" ${file}`);
    throw error;
  }
  if (!format && LOOKALIKES.includes(opened.format)) printMessage(`Reading ${nameOf(file)} as ${opened.title}.`);
  return solveSchedule(opened.problem, request, signal);
}

async function solveProgram(content: Uint8Array, request: SolveRequest, signal: AbortSignal): Promise<Outcome> {
  if (request.gantt !== undefined) throw new UsageError('--gantt needs a scheduling file, and this one is FlatZinc');
  const result = await solveFlatZinc(content, {
    timeLimitMs: remainingMs(request),
    seed: request.seed,
    workers: request.workers,
    signal,
    freeSearch: true,
    write: request.json ? undefined : printText,
    log: printMessage,
    warn: printMessage,
  });
  const { status, objective = null, bound = null, stats, values = null } = result;
  if (request.json) printJson({ status, objective, bound, stats, values });
  return result;
}
