// What a worker does with a job. Any step may run twice, or on two workers at once, with the same outcome.
import { type Definitions, DocumentReader } from '@tautline/model';
import type { Job } from 'bullmq';
import { Board, type Plan } from './board';
import type { Connection } from './connection';
import { JOB_OPTIONS, type JobData, sumOf, type Tally, unfinished } from './jobs';
import { Searcher } from './searcher';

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
    if ((await board.state()).stop !== undefined)
      return subproblem === undefined ? this.tally(job, board) : unfinished();
    await board.keep();
    try {
      if (subproblem === undefined) return await this.lead(job, token, board);
      const { complete, count, stats } = await (await this.searcher(id, board)).search(subproblem, this.closing);
      if (!complete && (await board.state()).stop === undefined) return await this.handBack(job, token);
      return { complete, count, stats };
    } catch (error) {
      // A searcher that has failed may rest on a solution which never reached the board.
      if (!(error instanceof this.connection.bull.WaitingChildrenError)) this.latest = undefined;
      throw error;
    }
  }

  /** Forgets the solver, and frees its memory. */
  rest(): void {
    this.latest = undefined;
  }

  private async lead(job: ClusterJob, token: string, board: Board): Promise<Tally> {
    if ((await board.get('plan')) === undefined) await this.plan(job, token, board);
    const plan = await board.get('plan');
    if (plan === undefined) return unfinished();
    if (job.progress !== 'split') {
      await this.addChildren(job, plan);
      await job.updateProgress('split');
    }
    if (await job.moveToWaitingChildren(token)) throw new this.connection.bull.WaitingChildrenError();
    const [failure] = Object.values(await job.getIgnoredChildrenFailures());
    if (failure !== undefined) throw new this.connection.bull.UnrecoverableError(`A subproblem failed: ${failure}`);
    return this.tally(job, board);
  }

  private async plan(job: ClusterJob, token: string, board: Board): Promise<void> {
    const searcher = await this.searcher(job.data.id, board);
    const { complete, bound, stats } = await searcher.tryWhole(this.closing);
    if (bound !== undefined && !complete) await board.setOnce('bound', bound);
    if (this.closing.aborted) await this.handBack(job, token);
    await board.setOnce('plan', { subproblems: complete ? [] : await searcher.split(), stats });
  }

  /** Their ids are fixed, so BullMQ ignores those that it has already. */
  private async addChildren(job: ClusterJob, { subproblems }: Plan): Promise<void> {
    const { id } = job.data;
    const parent = { id, queue: job.queueQualifiedName };
    await this.connection.queue.addBulk(
      subproblems.map((subproblem, i) => ({
        name: 'subproblem',
        data: { id, subproblem },
        opts: { ...JOB_OPTIONS, jobId: `${id}-${i}`, parent, ignoreDependencyOnFailure: true },
      })),
    );
  }

  /** The whole is complete only if each subproblem of the plan has returned, complete. */
  private async tally(job: ClusterJob, board: Board): Promise<Tally> {
    const [plan, returned] = await Promise.all([board.get('plan'), job.getChildrenValues<Tally>()]);
    if (plan === undefined) return unfinished();
    const children = plan.subproblems.map(
      (_, i) => returned[`${job.queueQualifiedName}:${job.id}-${i}`] ?? unfinished(),
    );
    const { stop } = await board.state();
    return sumOf([{ complete: stop === undefined, count: 0, stats: plan.stats }, ...children]);
  }

  /** Puts a job back for another worker, without using up an attempt. */
  private async handBack(job: ClusterJob, token: string): Promise<never> {
    await job.moveToWait(token);
    throw new this.connection.bull.WaitingError();
  }

  private async searcher(id: string, board: Board): Promise<Searcher> {
    if (this.latest?.id === id) return this.latest.searcher;
    this.latest = undefined;
    const [document, request] = await Promise.all([board.get('document'), board.get('request')]);
    if (request === undefined) throw new this.connection.bull.UnrecoverableError('The submission has been removed');
    const searcher = new Searcher(new DocumentReader(document, this.definitions).model, request, board);
    this.latest = { id, searcher };
    return searcher;
  }
}
