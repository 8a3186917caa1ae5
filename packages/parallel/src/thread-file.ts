// Finds the files that a worker thread of Node loads.
import type * as Fs from 'node:fs';
import type * as Module from 'node:module';
import type * as Path from 'node:path';
import type * as Url from 'node:url';
import { version } from '../../../package.json';
import { loadAtRuntime } from './runtime';

/** The CommonJS build names its own file here, so that the application's module meets the same classes in a thread. */
const THREAD_FILE = 'node-worker.js';

/** The URL of the thread's file. It lies beside this one, or, if this is in a bundle, in the installed package. */
export async function threadFile(): Promise<string> {
  const { existsSync, readFileSync } = await loadAtRuntime<typeof Fs>('node:fs');
  const { createRequire } = await loadAtRuntime<typeof Module>('node:module');
  const { dirname, join } = await loadAtRuntime<typeof Path>('node:path');
  const { fileURLToPath, pathToFileURL } = await loadAtRuntime<typeof Url>('node:url');
  const here = import.meta.url?.startsWith('file:') ? fileURLToPath(import.meta.url) : bundleFile();
  const beside = join(dirname(here), THREAD_FILE);
  if (existsSync(beside)) return pathToFileURL(beside).href;
  let manifest: string;
  try {
    manifest = createRequire(here).resolve('tautline/package.json');
  } catch {
    throw bundleError('the package is not installed there');
  }
  const installed = join(dirname(manifest), 'dist', THREAD_FILE);
  if (JSON.parse(readFileSync(manifest, 'utf8')).version !== version || !existsSync(installed)) {
    throw bundleError(`the package that is installed there is not a build of version ${version}`);
  }
  return pathToFileURL(installed).href;
}

export async function moduleUrl(module: string | URL): Promise<string> {
  const isUrl = module instanceof URL || /^(file:|[a-z][a-z\d+.-]+:\/\/)/i.test(module);
  return isUrl ? String(module) : (await loadAtRuntime<typeof Url>('node:url')).pathToFileURL(module).href;
}

/** A CommonJS bundle has no `import.meta`. */
function bundleFile(): string {
  return typeof __filename === 'string' && /[\\/]/.test(__filename) ? __filename : process.execPath;
}

function bundleError(cause: string): Error {
  return new Error(
    `Worker threads start from a file of the package tautline, but this code runs from a bundle, and ${cause}. ` +
      'Install tautline beside the bundle (and leave it external, as by --external:tautline), or bundle a worker ' +
      'that calls serveWorker() and start it with the option "createWorker"',
  );
}
