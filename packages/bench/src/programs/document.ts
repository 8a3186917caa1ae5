// Solves a model or schedule document through the public API, and prints the answer.
// usage: node document.mjs REQUEST, which is a DocumentRequest as JSON
import { fromDocument, type ModelDocument, Solver } from 'tautline';
import type { ScheduleDocument } from 'tautline/scheduling';
import type { DocumentAnswer } from '../documents/answer';
import { EXTRAS, type ExtraName } from '../documents/extras';
import { readDocument } from '../documents/read';

export interface DocumentRequest {
  readonly file: string;
  readonly extra?: ExtraName;
  readonly timeLimit: number;
  readonly workers: number;
  readonly seed?: number;
}

/** The part of the work that is timed. */
type Solve = (onSolution: () => void) => Promise<Omit<DocumentAnswer, 'seconds' | 'first'>>;

const { file, extra, timeLimit, workers, seed }: DocumentRequest = JSON.parse(process.argv[2]);
const timeLimitMs = timeLimit * 1000;

async function prepareModel(document: ModelDocument): Promise<Solve> {
  const model = fromDocument(document);
  const solver: Pick<Solver, 'solve'> & { on(event: 'solution', listener: () => void): unknown } =
    workers === 1
      ? new Solver(model, { seed })
      : new (await import('tautline/parallel')).ParallelSolver(model, { seed, workers });
  return async (onSolution) => {
    solver.on('solution', onSolution);
    const { status, objective, bound, solution } = await solver.solve({ timeLimitMs });
    return { status, objective, bound, values: solution?.value(model.variables) };
  };
}

async function prepareSchedule(document: ScheduleDocument): Promise<Solve> {
  const schedule = (await import('tautline/scheduling')).Schedule.fromDocument(document);
  if (extra !== undefined) EXTRAS[extra].add(schedule);
  return async (onSchedule) => {
    const options = { timeLimitMs, seed, onSchedule, workers: workers === 1 ? undefined : workers };
    const { status, objective, bound, tasks } = await schedule.solve(options);
    return { status, objective, bound, tasks };
  };
}

const stored = readDocument(file);
const solve = await (stored.format === 'tautline-model' ? prepareModel(stored) : prepareSchedule(stored));
const began = performance.now();
const elapsed = (): number => (performance.now() - began) / 1000;
let first: number | undefined;
const result = await solve(() => {
  first ??= elapsed();
});
const answer: DocumentAnswer = { ...result, first, seconds: elapsed() };
console.log(JSON.stringify(answer));
