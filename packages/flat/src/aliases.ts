import { signed, type Var } from '@tautline/core';

/** Classes of variables that differ only by sign and offset: a union-find structure with path compression. */
export class Aliases {
  /** By variable, halved: it equals `parents[v] + offsets[v]`. A root is its own parent. */
  private readonly parents: Int32Array;
  private readonly offsets: Float64Array;
  private readonly path: number[] = [];

  constructor(count: number) {
    this.parents = new Int32Array(count);
    this.offsets = new Float64Array(count);
    for (let v = 0; v < count; v++) this.parents[v] = 2 * v;
  }

  isRoot(x: Var): boolean {
    return this.parents[x >> 1] >> 1 === x >> 1;
  }

  /** The signed root for which x = root + `offsetOf(x)`. */
  rootOf(x: Var): Var {
    const { parents } = this;
    if (!this.isRoot(parents[x >> 1])) this.compress(x);
    return parents[x >> 1] ^ (x & 1);
  }

  /** To be read after `rootOf(x)`. */
  offsetOf(x: Var): number {
    return signed(x, this.offsets[x >> 1]);
  }

  /** Records member = root + offset, for the signed roots of two classes. */
  link(member: Var, root: Var, offset: number): void {
    this.parents[member >> 1] = root ^ (member & 1);
    this.offsets[member >> 1] = signed(member, offset);
  }

  /** Hangs a variable and all above it straight from their root. */
  private compress(x: Var): void {
    const { parents, offsets, path } = this;
    for (let v = x >> 1; !this.isRoot(parents[v]); v = parents[v] >> 1) path.push(v);
    while (path.length > 0) {
      const v = path.pop() as number;
      const parent = parents[v];
      offsets[v] += signed(parent, offsets[parent >> 1]);
      parents[v] = parents[parent >> 1] ^ (parent & 1);
    }
  }
}
