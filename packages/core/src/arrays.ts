export type NumberArray = Uint8Array | Int32Array | Float64Array;

/** A copy of `array` with room for `length` items, the new ones set to `fill`. */
export function resized<T extends NumberArray>(array: T, length: number, fill = 0): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(array);
  if (fill !== 0) copy.fill(fill, array.length);
  return copy;
}

/** `array` itself if it holds `length` items, else a copy at least twice as long. */
export function withRoom<T extends NumberArray>(array: T, length: number, fill = 0): T {
  return length <= array.length ? array : resized(array, Math.max(length, 2 * array.length), fill);
}

/** Adds an item to the list that a map has for a key, or begins that list. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}
