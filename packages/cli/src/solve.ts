import { FlatZincError, isFlatZinc, solveFlatZinc } from '@tautline/flatzinc';
import { InstanceError, readInstance } from '@tautline/scheduling';
import { type Command, interruptible, UsageError } from './command';
import { readInput } from './files';
import { FORMATS, parseRequest, remainingMs, type SolveRequest } from './request';
import { isDocument, isDocumentError, solveDocument } from './solve-document';
import { solveSchedule } from './solve-schedule';

/** `tautline solve`. */
export const solve: Command = {
  usage:
    'FILE [--time-limit SECONDS] [--workers N] [--seed N] [--json] [--gantt OUT.svg] [--format NAME] [--module FILE]',
  help: `Solves a job shop, a flexible job shop, a PSPLIB or Patterson project, FlatZinc, or a model or schedule as JSON.
"-" reads standard input. Progress goes to standard error. Ctrl-C stops and prints the best answer so far.
  --time-limit SECONDS  stop then, with the best answer so far
  --workers N           search on N threads (default: 1)
  --seed N              the same seed gives the same run
  --json                print one JSON object
  --gantt OUT.svg       write the schedule as a chart
  --format NAME         ${FORMATS.join(', ')} (default: told from the content)
  --module FILE         a module that exports a JSON model's portable functions`,
  async run(args) {
    const request = parseRequest(args);
    const content = await readInput(request.file);
    try {
      await interruptible((signal) => solveContent(content, request, signal));
    } catch (error) {
      if (!(error instanceof InstanceError || error instanceof FlatZincError || isDocumentError(error))) throw error;
      throw new Error(`${request.file === '-' ? 'standard input' : request.file}: ${error.message}`);
    }
  },
};

function solveContent(content: Uint8Array, request: SolveRequest, signal: AbortSignal): Promise<void> {
  const { file, format } = request;
  if (!format && isDocument(content)) return solveDocument(content, request, signal);
  if (format === 'flatzinc' || (!format && isFlatZinc(content))) return solveProgram(content, request, signal);
  let problem: ReturnType<typeof readInstance>;
  try {
    problem = readInstance(content, { format, fileName: file });
  } catch (error) {
    // FlatZinc that is broken from its first word is still best explained by its own reader.
    if (!format && /\.fzn$/i.test(file)) return solveProgram(content, request, signal);
    if (/\.mzn$/i.test(file))
      throw new Error(`${file} is MiniZinc. Run: minizinc --solver "$(tautline minizinc-config)" ${file}`);
    throw error;
  }
  return solveSchedule(problem, request, signal);
}

async function solveProgram(content: Uint8Array, request: SolveRequest, signal: AbortSignal): Promise<void> {
  if (request.gantt !== undefined) throw new UsageError('--gantt needs a scheduling file, and this one is FlatZinc');
  const result = await solveFlatZinc(content, {
    timeLimitMs: remainingMs(request),
    seed: request.seed,
    workers: request.workers,
    signal,
    freeSearch: true,
    write: request.json ? undefined : (text) => process.stdout.write(text),
    log: (line) => console.error(line),
    warn: (line) => console.error(line),
  });
  if (!request.json) return;
  const { status, objective = null, bound = null, stats, values = null } = result;
  console.log(JSON.stringify({ status, objective, bound, stats, values }));
}
