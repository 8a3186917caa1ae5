// The file that a worker thread runs.
import { parentPort, workerData } from 'node:worker_threads';
import { type Port, serve } from './portfolio/serve';
import { importAtRuntime, messageOf } from './runtime';

const url: string | undefined = workerData;

/** A URL may hold a password before its host, or a token in its query. */
function withoutSecrets(text: string): string {
  return text.replace(/(\w:\/\/)(?:[^\s/]*@)?([^\s?#]*)\S*/g, '$1$2');
}

serve(parentPort as unknown as Port, async () => {
  if (url === undefined) return undefined;
  return importAtRuntime<object>(url).catch((error) => {
    throw new Error(withoutSecrets(`The worker cannot load the module ${url} (${messageOf(error)})`));
  });
});
