// Worker threads and Web Workers behind one interface.
import type * as Os from 'node:os';
import type * as WorkerThreads from 'node:worker_threads';
import type { Order, Report } from './portfolio/protocol';
import { isNode, loadAtRuntime, messageOf } from './runtime';
import { moduleUrl, threadFile } from './thread-file';

/** What is needed of a browser's `Worker`. */
export interface WebWorker {
  postMessage(message: unknown): void;
  addEventListener(type: string, listener: (event: object) => void): void;
  terminate(): void;
}

/** What is needed of a `Worker` of `node:worker_threads`. */
export interface NodeWorker {
  postMessage(message: unknown): void;
  on(event: string, listener: (value: unknown) => void): unknown;
  terminate(): Promise<unknown>;
}

/** Where workers get the model's `portable` functions from. */
export interface WorkerSource {
  /** On Node: the path or URL of a module that exports the model's `portable` functions. */
  readonly module?: string | URL;
  /** In a browser or a bundle: starts a worker of your own, which passes the `portable` functions to `serveWorker`. */
  readonly createWorker?: () => WebWorker | NodeWorker;
}

export interface Thread {
  send(order: Order): void;
  end(): Promise<unknown>;
}

export interface Platform {
  readonly cores: number;
  /** `onCrash` may be called more than once, and also after `end`. */
  spawn(onReport: (report: Report) => void, onCrash: (cause: string) => void): Thread;
}

export async function platformFor({ module, createWorker }: WorkerSource): Promise<Platform> {
  if (createWorker === undefined && module !== undefined && !isNode()) {
    throw new TypeError(
      'The option "module" is for Node. In a browser, give "createWorker" and call serveWorker() there',
    );
  }
  const create = createWorker ?? (isNode() ? await defaultNodeWorker(module) : defaultWebWorker);
  return {
    cores: await countCores(),
    spawn(onReport, onCrash) {
      const worker = create();
      if ('on' in worker) listenToThread(worker, onReport, onCrash);
      else listenToWebWorker(worker, onReport, onCrash);
      return { send: (order) => worker.postMessage(order), end: async () => worker.terminate() };
    },
  };
}

async function countCores(): Promise<number> {
  if (!isNode()) return globalThis.navigator?.hardwareConcurrency ?? 1;
  return (await loadAtRuntime<typeof Os>('node:os')).availableParallelism();
}

/** Bundlers find the worker's file by this exact spelling. */
function defaultWebWorker(): WebWorker {
  return new Worker(new URL('./web-worker.js', import.meta.url), { type: 'module' });
}

async function defaultNodeWorker(module: string | URL | undefined): Promise<() => NodeWorker> {
  const { Worker } = await loadAtRuntime<typeof WorkerThreads>('node:worker_threads');
  const workerData = module === undefined ? undefined : await moduleUrl(module);
  // A thread inherits Node's flags. With --input-type among them it refuses to start from a file, but may import one.
  const script = `import ${JSON.stringify(await threadFile())};`;
  return () => new Worker(new URL(`data:text/javascript,${encodeURIComponent(script)}`), { workerData });
}

function listenToWebWorker(worker: WebWorker, ...[onReport, onCrash]: Parameters<Platform['spawn']>): void {
  worker.addEventListener('message', (event) => onReport((event as MessageEvent<Report>).data));
  worker.addEventListener('messageerror', () => onCrash('a message was lost'));
  worker.addEventListener('error', (event) => {
    (event as ErrorEvent).preventDefault();
    onCrash((event as ErrorEvent).message ?? 'its script could not be loaded');
  });
}

function listenToThread(worker: NodeWorker, ...[onReport, onCrash]: Parameters<Platform['spawn']>): void {
  worker.on('message', (report) => onReport(report as Report));
  worker.on('messageerror', () => onCrash('a message was lost'));
  worker.on('error', (error) => onCrash(messageOf(error)));
  worker.on('exit', (code) => onCrash(`it exited with code ${code}`));
}
