// The file that a worker thread runs.
import { parentPort, workerData } from 'node:worker_threads';
import { type Port, serve } from './portfolio/serve';
import { importAtRuntime, messageOf } from './runtime';

const url: string | undefined = workerData;

serve(parentPort as unknown as Port, async () => {
  if (url === undefined) return undefined;
  return importAtRuntime<object>(url).catch((error) => {
    throw new Error(`The worker cannot load the module ${url}: ${messageOf(error)}`);
  });
});
