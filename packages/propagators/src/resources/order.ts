const MOVES_PER_ITEM = 16;

/** The numbers from 0 to `count - 1`, kept sorted by keys that change little from one run to the next. */
export class Order {
  readonly items: Int32Array;
  /** By item. */
  readonly keys: Float64Array;

  constructor(count: number) {
    this.items = new Int32Array(count).map((_, i) => i);
    this.keys = new Float64Array(count);
  }

  /** Sorts by insertion, unless that turns out to be slow. */
  sort(): void {
    const { items, keys } = this;
    let movesLeft = MOVES_PER_ITEM * items.length;
    for (let i = 1; i < items.length; i++) {
      const item = items[i];
      const key = keys[item];
      let place = i;
      for (; place > 0 && keys[items[place - 1]] > key; place--) items[place] = items[place - 1];
      items[place] = item;
      movesLeft -= i - place;
      if (movesLeft < 0) {
        this.sortAfresh();
        return;
      }
    }
  }

  private sortAfresh(): void {
    const { keys } = this;
    this.items.sort((a, b) => keys[a] - keys[b]);
  }
}
