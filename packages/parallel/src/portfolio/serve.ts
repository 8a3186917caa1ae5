// The worker's side of a solve.
import { type Constraint, Definitions, DocumentReader, Solver } from '@tautline/model';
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
 * Makes the Web Worker that calls it a worker of `ParallelSolver`. `definitions` is a module, or any object, that holds
 * the model's `portable` functions. Call it as the worker loads, before any `await`.
 */
export function serveWorker(definitions?: object): void {
  if (!('importScripts' in globalThis)) {
    throw new Error('serveWorker() belongs in a Web Worker. On Node, give ParallelSolver the option "module"');
  }
  serve(globalThis as unknown as Port, async () => definitions);
}

export function serve(port: Port, loadDefinitions: () => Promise<object | undefined>): void {
  const inbox: Message[] = [];
  const stop = new AbortController();
  const start = async (job: Job, variant: number): Promise<void> => {
    const exchange: Exchange = {
      variant,
      send: (message) => port.postMessage({ kind: 'share', message }),
      receive: () => inbox.splice(0),
    };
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

/** Cloning keeps an error's built-in class, message and stack, but fails if its cause holds a function. */
function cloneable(error: unknown): unknown {
  try {
    return structuredClone(error);
  } catch {
    return new Error(messageOf(error));
  }
}
