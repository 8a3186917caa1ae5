import { FlatZincError } from './error';

/** The largest magnitude of an integer. A variable with no bounds, or wider ones, is cut to it. */
export const MAX_INTEGER = 1e15;
export const MAX_FILE_BYTES = 256 * 2 ** 20;
export const MAX_VARIABLES = 5_000_000;
/** Of those, the variables that have no declaration of their own, being items of an array with no value. */
export const MAX_IMPLIED_VARIABLES = 100_000;
/** How many items the arrays and sets may come to, counted again at each use: so many, and more for a larger file. */
export const MAX_USED_ITEMS = 10_000_000;
export const USED_ITEMS_PER_BYTE = 4;
/**
 * The same for what the solver must build, which costs far more than reading does: the items that constraints take from
 * an array that another has used. A variable counts as several, since each use of it needs watches and literals.
 */
export const MAX_SHARED_ITEMS = 3_000_000;
export const SHARED_ITEMS_PER_BYTE = 12;
export const ITEMS_PER_VARIABLE = 4;
/** How deep the brackets of an annotation may nest. */
export const MAX_NESTING = 256;

export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) {
    throw new FlatZincError(`the file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`, 1, 1);
  }
}
