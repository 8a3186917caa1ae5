/** A list of numbers for each literal or signed variable: that of x is `items` from `first[x]` up to `first[x + 1]`. */
export class LiteralLists {
  readonly first: Int32Array;
  readonly items: Int32Array;

  /** `pairs` holds each literal followed by an item of its list. */
  constructor(varEnd: number, pairs: readonly number[]) {
    const first = new Int32Array(varEnd + 1);
    const items = new Int32Array(pairs.length >> 1);
    for (let at = 0; at < pairs.length; at += 2) first[pairs[at]]++;
    for (let x = 0; x < varEnd; x++) first[x + 1] += first[x];
    for (let at = pairs.length - 2; at >= 0; at -= 2) items[--first[pairs[at]]] = pairs[at + 1];
    this.first = first;
    this.items = items;
  }
}
