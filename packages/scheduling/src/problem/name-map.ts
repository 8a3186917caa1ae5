/** V8 hashes a string from 16 384 characters on by its length alone, so a map of many such takes quadratic time. */
const LONGEST_KEY = 16_000;

/** A map by the user's names that stays quick however long they are. */
export class NameMap<Value> {
  private readonly values = new Map<string | number, Value>();
  /** Numbers the pieces of long names, each together with the number of the pieces before it. */
  private readonly pieces = new Map<string, number>();

  constructor(entries: Iterable<readonly [string, Value]> = []) {
    for (const [name, value] of entries) this.set(name, value);
  }

  get size(): number {
    return this.values.size;
  }

  has(name: string): boolean {
    return this.values.has(this.keyOf(name));
  }

  get(name: string): Value | undefined {
    return this.values.get(this.keyOf(name));
  }

  set(name: string, value: Value): void {
    this.values.set(this.keyOf(name), value);
  }

  private keyOf(name: string): string | number {
    if (name.length <= LONGEST_KEY) return name;
    const { pieces } = this;
    let key = -1;
    for (let from = 0; from < name.length; from += LONGEST_KEY) {
      const piece = `${key} ${name.slice(from, from + LONGEST_KEY)}`;
      key = pieces.get(piece) ?? pieces.size;
      pieces.set(piece, key);
    }
    return key;
  }
}
