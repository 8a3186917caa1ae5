// What the client and all workers of one submission share: one Redis hash, beside BullMQ's keys.
import type { Statistics } from '@tautline/model';
import type { Costs } from '../costs';
import type { Connection } from './connection';
import { KEPT_SECONDS, type Subproblem } from './jobs';

/** How often the board is read while something waits on it. */
export const POLL_MS = 100;

export interface Request {
  readonly subproblems: number;
  readonly splitAfterMs: number;
  readonly countSolutions: boolean;
  readonly seed: number | undefined;
  readonly learning: boolean | undefined;
}

export interface StoredSolution {
  readonly costs: Costs;
  /** By `IntVar.index`. */
  readonly values: readonly number[];
}

/** How the model was split, and the work that came before. */
export interface Partition {
  readonly subproblems: readonly Subproblem[];
  /** What lies outside the subproblems holds nothing better than this. */
  readonly best: StoredSolution | undefined;
  readonly stats: Statistics;
}

export interface BoardState {
  readonly stop: 'aborted' | 'timeLimit' | 'removed' | undefined;
  /** Those of the best solution. */
  readonly costs: Costs | undefined;
  /** Since the submission, by the server's clock: the machines' own may differ. */
  readonly elapsedMs: number;
  /** Until the time limit. */
  readonly leftMs: number;
}

/** The fields of the hash, each as JSON. */
interface Fields {
  request: Request;
  document: unknown;
  partition: Partition;
  bound: number;
  stop: 'aborted';
}

const SET_ONCE = `if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('HSETNX', KEYS[1], ARGV[1], ARGV[2]) end`;

const OFFER = `
if redis.call('EXISTS', KEYS[1]) == 0 then return end
local best = redis.call('HGET', KEYS[1], 'costs')
if best then
  local old, new, i = cjson.decode(best), cjson.decode(ARGV[1]), 1
  while i <= #new and new[i] == old[i] do i = i + 1 end
  if i > #new or new[i] > old[i] then return end
end
redis.call('HSET', KEYS[1], 'costs', ARGV[1], 'values', ARGV[2])`;

const CREATE = `
redis.call('HSET', KEYS[1], unpack(ARGV, 2))
redis.call('EXPIRE', KEYS[1], ARGV[1])`;

export class Board {
  private readonly redis: Connection['redis'];
  private readonly key: string;

  constructor({ redis, queue }: Connection, id: string) {
    this.redis = redis;
    this.key = `tautline:${queue.name}:${id}`;
  }

  async create(document: string, request: Request, timeLimitMs: number): Promise<void> {
    const began = await this.now();
    const fields = { document, request: JSON.stringify(request), began, deadline: began + timeLimitMs };
    await this.redis.eval(CREATE, 1, this.key, KEPT_SECONDS, ...Object.entries(fields).flat());
  }

  async state(): Promise<BoardState> {
    const [now, [began, deadline, stop, costs]] = await Promise.all([
      this.now(),
      this.redis.hmget(this.key, 'began', 'deadline', 'stop', 'costs'),
    ]);
    if (began === null) return { stop: 'removed', costs: undefined, elapsedMs: 0, leftMs: 0 };
    const leftMs = Number(deadline) - now;
    const overdue = leftMs <= 0 ? 'timeLimit' : undefined;
    return { stop: parse<'aborted'>(stop) ?? overdue, costs: parse(costs), elapsedMs: now - Number(began), leftMs };
  }

  async isStopped(): Promise<boolean> {
    return (await this.state()).stop !== undefined;
  }

  async best(): Promise<StoredSolution | undefined> {
    const [costs, values] = (await this.redis.hmget(this.key, 'costs', 'values')).map(parse<number[]>);
    return costs && values && { costs, values };
  }

  async get<Name extends keyof Fields>(name: Name): Promise<Fields[Name] | undefined> {
    return parse(await this.redis.hget(this.key, name));
  }

  /** The first value stays, so that two runs of one job cannot go separate ways. */
  async setOnce<Name extends keyof Fields>(name: Name, value: Fields[Name]): Promise<void> {
    await this.redis.eval(SET_ONCE, 1, this.key, name, JSON.stringify(value));
  }

  /** Keeps a solution if it is better than the board's. */
  async offer({ costs, values }: StoredSolution): Promise<void> {
    await this.redis.eval(OFFER, 1, this.key, JSON.stringify(costs), JSON.stringify(values));
  }

  async keep(): Promise<void> {
    await this.redis.expire(this.key, KEPT_SECONDS);
  }

  async remove(): Promise<void> {
    await this.redis.del(this.key);
  }

  private async now(): Promise<number> {
    const [seconds, microseconds] = await this.redis.time();
    return 1000 * Number(seconds) + Number(microseconds) / 1000;
  }
}

function parse<T>(text: string | null): T | undefined {
  return text === null ? undefined : JSON.parse(text);
}
