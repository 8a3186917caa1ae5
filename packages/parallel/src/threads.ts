// Worker threads and Web Workers behind one interface. Their files lie beside this one, in the source and when built.
import type * as Os from 'node:os';
import type * as Url from 'node:url';
import type * as WorkerThreads from 'node:worker_threads';
import type { Order, Report } from './portfolio/protocol';
import { importAtRuntime, isNode, messageOf } from './runtime';

/** What is needed of a browser's `Worker`. */
export interface WebWorker {
  postMessage(message: unknown): void;
  addEventListener(type: string, listener: (event: object) => void): void;
  terminate(): void;
}

/** Where workers get the model's `portable` functions from. */
export interface WorkerSource {
  /** On Node: the path or URL of a module that exports the model's `portable` functions. */
  readonly module?: string | URL;
  /** In a browser: starts a Web Worker of your own, which passes the `portable` functions to `serveWorker`. */
  readonly createWorker?: () => WebWorker;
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
  if (createWorker === undefined && isNode()) return nodePlatform(module);
  if (createWorker === undefined && module !== undefined) {
    throw new TypeError(
      'The option "module" is for Node. In a browser, give "createWorker" and call serveWorker() there',
    );
  }
  return webPlatform(createWorker ?? defaultWebWorker);
}

/** Bundlers find the worker's file by this exact spelling. */
function defaultWebWorker(): WebWorker {
  return new Worker(new URL('./web-worker.js', import.meta.url), { type: 'module' });
}

function webPlatform(createWorker: () => WebWorker): Platform {
  return {
    cores: globalThis.navigator?.hardwareConcurrency ?? 1,
    spawn(onReport, onCrash) {
      const worker = createWorker();
      worker.addEventListener('message', (event) => onReport((event as MessageEvent<Report>).data));
      worker.addEventListener('messageerror', () => onCrash('a message was lost'));
      worker.addEventListener('error', (event) => {
        (event as ErrorEvent).preventDefault();
        onCrash((event as ErrorEvent).message ?? 'its script could not be loaded');
      });
      return { send: (order) => worker.postMessage(order), end: async () => worker.terminate() };
    },
  };
}

async function nodePlatform(module: string | URL | undefined): Promise<Platform> {
  const { Worker } = await importAtRuntime<typeof WorkerThreads>('node:worker_threads');
  const { availableParallelism } = await importAtRuntime<typeof Os>('node:os');
  const workerData = module === undefined ? undefined : await moduleUrl(module);
  // The worker is of this build, ESM or CommonJS, so that the application's module meets the same classes there.
  const file = new URL(import.meta.url.replace(/[^/]*?(\.cjs)?$/, (_, cjs) => `node-worker${cjs ?? '.js'}`));
  // A thread inherits Node's flags, but with this one Node refuses to run a file.
  const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
  return {
    cores: availableParallelism(),
    spawn(onReport, onCrash) {
      const worker = new Worker(file, { workerData, execArgv });
      worker.on('message', onReport);
      worker.on('messageerror', () => onCrash('a message was lost'));
      worker.on('error', (error) => onCrash(messageOf(error)));
      worker.on('exit', (code) => onCrash(`it exited with code ${code}`));
      return { send: (order) => worker.postMessage(order), end: () => worker.terminate() };
    },
  };
}

async function moduleUrl(module: string | URL): Promise<string> {
  if (module instanceof URL || module.startsWith('file:')) return String(module);
  return (await importAtRuntime<typeof Url>('node:url')).pathToFileURL(module).href;
}
