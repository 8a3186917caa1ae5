import { larger, MAX_VALUE, NONE } from '@tautline/core';

/** The completion of no task: before all times, yet finite. Sums too large to be exact lie far beyond any deadline. */
const NEVER = -4 * MAX_VALUE;

/**
 * Vilím's Θ-Λ tree. Its leaves are tasks in order of earliest start, each white, grey or out. The root knows the
 * earliest time by which all white tasks can be done, and the latest that one grey task can make that.
 */
export class ThetaTree {
  /** The ticks that a change of one leaf costs. */
  readonly changeCost: number;
  private readonly firstLeaf: number;
  private readonly work: Float64Array;
  private readonly end: Float64Array;
  private readonly greyWork: Float64Array;
  private readonly greyEnd: Float64Array;

  constructor(leaves: number) {
    this.firstLeaf = 2 ** Math.ceil(Math.log2(Math.max(2, leaves)));
    this.changeCost = 1 + (Math.log2(this.firstLeaf) >> 1);
    this.work = new Float64Array(2 * this.firstLeaf);
    this.end = new Float64Array(2 * this.firstLeaf);
    this.greyWork = new Float64Array(2 * this.firstLeaf);
    this.greyEnd = new Float64Array(2 * this.firstLeaf);
  }

  get completion(): number {
    return this.end[1];
  }

  get greyCompletion(): number {
    return this.greyEnd[1];
  }

  clear(): void {
    const { work, end, greyWork, greyEnd } = this;
    for (let node = 1; node < work.length; node++) {
      work[node] = greyWork[node] = 0;
      end[node] = greyEnd[node] = NEVER;
    }
  }

  /** Makes a leaf white in a tree that has no grey ones, and is not asked about them. */
  insert(leaf: number, start: number, length: number): void {
    this.setWhite(this.firstLeaf + leaf, length, start + length);
  }

  /** Takes back an `insert`. */
  withdraw(leaf: number): void {
    this.setWhite(this.firstLeaf + leaf, 0, NEVER);
  }

  /** Sets a leaf and leaves the nodes above it to `rebuild`. */
  place(leaf: number, start: number, length: number, isWhite: boolean): void {
    const node = this.firstLeaf + leaf;
    this.work[node] = isWhite ? length : 0;
    this.end[node] = isWhite ? start + length : NEVER;
    this.greyWork[node] = length;
    this.greyEnd[node] = start + length;
  }

  rebuild(): void {
    for (let node = this.firstLeaf - 1; node > 0; node--) this.combine(node);
  }

  makeGrey(leaf: number): void {
    const node = this.firstLeaf + leaf;
    this.work[node] = 0;
    this.end[node] = NEVER;
    for (let above = node >> 1; above > 0; above >>= 1) this.combine(above);
  }

  remove(leaf: number): void {
    this.greyWork[this.firstLeaf + leaf] = 0;
    this.greyEnd[this.firstLeaf + leaf] = NEVER;
    this.makeGrey(leaf);
  }

  /** The grey leaf behind a `greyCompletion` that is above `completion`. */
  greyCulprit(): number {
    const { work, greyWork, greyEnd, firstLeaf } = this;
    let node = 1;
    let byWork = false;
    while (node < firstLeaf) {
      const left = 2 * node;
      const right = left + 1;
      if (byWork) node = greyWork[node] === greyWork[left] + work[right] ? left : right;
      else if (greyEnd[node] === greyEnd[right]) node = right;
      else if (greyEnd[node] === greyEnd[left] + work[right]) node = left;
      else {
        node = right;
        byWork = true;
      }
    }
    return greyWork[node] > work[node] ? node - firstLeaf : NONE;
  }

  private setWhite(leaf: number, length: number, completion: number): void {
    const { work, end } = this;
    work[leaf] = length;
    end[leaf] = completion;
    for (let node = leaf >> 1; node > 0; node >>= 1) {
      const right = 2 * node + 1;
      work[node] = work[right - 1] + work[right];
      end[node] = larger(end[right], end[right - 1] + work[right]);
    }
  }

  private combine(node: number): void {
    const { work, end, greyWork, greyEnd } = this;
    const left = 2 * node;
    const right = left + 1;
    work[node] = work[left] + work[right];
    end[node] = larger(end[right], end[left] + work[right]);
    greyWork[node] = larger(greyWork[left] + work[right], work[left] + greyWork[right]);
    greyEnd[node] = larger(greyEnd[right], larger(greyEnd[left] + work[right], end[left] + greyWork[right]));
  }
}
