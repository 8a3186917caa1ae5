import {
  Journal,
  type Log,
  type Model,
  type Progress,
  printable,
  Question,
  type Solution,
  type SolveResult,
  type StopReason,
} from '@tautline/model';
import { EventEmitter } from 'eventemitter3';
import { ReportedIncumbent } from '../reported-incumbent';
import { pause } from '../runtime';
import { Board, type BoardState, POLL_MS, type Request } from './board';
import type { Connection } from './connection';
import type { ClusterJob } from './processor';
import { account, sumOf, type Tally } from './tally';

/** How often one wait hands a finished submission back to the workers, for want of its solution. */
const MOST_REOPENINGS = 3;

/** The state of a submission. Its statistics cover the subproblems that are finished. */
export interface ClusterProgress extends Progress {
  /** How many subproblems there are: 0 until the model has been split. One that must be searched again counts again. */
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
  readonly #incumbent: ReportedIncumbent;
  readonly #question: Question;
  #counts = { subproblems: 0, finished: 0 };
  #tally = sumOf([]);
  #reopenings = 0;
  #result: Promise<ClusterResult> | undefined;

  /** @internal */
  constructor(
    /** What `Cluster.find` finds it by, in any process. */
    readonly id: string,
    /** The model that its solutions belong to. */
    readonly model: Model,
    connection: Connection,
    request: Request,
    log?: Log,
  ) {
    super();
    this.#connection = connection;
    this.#request = request;
    this.#board = new Board(connection, id);
    this.#question = new Question(new Journal(model), []);
    this.#incumbent = new ReportedIncumbent(model, log);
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

  /**
   * Stops the work, and deletes the model, its jobs and its result from Redis. Otherwise they are kept for a week. It
   * waits for the workers to let go, which for a dead one takes up to its `stalledAfterMs`.
   */
  async remove(): Promise<void> {
    const connection = this.#connection;
    await connection.use(async () => {
      // Workers stop when the board is gone. Until then BullMQ leaves their jobs alone, and returns 0.
      await this.#board.remove();
      while ((await connection.queue.remove(this.id, { removeChildren: true })) === 0) await pause(POLL_MS);
    });
  }

  async #follow(): Promise<ClusterResult> {
    this.#reopenings = 0;
    for (;;) {
      const result = await this.#connection.use(() => this.#look());
      if (result !== undefined) return result;
    }
  }

  /** Gives the result if there is one, and otherwise waits a little. */
  async #look(): Promise<ClusterResult | undefined> {
    // The job is read first: once it has finished, the board holds all that was found.
    const job: ClusterJob | undefined = await this.#connection.queue.getJob(this.id);
    const state = await this.#board.state();
    const { stop } = state;
    if (job === undefined || stop === 'removed') throw this.#error('has been removed, or Redis has lost it');
    await this.#readBest(state);
    await this.#readProgress(job, state);
    if (job.finishedOn === undefined) {
      if (stop !== undefined) return this.#resultOf(stop, this.#tally, state.elapsedMs);
      await pause(Math.min(POLL_MS, state.leftMs));
      return undefined;
    }
    const tally = job.returnvalue;
    if (!tally) throw this.#error(`failed. ${job.failedReason}`);
    // A worker of an earlier release does not say what its claim rests on.
    const isProved = tally.complete && 'restsOn' in tally && this.#incumbent.bearsOut(tally.restsOn ?? undefined);
    const stopReason = isProved ? 'complete' : stop;
    if (stopReason !== undefined) return this.#resultOf(stopReason, tally, job.finishedOn - job.timestamp);
    await this.#reopen(job);
    return undefined;
  }

  /** Redis has lost something that the answer rests on, so the workers must make it good. */
  async #reopen(job: ClusterJob): Promise<void> {
    if (this.#reopenings++ === MOST_REOPENINGS) {
      throw this.#error(
        "failed. The stored solution does not bear out the workers' claim. Check that they run this version of " +
          'tautline, and that nothing else writes to its keys',
      );
    }
    // Another client may have come first. Whatever else is wrong shows at the next look.
    await job.retry('completed').catch(() => {});
  }

  #error(what: string): Error {
    return new Error(printable(`The submission ${this.id} ${what}`));
  }

  async #readBest({ costs }: BoardState): Promise<void> {
    const best = costs !== undefined && this.#incumbent.wants(costs) ? await this.#board.best() : undefined;
    if (best !== undefined) {
      const solution = this.#question.verified(this.#question.solutionOf(Float64Array.from(best.values)));
      if (this.#incumbent.offer(solution)) this.emit('solution', solution);
    }
    const bound = await this.#board.get('bound');
    if (this.#incumbent.tighten(bound)) this.emit('bound', bound);
  }

  async #readProgress(job: ClusterJob, { costs, elapsedMs }: BoardState): Promise<void> {
    const { processed = 0, unprocessed = 0, ignored = 0 } = await job.getDependenciesCount();
    const subproblems = processed + unprocessed + ignored;
    if (subproblems === this.#counts.subproblems && processed === this.#counts.finished) return;
    const [partition, returned] = await Promise.all([this.#board.get('partition'), job.getChildrenValues<Tally>()]);
    this.#counts = { subproblems, finished: processed };
    this.#tally = account(partition?.subproblems ?? [], Object.values(returned), costs).total;
    this.emit('progress', { ...this.#incumbent.progress({ ...this.#tally.stats, elapsedMs }), ...this.#counts });
  }

  #resultOf(stopReason: StopReason, { count, stats }: Tally, elapsedMs: number): ClusterResult {
    const { countSolutions } = this.#request;
    const result = this.#incumbent.result(stopReason, { ...stats, elapsedMs });
    return { ...result, count: countSolutions ? count : undefined };
  }
}
