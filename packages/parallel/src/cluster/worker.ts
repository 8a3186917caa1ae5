import { checkOptions, Definitions, type DocumentOptions, printable } from '@tautline/model';
import type { Worker } from 'bullmq';
import { checkCount } from '../options';
import { LONGEST_DELAY_MS, messageOf } from '../runtime';
import { type ClusterOptions, Connection, withinPatience } from './connection';
import type { JobData } from './jobs';
import { type ClusterJob, Processor } from './processor';
import type { Tally } from './tally';

/** A job that has lost its worker more often than this is taken for the cause, and fails. */
const MOST_STALLS = 5;

/** The options of `startWorker`. */
export interface ClusterWorkerOptions extends ClusterOptions, DocumentOptions {
  /** A job whose worker is silent for about this long goes to another: 30 000 unless given. */
  readonly stalledAfterMs?: number;
  /** Receives a line for each job that starts, fails or stalls, and for trouble with Redis. */
  readonly log?: (line: string) => void;
}

/** A running worker. */
export interface ClusterWorker {
  /** Hands the current job back to the queue, and disconnects. */
  close(): Promise<void>;
}

/** Starts taking a cluster's jobs, one at a time and on this thread. `tautline worker` does this. */
export async function startWorker(url: string, options: ClusterWorkerOptions = {}): Promise<ClusterWorker> {
  checkOptions(options, 'startWorker()', ['queue', 'definitions', 'stalledAfterMs', 'log']);
  const { definitions, stalledAfterMs = 30_000, log = () => {} } = options;
  checkCount(stalledAfterMs, 'The option stalledAfterMs', LONGEST_DELAY_MS);
  if (typeof log !== 'function') throw new TypeError('The option log of startWorker() must be a function');
  const known = new Definitions(definitions);
  const connection = await Connection.open(url, 'worker', options);
  const closing = new AbortController();
  const processor = new Processor(connection, known, closing.signal);
  const worker: Worker<JobData, Tally> = new connection.bull.Worker(
    connection.queue.name,
    (job, token) => processor.process(job, token as string),
    {
      connection: connection.redis,
      lockDuration: stalledAfterMs,
      stalledInterval: Math.ceil(stalledAfterMs / 2),
      maxStalledCount: MOST_STALLS,
    },
  );
  const note = (event: string, error?: unknown): void =>
    log(printable(event) + (error === undefined ? '' : `: ${connection.address.redact(messageOf(error))}`));
  const sweep = (job: ClusterJob | undefined): unknown =>
    job && processor.sweep(job).catch((error) => note('error', error));
  worker.on('active', (job) => note(`job ${job.id} started`));
  worker.on('failed', (job, error) => note(`job ${job?.id} failed`, error));
  worker.on('stalled', (id) => note(`job ${id} lost its worker, and is waiting again`));
  worker.on('error', (error) => note('error', error));
  worker.on('completed', sweep).on('failed', sweep);
  worker.on('drained', () => processor.rest());
  await worker.waitUntilReady();
  return {
    async close() {
      const closed = worker.close(connection.redis.status !== 'ready');
      closing.abort();
      await withinPatience(closed).catch(() => {});
      await connection.close();
    },
  };
}
