import {
  Journal,
  type Model,
  type Progress,
  Question,
  type Solution,
  type SolveResult,
  type StopReason,
} from '@tautline/model';
import { EventEmitter } from 'eventemitter3';
import { pause } from '../runtime';
import { Standing } from '../standing';
import { Board, type BoardState, POLL_MS, type Request } from './board';
import type { Connection } from './connection';
import { sumOf, type Tally } from './jobs';
import type { ClusterJob } from './processor';

/** The state of a submission. Its statistics cover the subproblems that are finished. */
export interface ClusterProgress extends Progress {
  /** How many subproblems there are: 0 until the model has been split. */
  readonly subproblems: number;
  /** How many of them are finished. */
  readonly finished: number;
}

/** The answer to a submission. */
export interface ClusterResult extends SolveResult {
  /** With `countSolutions`, the number of solutions: all of them if `stopReason` is 'complete'. */
  readonly count: number | undefined;
}

/** The events of a `Submission`. They come while its `result()` is awaited. */
export interface SubmissionEvents {
  /** A better solution. Of those that come within a tenth of a second, only the last is seen. */
  solution: [solution: Solution];
  /** A tighter proven bound on the objective. */
  bound: [bound: number];
  /** A subproblem has been finished, or the model has been split. */
  progress: [progress: ClusterProgress];
}

/** A model that has been handed to a cluster. It is solved whether or not anyone follows it. */
export class Submission extends EventEmitter<SubmissionEvents> {
  readonly #connection: Connection;
  readonly #request: Request;
  readonly #board: Board;
  readonly #standing: Standing;
  readonly #question: Question;
  #counts = { subproblems: 0, finished: 0 };
  #tally = sumOf([]);
  #result: Promise<ClusterResult> | undefined;

  /** @internal */
  constructor(
    /** What `Cluster.find` finds it by, in any process. */
    readonly id: string,
    /** The model that its solutions belong to. */
    readonly model: Model,
    connection: Connection,
    request: Request,
  ) {
    super();
    this.#connection = connection;
    this.#request = request;
    this.#board = new Board(connection, id);
    this.#question = new Question(new Journal(model), []);
    this.#standing = new Standing(model);
  }

  /** Waits for the answer. If this fails because Redis is away, the work goes on, and it can be called again. */
  result(): Promise<ClusterResult> {
    this.#result ??= this.#follow().catch((error) => {
      this.#result = undefined;
      throw error;
    });
    return this.#result;
  }

  /** Stops the work. The result is then the best solution so far. */
  async cancel(): Promise<void> {
    await this.#connection.use(() => this.#board.setOnce('stop', 'aborted'));
  }

  /** Stops the work, and deletes the model and its result from Redis. Otherwise they are kept for a week. */
  async remove(): Promise<void> {
    await this.#connection.use(async () => {
      await this.#board.remove();
      await this.#connection.queue.remove(this.id, { removeChildren: true });
    });
  }

  async #follow(): Promise<ClusterResult> {
    for (;;) {
      const result = await this.#connection.use(() => this.#look());
      if (result !== undefined) return result;
      await pause(POLL_MS);
    }
  }

  async #look(): Promise<ClusterResult | undefined> {
    // The job is read first: once it has finished, the board holds all that was found.
    const job: ClusterJob | undefined = await this.#connection.queue.getJob(this.id);
    const state = await this.#board.state();
    if (job === undefined || state.stop === 'removed') throw new Error(`The submission ${this.id} has been removed`);
    await this.#readBest(state);
    await this.#readProgress(job, state);
    if (job.finishedOn === undefined) return state.stop && this.#resultOf(state.stop, this.#tally, state.elapsedMs);
    const tally = job.returnvalue;
    if (tally?.complete) return this.#resultOf('complete', tally, job.finishedOn - job.timestamp);
    if (state.stop !== undefined && tally) return this.#resultOf(state.stop, tally, job.finishedOn - job.timestamp);
    throw new Error(`The submission ${this.id} failed. ${job.failedReason ?? 'Some of its subproblems are missing'}`);
  }

  async #readBest({ costs }: BoardState): Promise<void> {
    const values = costs !== undefined && this.#standing.wants(costs) ? await this.#board.get('values') : undefined;
    if (values !== undefined) {
      const solution = this.#question.verified(this.#question.solutionOf(Float64Array.from(values)));
      if (this.#standing.offer(solution)) this.emit('solution', solution);
    }
    const bound = await this.#board.get('bound');
    if (this.#standing.tighten(bound)) this.emit('bound', bound);
  }

  async #readProgress(job: ClusterJob, { elapsedMs }: BoardState): Promise<void> {
    const { processed = 0, unprocessed = 0, ignored = 0 } = await job.getDependenciesCount();
    const subproblems = processed + unprocessed + ignored;
    if (subproblems === this.#counts.subproblems && processed === this.#counts.finished) return;
    this.#counts = { subproblems, finished: processed };
    this.#tally = sumOf(Object.values(await job.getChildrenValues<Tally>()));
    this.emit('progress', { ...this.#standing.progress({ ...this.#tally.stats, elapsedMs }), ...this.#counts });
  }

  #resultOf(stopReason: StopReason, { count, stats }: Tally, elapsedMs: number): ClusterResult {
    const { countSolutions } = this.#request;
    const result = this.#standing.result(stopReason, { ...stats, elapsedMs });
    return { ...result, count: countSolutions ? count : undefined };
  }
}
