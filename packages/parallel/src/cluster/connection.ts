import type * as BullMQ from 'bullmq';
import type * as IORedis from 'ioredis';
import { importAtRuntime, messageOf } from '../runtime';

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
    /** The server's host and port, with no password, for messages. */
    private readonly address: string,
  ) {}

  /** Fails at once if Redis is not there. Later, a worker waits out any outage, where a client's calls fail. */
  static async open(
    url: string,
    role: 'client' | 'worker',
    { queue = 'tautline' }: ClusterOptions,
  ): Promise<Connection> {
    const address = addressOf(url);
    if (typeof queue !== 'string' || !/^[\w.-]+$/.test(queue)) {
      throw new TypeError('The name of the queue may hold only letters, digits, "_", "." and "-"');
    }
    const [bull, { Redis }] = await loadPeers();
    let isOpen = false;
    let firstError: unknown;
    const redis = new Redis(url, {
      lazyConnect: true,
      disconnectTimeout: 100,
      retryStrategy: () => (isOpen ? RECONNECT_DELAY_MS : null),
      maxRetriesPerRequest: role === 'worker' ? null : PATIENCE_MS / RECONNECT_DELAY_MS,
      ...(role === 'client' && { commandTimeout: 2 * PATIENCE_MS }),
    });
    redis.on('error', (error) => {
      firstError ??= error;
    });
    try {
      await withinPatience(redis.connect().then(() => redis.ping()));
      if (firstError !== undefined) throw firstError;
    } catch (error) {
      redis.disconnect();
      throw new Error(`Cannot reach Redis at ${address}: ${causeOf(firstError ?? error)}`);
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
      if (this.redis.status === 'ready' && !/timed out/.test(messageOf(error))) throw error;
      throw new Error(`Lost the connection to Redis at ${this.address}`, { cause: error });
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
  try {
    return await Promise.all([importAtRuntime<typeof BullMQ>('bullmq'), importAtRuntime<typeof IORedis>('ioredis')]);
  } catch (cause) {
    throw new Error('A cluster needs two more packages. Install them with: npm install bullmq ioredis', { cause });
  }
}

function addressOf(url: string): string {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  if (parsed === undefined || !/^rediss?:$/.test(parsed.protocol) || parsed.host === '') {
    throw new TypeError('The address of Redis must be a URL that starts with redis:// or rediss:// and names a host');
  }
  return parsed.host;
}

/** Where a name has several addresses, Node's error has a code but no message. */
function causeOf(error: unknown): string {
  return messageOf(error) || String((error as { code?: string }).code);
}
