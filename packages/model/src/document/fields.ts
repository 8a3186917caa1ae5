// Checks of the parts of a document. `path` says where a value stands, as in `constraints[2].name`.
import { describeValue } from '@tautline/core';
import { excerpt } from '../expressions/printable';

const MOST_ITEMS = 20_000_000;
const LONGEST_MESSAGE = 1000;

/** A fault in a document. */
export class DocumentError extends Error {
  /** Always 'DocumentError'. */
  override readonly name = 'DocumentError';

  /** @internal */
  constructor(
    /** Where it is, as in `expressions[3].operands[0]`. Empty if it concerns the document as a whole. */
    readonly path: string,
    /** What is wrong there. */
    readonly reason: string,
  ) {
    super(excerpt(path === '' ? reason : `${path}: ${reason}`, LONGEST_MESSAGE));
  }
}

export function refuse(path: string, expected: string, found: unknown): never {
  throw new DocumentError(
    path,
    `expected ${expected}, but found ${found === undefined ? 'nothing' : describeValue(found)}`,
  );
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** An object with none but the known fields. */
export function fieldsAt(value: unknown, path: string, known: readonly string[]): Record<string, unknown> {
  if (!isPlainObject(value)) refuse(path, 'an object', value);
  for (const key in value) {
    if (known.includes(key)) continue;
    throw new DocumentError(
      path,
      `unknown field ${JSON.stringify(key.slice(0, 40))}; the fields are ${known.join(', ')}`,
    );
  }
  return value;
}

/** An array, with each item read at its own path. */
export function listAt<T>(value: unknown, path: string, read: (item: unknown, path: string) => T): T[] {
  if (!Array.isArray(value)) refuse(path, 'an array', value);
  if (value.length > MOST_ITEMS)
    throw new DocumentError(path, `it has ${value.length} items; the limit is ${MOST_ITEMS}`);
  const items: T[] = [];
  for (let i = 0; i < value.length; i++) items.push(read(value[i], `${path}[${i}]`));
  return items;
}

export function flagAt(value: unknown, path: string): boolean {
  return value === undefined || typeof value === 'boolean' ? value === true : refuse(path, 'true or false', value);
}

/** Runs calls of the public API, which makes its own checks, and gives their complaints a path. */
export function at<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (error instanceof DocumentError) throw error;
    throw new DocumentError(path, error instanceof Error ? error.message : String(error));
  }
}
