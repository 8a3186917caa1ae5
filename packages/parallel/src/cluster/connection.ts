import type * as BullMQ from 'bullmq';
import type * as IORedis from 'ioredis';
import { loadAtRuntime, messageOf } from '../runtime';
import { Address } from './address';

/** How long Redis may take to answer before it counts as unreachable. */
const PATIENCE_MS = 5000;
const RECONNECT_DELAY_MS = 500;

/** Where on a Redis server a cluster lives. */
export interface ClusterOptions {
  /** The name of the BullMQ queue: 'tautline' unless given. Workers take only what is submitted to theirs. */
  readonly queue?: string;
}

/** An open line to Redis, with the cluster's queue on it. */
export class Connection {
  private constructor(
    readonly bull: typeof BullMQ,
    readonly redis: IORedis.Redis,
    readonly queue: BullMQ.Queue,
    readonly address: Address,
  ) {}

  /** Fails at once if Redis is not there. Later, a worker waits out any outage, where a client's calls fail. */
  static async open(
    url: string,
    role: 'client' | 'worker',
    { queue = 'tautline' }: ClusterOptions,
  ): Promise<Connection> {
    let isOpen = false;
    const options: IORedis.RedisOptions = {
      lazyConnect: true,
      disconnectTimeout: 100,
      retryStrategy: () => (isOpen ? RECONNECT_DELAY_MS : null),
      maxRetriesPerRequest: role === 'worker' ? null : PATIENCE_MS / RECONNECT_DELAY_MS,
      commandTimeout: role === 'worker' ? undefined : 2 * PATIENCE_MS,
    };
    const address = new Address(url, Object.keys(options));
    if (typeof queue !== 'string' || !/^[\w.-]+$/.test(queue)) {
      throw new TypeError('The name of the queue may hold only letters, digits, "_", "." and "-"');
    }
    const [bull, { Redis }] = await loadPeers();
    let firstError: unknown;
    const redis = new Redis(address.href, options);
    redis.on('error', (error) => {
      firstError ??= error;
    });
    try {
      await withinPatience(redis.connect().then(() => redis.ping()));
      if (firstError !== undefined) throw firstError;
    } catch (error) {
      redis.disconnect();
      throw new Error(`Cannot reach Redis at ${address.host}: ${address.redact(causeOf(firstError ?? error))}`);
    }
    isOpen = true;
    // The queue repeats the connection's errors, which reach whoever is waiting on a command.
    return new Connection(
      bull,
      redis,
      new bull.Queue(queue, { connection: redis }).on('error', () => {}),
      address,
    );
  }

  /** Runs commands, and says so plainly if they fail for want of a server. */
  async use<T>(commands: () => Promise<T>): Promise<T> {
    if (this.queue.closing !== undefined) throw new Error('The connection to the cluster has been closed');
    try {
      return await commands();
    } catch (error) {
      // An error of ioredis holds its command's arguments, which may be the password or the whole model.
      const isReply = typeof error === 'object' && error !== null && 'command' in error;
      const cause = isReply ? new Error(this.address.redact(messageOf(error))) : error;
      if (this.redis.status === 'ready' && !/timed out/.test(messageOf(error))) throw cause;
      throw new Error(`Lost the connection to Redis at ${this.address.host}`, { cause });
    }
  }

  async close(): Promise<void> {
    await withinPatience(this.queue.close()).catch(() => {});
    this.redis.disconnect();
  }
}

export async function withinPatience<T>(work: Promise<T>): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${PATIENCE_MS / 1000} s`)), PATIENCE_MS);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

async function loadPeers(): Promise<[typeof BullMQ, typeof IORedis]> {
  const loading = Promise.all([loadAtRuntime<typeof BullMQ>('bullmq'), loadAtRuntime<typeof IORedis>('ioredis')]);
  const [bull, ioredis] = await loading.catch((cause) => {
    throw new Error('A cluster needs two more packages. Install them with: npm install bullmq ioredis', { cause });
  });
  if (ioredis.Redis === undefined) {
    throw new Error('A cluster needs ioredis 5.2.5 or later. Install it with: npm install ioredis@latest');
  }
  return [bull, ioredis];
}

/** Where a name has several addresses, Node's error has a code but no message. */
function causeOf(error: unknown): string {
  return messageOf(error) || String((error as { code?: string }).code);
}
