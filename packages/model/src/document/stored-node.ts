import { checkInteger, Domain, type Range } from '@tautline/core';
import type { Operand } from '../expressions/nodes';
import { at, DocumentError, fieldsAt, listAt, refuse } from './fields';

/** A node in a document, with its operands looked up. Its methods cut the flat list back into a function's arguments. */
export class StoredNode {
  constructor(
    readonly operands: readonly Operand[],
    readonly data: unknown,
    readonly path: string,
    readonly resolve: (reference: unknown, path: string) => Operand,
  ) {}

  exactly(count: number): readonly Operand[] {
    return this.operands.length === count ? this.operands : this.miscounted(`${count}`);
  }

  /** The operands before `place` and those from there on. A negative place counts from the end. */
  cut(place: number): [Operand[], Operand[]] {
    if (Math.abs(place) > this.operands.length) this.miscounted(`at least ${Math.abs(place)}`);
    return [this.operands.slice(0, place), this.operands.slice(place)];
  }

  /** All operands but the last `spare`, as objects with these keys. */
  records<Item>(keys: readonly (keyof Item)[], spare = 0): Item[] {
    const length = (this.operands.length - spare) / keys.length;
    if (length < 0 || !Number.isInteger(length)) {
      this.miscounted(`(${keys.join(', ')}) for each item${spare > 0 ? ` and ${spare} more` : ''} as`);
    }
    const record = (i: number) => keys.map((key, k) => [key, this.operands[i * keys.length + k]]);
    return Array.from({ length }, (_, i) => Object.fromEntries(record(i)));
  }

  /** The data as an object with none but these fields. Their values are left to the function that gets them. */
  fields<Fields>(...keys: (keyof Fields & string)[]): Fields {
    return fieldsAt(this.data ?? {}, `${this.path}.data`, keys) as Fields;
  }

  /** The data as an array, or undefined if there is none. */
  numbers(): number[] | undefined {
    return this.data === null ? undefined : listAt(this.data, `${this.path}.data`, (item) => item as number);
  }

  /** A number in the data that counts operands, `each` at a time. */
  length(value: unknown, field: string, each = 1): number {
    const most = Math.floor(this.operands.length / each);
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) return value;
    return refuse(`${this.path}.${field}`, `a whole number from 0 to ${most}`, value);
  }

  private miscounted(expected: string): never {
    throw new DocumentError(
      `${this.path}.operands`,
      `expected ${expected} operands, but found ${this.operands.length}`,
    );
  }
}

/** A set of values, given as a list of `[min, max]`. */
export function domainAt(value: unknown, path: string): Domain {
  return Domain.ofRanges(listAt(value, path, rangeAt));
}

export function rangeAt(value: unknown, path: string): Range {
  if (!Array.isArray(value) || value.length !== 2) refuse(path, 'a pair [min, max]', value);
  const range = at(path, (): Range => [checkInteger(value[0], 'its minimum'), checkInteger(value[1], 'its maximum')]);
  if (range[0] > range[1]) throw new DocumentError(path, `its minimum, ${range[0]}, is above its maximum, ${range[1]}`);
  return range;
}
