/** A binary heap, with the least key on top. */
export class Heap<Item extends { key: number }> {
  private readonly items: Item[] = [];

  get top(): Item | undefined {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && items[(at - 1) >> 1].key > item.key; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  pop(): void {
    const last = this.items.pop();
    if (last && this.items.length > 0) this.replaceTop(last);
  }

  replaceTop(item: Item): void {
    const { items } = this;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && items[child + 1].key < items[child].key) child++;
      if (items[child].key >= item.key) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = item;
  }
}
