// What a worker does with a job. Any step may run twice, or on two workers at once, and Redis may forget any write.
import { type Definitions, DocumentReader } from '@tautline/model';
import type { Job } from 'bullmq';
import { Board, type Partition } from './board';
import type { Connection } from './connection';
import { JOB_OPTIONS, type JobData, type Subproblem } from './jobs';
import { Searcher } from './searcher';
import { account, sumOf, type Tally, unfinished } from './tally';

export type ClusterJob = Job<JobData, Tally>;

export class Processor {
  private latest: { readonly id: string; readonly searcher: Searcher } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly definitions: Definitions,
    /** Aborted when the worker is to close. */
    private readonly closing: AbortSignal,
  ) {}

  async process(job: ClusterJob, token: string): Promise<Tally> {
    const { id, subproblem } = job.data;
    const board = new Board(this.connection, id);
    try {
      if (!(await board.isStopped())) await board.keep();
      if (subproblem === undefined) return await this.lead(job, token, board);
      const searcher = await this.searcher(id, board);
      const tally = (await searcher?.search(subproblem, this.closing)) ?? unfinished();
      if (!tally.complete && !(await board.isStopped())) return await this.handBack(job, token);
      return { ...tally, subproblem };
    } catch (error) {
      // A solver that has failed is not trusted with more.
      if (!(error instanceof this.connection.bull.WaitingChildrenError)) this.rest();
      throw error;
    }
  }

  /** Forgets the solver, and frees its memory. */
  rest(): void {
    this.latest = undefined;
  }

  /** Deletes the jobs of a submission that was removed, or has expired, once the last of them has ended. */
  async sweep({ data: { id, subproblem } }: ClusterJob): Promise<void> {
    if (subproblem !== undefined || (await new Board(this.connection, id).state()).stop !== 'removed') return;
    await this.connection.queue.remove(id, { removeChildren: true });
  }

  /** Hands out subproblems until each has a tally that the stored solution bears out. */
  private async lead(job: ClusterJob, token: string, board: Board): Promise<Tally> {
    const { bull } = this.connection;
    for (;;) {
      if (await job.moveToWaitingChildren(token)) throw new bull.WaitingChildrenError();
      const partition = (await board.get('partition')) ?? (await this.partition(job, token, board));
      if (partition === undefined) return unfinished();
      const { subproblems, best, stats } = partition;
      if (best !== undefined) await board.offer(best);
      const returned = await job.getChildrenValues<Tally>();
      const { stop, costs } = await board.state();
      const { total, open } = account(subproblems, Object.values(returned), costs);
      if (open.length === 0 || stop !== undefined) {
        return sumOf([total, { complete: true, restsOn: best?.costs ?? null, count: 0, stats }]);
      }
      const [failure] = Object.values(await job.getIgnoredChildrenFailures());
      if (failure !== undefined) throw new bull.UnrecoverableError(`A subproblem failed: ${failure}`);
      await this.addChildren(job, open, Object.keys(returned));
    }
  }

  /** Searches the whole model for a while, and splits what is left. Gives nothing if the submission has stopped. */
  private async partition(job: ClusterJob, token: string, board: Board): Promise<Partition | undefined> {
    const searcher = await this.searcher(job.data.id, board);
    if (searcher !== undefined) {
      const { complete, bound, stats } = await searcher.tryWhole(this.closing);
      if (bound !== undefined && !complete) await board.setOnce('bound', bound);
      const subproblems = complete ? [] : await searcher.split(this.closing);
      if (this.closing.aborted && !complete) await this.handBack(job, token);
      await board.setOnce('partition', { subproblems, best: searcher.best, stats });
    }
    const partition = await board.get('partition');
    return partition === undefined && !(await board.isStopped()) ? this.handBack(job, token) : partition;
  }

  /** Their ids go on from those of the `finished` ones, so BullMQ ignores any that it has already. */
  private async addChildren(job: ClusterJob, subproblems: Subproblem[], finished: string[]): Promise<void> {
    const { id } = job.data;
    const first = finished.reduce((next, key) => Math.max(next, Number(key.slice(key.lastIndexOf('-') + 1)) + 1), 0);
    const parent = { id, queue: job.queueQualifiedName };
    await this.connection.queue.addBulk(
      subproblems.map((subproblem, i) => ({
        name: 'subproblem',
        data: { id, subproblem },
        opts: { ...JOB_OPTIONS, jobId: `${id}-${first + i}`, parent, ignoreDependencyOnFailure: true },
      })),
    );
  }

  /** Puts a job back for another worker, without using up an attempt. */
  private async handBack(job: ClusterJob, token: string): Promise<never> {
    await job.moveToWait(token);
    throw new this.connection.bull.WaitingError();
  }

  /** None if the submission has stopped. */
  private async searcher(id: string, board: Board): Promise<Searcher | undefined> {
    if (await board.isStopped()) return undefined;
    if (this.latest?.id === id) return this.latest.searcher;
    this.rest();
    const [document, request] = await Promise.all([board.get('document'), board.get('request')]);
    if (request === undefined) return undefined;
    const searcher = new Searcher(new DocumentReader(document, this.definitions).model, request, board);
    this.latest = { id, searcher };
    return searcher;
  }
}
