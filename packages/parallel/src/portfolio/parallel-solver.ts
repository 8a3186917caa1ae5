import { describeValue } from '@tautline/core';
import {
  checkOptions,
  checkSolveOptions,
  checkSolverOptions,
  Model,
  type SolveOptions,
  type SolveResult,
  type SolverOptions,
} from '@tautline/model';
import { EventEmitter } from 'eventemitter3';
import { checkCount } from '../options';
import { platformFor, type WorkerSource } from '../threads';
import { writeJob } from './job';
import { type ParallelEvents, Run } from './run';

export const MOST_WORKERS = 256;
/** Each worker holds a whole solver, and more than this many seldom pay for their memory. */
const MOST_BY_DEFAULT = 8;

/** The options of a `Solver`, and these. A `search` must name its orders, since functions cannot reach a worker. */
export interface ParallelOptions extends SolverOptions, WorkerSource {
  /** How many workers search. Unless given, one for each core, up to 8. */
  readonly workers?: number;
}

/**
 * Solves a model on worker threads in Node and on Web Workers in a browser. One worker keeps the search off this
 * thread. Several search in different ways, and share solutions, bounds and short clauses.
 */
export class ParallelSolver extends EventEmitter<ParallelEvents> {
  private readonly workers: number | undefined;
  private readonly source: WorkerSource;
  private readonly options: SolverOptions;
  private busy = false;

  constructor(
    private readonly model: Model,
    options: ParallelOptions = {},
  ) {
    super();
    if (!(model instanceof Model)) throw new TypeError(`ParallelSolver needs a Model, but got ${describeValue(model)}`);
    const known = ['workers', 'module', 'createWorker', 'seed', 'learning', 'search', 'freeSearch', 'restarts'];
    checkOptions(options, 'ParallelSolver', known);
    const { workers, module, createWorker, ...solverOptions } = options;
    this.workers = workers === undefined ? undefined : checkCount(workers, 'The number of workers', MOST_WORKERS);
    this.source = checkSource({ module, createWorker });
    this.options = checkSolverOptions(model, solverOptions);
  }

  /**
   * As `Solver.solve`, on the model as it is now. Each call starts its own workers and ends them before it returns.
   * They share a `conflictLimit` evenly. Leave the model unchanged until then.
   */
  async solve(options?: SolveOptions): Promise<SolveResult> {
    const began = performance.now();
    const limits = checkSolveOptions(this.model, options);
    if (this.busy) throw new Error('This solver is busy. Await its solve() before the next, or make another solver');
    this.busy = true;
    try {
      const platform = await platformFor(this.source);
      const workers = this.workers ?? Math.min(platform.cores, MOST_BY_DEFAULT);
      const writing = writeJob(this.model, this.options, limits, workers);
      return await new Run(this.model, limits, this, began).finish(platform, writing, workers);
    } finally {
      this.busy = false;
    }
  }
}

function checkSource({ module, createWorker }: WorkerSource): WorkerSource {
  if (module !== undefined && typeof module !== 'string' && !(module instanceof URL)) {
    throw new TypeError(`The option "module" must be a path or a URL, but is ${describeValue(module)}`);
  }
  if (createWorker !== undefined && typeof createWorker !== 'function') {
    throw new TypeError(`The option "createWorker" must be a function, but is ${describeValue(createWorker)}`);
  }
  return { module, createWorker };
}
