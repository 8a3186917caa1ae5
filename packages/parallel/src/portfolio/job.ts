// Writes a solve down for the workers. A large model takes long, so this pauses, and can be stopped.
import { DocumentWriter, type Model, type SearchPhase, type SolveOptions, type SolverOptions } from '@tautline/model';
import type { Job, StoredPhase } from './protocol';

/** The items between two chances to pause. */
const BATCH = 256;

export function* writeJob(
  model: Model,
  { search, ...options }: SolverOptions,
  { assumptions = [], conflictLimit, gap }: SolveOptions,
  workers: number,
): Generator<void, Job, void> {
  const writer = new DocumentWriter(model);
  let written = 0;
  // The writer remembers each expression, which leaves little for `document()`.
  for (const { constraint } of [...model.constraints, ...model.softConstraints]) {
    writer.reference(constraint);
    if (++written % BATCH === 0) yield;
  }
  return {
    options,
    search: search?.map((phase) => storePhase(writer, phase)),
    assumptions: assumptions.map((assumption) => writer.reference(assumption)),
    limits: { gap, conflictLimit: conflictLimit && Math.ceil(conflictLimit / workers) },
    document: yield* stringify(writer.document()),
  };
}

/** As `JSON.stringify`, for an object whose fields may be long lists. */
function* stringify(document: object): Generator<void, string, void> {
  const fields: string[] = [];
  for (const [name, value] of Object.entries(document)) {
    if (!Array.isArray(value)) {
      if (value !== undefined) fields.push(`"${name}":${JSON.stringify(value)}`);
      continue;
    }
    const batches: string[] = [];
    for (let i = 0; i < value.length; i += BATCH) {
      if (i > 0) yield;
      batches.push(JSON.stringify(value.slice(i, i + BATCH)).slice(1, -1));
    }
    fields.push(`"${name}":[${batches.join()}]`);
  }
  return `{${fields.join()}}`;
}

function storePhase(writer: DocumentWriter, { variables, order, value }: SearchPhase): StoredPhase {
  if (typeof order === 'function' || typeof value === 'function') {
    throw new TypeError("A function cannot reach a worker: give the search's order and value by name, or use Solver");
  }
  return { variables: variables.map((variable) => writer.reference(variable)), order, value };
}
