// The worker's side of a solve.
import { type Constraint, Definitions, DocumentReader, printable, Solver } from '@tautline/model';
import type { Exchange, Message } from '@tautline/search';
import { messageOf } from '../runtime';
import type { Job, Order, Report } from './protocol';

/** Keeps the workers of neighbouring seeds apart. */
const SEED_STRIDE = 1_000_003;

/** A worker's line to the thread that started it. */
export interface Port {
  postMessage(report: Report): void;
  addEventListener(type: 'message', listener: (event: { readonly data: Order }) => void): void;
}

/**
 * Makes the worker that calls it a worker of `ParallelSolver`. `definitions` is a module, or any object, that holds the
 * model's `portable` functions. Call it as the worker loads, before any `await`. On Node, also pass `parentPort`.
 */
export function serveWorker(definitions?: object, parentPort?: { postMessage(message: unknown): void } | null): void {
  if (!parentPort && !('importScripts' in globalThis)) {
    throw new Error(
      'serveWorker() belongs in a Web Worker, or in a worker thread with its parentPort as the second argument. ' +
        'On Node, the option "module" of ParallelSolver is simpler',
    );
  }
  serve((parentPort ?? globalThis) as Port, async () => definitions);
}

export function serve(port: Port, loadDefinitions: () => Promise<object | undefined>): void {
  const inbox: Message[] = [];
  const outbox: Message[] = [];
  const stop = new AbortController();
  // Messages wait for the end of the search's slice, by when it has reported its solution. So whatever the other
  // workers come to rest on, the main thread holds it, even if this worker dies.
  const send = (message: Message): void => {
    if (outbox.push(structuredClone(message)) > 1) return;
    queueMicrotask(() => {
      for (const message of outbox.splice(0)) port.postMessage({ kind: 'share', message });
    });
  };
  const start = async (job: Job, variant: number): Promise<void> => {
    const exchange: Exchange = { variant, send, receive: () => inbox.splice(0) };
    try {
      const definitions = new Definitions(await loadDefinitions());
      await work(port, job, new DocumentReader(JSON.parse(job.document), definitions), exchange, stop.signal);
    } catch (error) {
      port.postMessage({ kind: 'error', error: cloneable(error) });
    }
  };
  port.addEventListener('message', ({ data: order }) => {
    if (order.kind === 'start') void start(order.job, order.variant);
    else if (order.kind === 'share') inbox.push(order.message);
    else stop.abort();
  });
}

async function work(
  port: Port,
  job: Job,
  reader: DocumentReader,
  exchange: Exchange,
  signal: AbortSignal,
): Promise<void> {
  const { model } = reader;
  // This model serves one call, so its assumptions may as well be constraints, on which shared clauses can rest.
  for (const assumption of job.assumptions) model.add(reader.resolve(assumption, 'assumptions') as Constraint);
  const search = job.search?.map((phase) => ({
    ...phase,
    variables: phase.variables.map((variable) => reader.resolve(variable, 'search')),
  }));
  const seed = exchange.variant === 0 ? job.options.seed : (job.options.seed ?? 0) ^ (exchange.variant * SEED_STRIDE);
  const solver = new Solver(model, { ...job.options, seed, search, exchange });
  solver.on('solution', ({ values }) => port.postMessage({ kind: 'solution', values }));
  solver.on('bound', (bound) => port.postMessage({ kind: 'bound', bound }));
  solver.on('progress', ({ stats }) => port.postMessage({ kind: 'progress', stats }));
  const { solution, ...result } = await solver.solve({ ...job.limits, signal });
  port.postMessage({ kind: 'done', result, values: solution?.values });
}

/** Cloning keeps an error's built-in class, message and stack, but also control characters, and fails on a function. */
function cloneable(error: unknown): unknown {
  const message = printable(messageOf(error));
  try {
    if (message === messageOf(error)) return structuredClone(error);
  } catch {
    // The message alone will do.
  }
  return new Error(message);
}
