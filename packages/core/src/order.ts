const MOVES_PER_ITEM = 12;
const RADIX = 256;

/** The numbers from 0 to `count - 1`, kept sorted by integer keys that change little from one sort to the next. */
export class Order {
  readonly items: Int32Array;
  /** By item. No two may differ by more than 2^53. */
  readonly keys: Float64Array;
  /** Room for a fresh sort, made when first needed: a second list of items, then where each digit's items start. */
  private spare: Int32Array | null = null;

  constructor(count: number) {
    this.items = new Int32Array(count);
    this.keys = new Float64Array(count);
    for (let i = 0; i < count; i++) this.items[i] = i;
  }

  /** Sorts by insertion, unless that turns out to be slow. Equal keys keep their order. Returns the ticks it took. */
  sort(): number {
    const { items, keys } = this;
    const spareMoves = RADIX + 2 * items.length;
    let moves = 0;
    let i = 1;
    for (; i < items.length && moves <= spareMoves + MOVES_PER_ITEM * i; i++) {
      const item = items[i];
      const key = keys[item];
      let place = i;
      for (; place > 0 && keys[items[place - 1]] > key; place--) items[place] = items[place - 1];
      items[place] = item;
      moves += i - place;
    }
    return ((i + moves) >> 2) + (i < items.length ? this.sortAfresh() : 0);
  }

  /** A radix sort, which on long lists takes a tenth of the time of one that calls a comparison. */
  private sortAfresh(): number {
    const { items, keys } = this;
    const count = items.length;
    this.spare ??= new Int32Array(count + RADIX + 1);
    const { spare } = this;
    let least = Infinity;
    let greatest = -Infinity;
    for (let i = 0; i < count; i++) {
      least = Math.min(least, keys[i]);
      greatest = Math.max(greatest, keys[i]);
    }
    let ticks = 0;
    for (let scale = 1; (greatest - least) * scale >= 1; scale /= RADIX) {
      spare.set(items);
      spare.fill(0, count);
      for (let i = 0; i < count; i++) spare[count + 1 + (((keys[i] - least) * scale) & (RADIX - 1))]++;
      for (let at = count + 1; at < spare.length; at++) spare[at] += spare[at - 1];
      for (let i = 0; i < count; i++) {
        const item = spare[i];
        items[spare[count + (((keys[item] - least) * scale) & (RADIX - 1))]++] = item;
      }
      ticks += count + (RADIX >> 2);
    }
    return ticks;
  }
}
