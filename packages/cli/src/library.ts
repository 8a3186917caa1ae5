import { pathToFileURL } from 'node:url';
import { fromDocument, Solver } from '@tautline/model';
import { importAtRuntime, ParallelSolver, startWorker } from '@tautline/parallel';
import { messageOf } from './command';

const OWN_COPY = { fromDocument, Solver, ParallelSolver, startWorker };

/** The library, and the exports of the user's module if there is one. */
export type Library = typeof OWN_COPY & { readonly definitions?: object };

/**
 * A command carries its own copy of the solver, but the user's module imports the package's, and expressions of two
 * copies do not mix. So with a module, the command uses the package's too.
 */
export async function libraryFor(module: string | undefined): Promise<Library> {
  if (module === undefined) return OWN_COPY;
  const definitions = await importAtRuntime<object>(pathToFileURL(module).href).catch((error) => {
    throw new Error(`cannot load ${module}: ${messageOf(error)}`);
  });
  const entries = await Promise.all(['tautline', 'tautline/parallel', 'tautline/cluster'].map(importAtRuntime));
  return Object.assign({ definitions }, ...entries);
}
