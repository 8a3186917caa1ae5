// Gives each test a queue of its own, and a client of it, on the Redis that `npm run test:cluster` starts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeEach } from 'vitest';
import { buildPackage } from '../../packages/parallel/test/built';

export const url = process.env.TAUTLINE_TEST_REDIS;
if (url === undefined) throw new Error('Run these tests by: npm run test:cluster');

const { folder, remove, ...built } = await buildPackage();
export const { api, rules } = built;
const { Cluster, startWorker } = api;
export const patiently = { timeout: 200_000, interval: 10 };
export let queue: string;
export let cluster: Awaited<ReturnType<typeof Cluster.connect>>;
export const cleanUps = [];

beforeEach(async () => {
  queue = crypto.randomUUID();
  cluster = await Cluster.connect(url, { queue });
});
afterEach(async () => {
  await cluster.close();
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(remove);

export function workerProcess(...args) {
  const command = ['dist/tautline.js', 'worker', '--queue', queue, '--stalled-after', '2', ...args];
  const child = spawn(process.execPath, args.includes('--redis') ? command : [...command, '--redis', url], {
    cwd: folder,
  });
  const worker = { child, log: '', exited: once(child, 'close') };
  child.stderr.on('data', (text) => (worker.log += text));
  cleanUps.push(() => child.kill('SIGKILL'));
  return worker;
}

export async function workerHere(options = {}, at = url) {
  const worker = await startWorker(at, { queue, ...options });
  cleanUps.push(worker.close);
}

export async function listen(onConnection, port = 0) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection(socket);
  }).listen(port, '127.0.0.1');
  await once(server, 'listening');
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  cleanUps.push(close);
  return { port: server.address().port, url: `redis://127.0.0.1:${server.address().port}`, close };
}

/** A line to the test's Redis that can be cut. */
export function relay(port = 0) {
  return listen((socket) => {
    const redis = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
    socket
      .on('close', () => redis.destroy())
      .pipe(redis)
      .pipe(socket);
  }, port);
}

export async function anotherClient(at = url) {
  const client = await Cluster.connect(at, { queue });
  cleanUps.push(() => client.close());
  return client;
}

/** A line to Redis that does not go through the product. */
export function plainRedis(at = url) {
  const redis = new Redis(at).on('error', () => {});
  cleanUps.push(() => redis.disconnect());
  return redis;
}
