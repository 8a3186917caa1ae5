import { describeValue } from '@tautline/core';
import {
  checkOptions,
  checkSolveOptions,
  checkSolverOptions,
  type DocumentOptions,
  fromDocument,
  Log,
  type Model,
  type SolveOptions,
  type SolverOptions,
  toDocument,
} from '@tautline/model';
import { checkCount } from '../options';
import { LONGEST_DELAY_MS } from '../runtime';
import { Board, type Request } from './board';
import { type ClusterOptions, Connection } from './connection';
import { JOB_OPTIONS } from './jobs';
import { Submission } from './submission';

const MOST_SUBPROBLEMS = 10_000;

/** How a cluster solves a model. The time limit counts from the submission, and includes any wait for a worker. */
export interface SubmitOptions
  extends Pick<SolverOptions, 'seed' | 'learning'>,
    Pick<SolveOptions, 'timeLimitMs' | 'log'> {
  /** The most parts that a hard model is split into: 64 unless given. Aim at 30 or so for each worker. */
  readonly subproblems?: number;
  /** How long one worker searches the whole model before it is split: 1000 unless given. */
  readonly splitAfterMs?: number;
  /** Counts all solutions of a model that has no objective. */
  readonly countSolutions?: boolean;
}

/** A client of the `tautline worker` processes that share a Redis server. */
export class Cluster {
  readonly #connection: Connection;

  private constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** Connects to a `redis://` or `rediss://` URL. It fails within seconds if there is no Redis there. */
  static async connect(url: string, options: ClusterOptions = {}): Promise<Cluster> {
    checkOptions(options, 'Cluster.connect()', ['queue']);
    return new Cluster(await Connection.open(url, 'client', options));
  }

  /** Hands a model to the workers. Leave it unchanged until its result has been read. */
  async submit(model: Model, options: SubmitOptions = {}): Promise<Submission> {
    const began = performance.now();
    const document = JSON.stringify(toDocument(model));
    const request = requestOf(model, options);
    const leftMs = (options.timeLimitMs ?? Infinity) - (performance.now() - began);
    const id = crypto.randomUUID();
    const connection = this.#connection;
    await connection.use(async () => {
      await new Board(connection, id).create(document, request, leftMs);
      await connection.queue.add('submission', { id }, { ...JOB_OPTIONS, jobId: id });
    });
    return new Submission(id, model, connection, request, Log.of(options, began));
  }

  /** A submission by its `id`, with a copy of its model; undefined if there is none. */
  async find(id: string, options?: DocumentOptions): Promise<Submission | undefined> {
    if (typeof id !== 'string') throw new TypeError(`The id must be a string, but is ${describeValue(id)}`);
    const connection = this.#connection;
    const board = new Board(connection, id);
    const [document, request] = await connection.use(() => Promise.all([board.get('document'), board.get('request')]));
    return request && new Submission(id, fromDocument(document, options), connection, request);
  }

  /** Disconnects. What has been submitted goes on. */
  close(): Promise<void> {
    return this.#connection.close();
  }
}

function requestOf(model: Model, options: SubmitOptions): Request {
  checkOptions(options, 'submit()', [
    'timeLimitMs',
    'subproblems',
    'splitAfterMs',
    'countSolutions',
    'seed',
    'learning',
    'log',
  ]);
  const { timeLimitMs, subproblems = 64, splitAfterMs = 1000, countSolutions = false, seed, learning } = options;
  checkSolverOptions(model, { seed, learning });
  checkSolveOptions(model, { timeLimitMs, log: options.log });
  checkCount(subproblems, 'The number of subproblems', MOST_SUBPROBLEMS);
  checkCount(splitAfterMs, 'The option splitAfterMs', LONGEST_DELAY_MS);
  if (typeof countSolutions !== 'boolean') {
    throw new TypeError(`The option countSolutions must be true or false, but is ${describeValue(countSolutions)}`);
  }
  if (countSolutions && model.objectives.length > 0) throw new Error('countSolutions needs a model with no objective');
  return { subproblems, splitAfterMs, countSolutions, seed, learning };
}
