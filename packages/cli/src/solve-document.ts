import { DocumentError, excerpt, MODEL_FORMAT, parseDocument } from '@tautline/model';
import type { Solving } from '@tautline/parallel';
import { decodeText, readScheduleDocument, SCHEDULE_FORMAT } from '@tautline/scheduling';
import { UsageError } from './command';
import { libraryFor } from './library';
import { requireRoomForModel, requireRoomForText, roomForDocument } from './memory';
import { formatGap, Progress } from './progress';
import { type Outcome, remainingMs, type SolveRequest } from './request';
import { solveSchedule } from './solve-schedule';
import { printJson, printLines } from './terminal';

const LONGEST_NAME = 1000;

/** It goes by the name, since the error may come from the package's copy of the class. */
export function isDocumentError(error: unknown): error is DocumentError {
  return error instanceof Error && error.name === 'DocumentError';
}

/** Solves a stored model or schedule, and prints the result. */
export function solveDocument(content: Uint8Array, request: SolveRequest, signal: AbortSignal): Promise<Outcome> {
  requireRoomForText(content);
  const document = parseDocument(decodeText(content), roomForDocument());
  const format = (document as { format?: unknown } | null)?.format;
  if (format === SCHEDULE_FORMAT) return solveSchedule(readScheduleDocument(document), request, signal);
  if (format === MODEL_FORMAT) return solveModel(document, request, signal);
  throw new DocumentError('format', `expected "${MODEL_FORMAT}" or "${SCHEDULE_FORMAT}"`);
}

async function solveModel(document: unknown, request: SolveRequest, signal: AbortSignal): Promise<Outcome> {
  if (request.gantt !== undefined) throw new UsageError('--gantt needs a scheduling file, and this one is a model');
  requireRoomForModel(document);
  const { seed, workers, module } = request;
  const { fromDocument, Solver, ParallelSolver, definitions } = await libraryFor(module);
  const model = fromDocument(document, { definitions });
  const solver: Solving =
    workers === undefined ? new Solver(model, { seed }) : new ParallelSolver(model, { seed, workers, module });
  const progress = new Progress();
  solver.on('solution', ({ objective }) => progress.update({ best: objective }));
  solver.on('bound', (bound) => progress.update({ bound }));
  const { status, solution, objective, bound, stats } = await solver.solve({
    timeLimitMs: remainingMs(request),
    signal,
  });
  progress.update({ best: objective, bound });
  progress.finish();

  const values = solution?.value(model.variables);
  if (request.json) {
    printJson({ status, objective: objective ?? null, bound: bound ?? null, stats, values: values ?? null });
    return { status };
  }
  const lines = values?.map((value, i) => `${excerpt(model.variables[i].name, LONGEST_NAME)} = ${value}`) ?? [];
  const best = objective === undefined ? '' : `: objective ${objective}`;
  const gap = best !== '' && status !== 'optimal' ? `, bound ${bound ?? '-'}, gap ${formatGap(objective, bound)}` : '';
  printLines([...lines, `${status}${best}${gap}`]);
  return { status };
}
