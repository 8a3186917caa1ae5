import { withRoom } from './arrays';
import { NONE } from './literal';

/**
 * Skip links over each variable's chain of trail entries, so that a search along one takes O(log n) steps (Myers, "An
 * applicative random-access stack", 1983). Most chains are short, so links are made only once a search needs them.
 */
export class ChainIndex {
  /** By entry: the one that lies 2^(rank + 1) - 1 places back on its chain, or NONE. */
  private skips = new Int32Array(0);
  private ranks = new Uint8Array(0);
  private linked = 0;

  /** Forgets the entries from `position` on. */
  truncate(position: number): void {
    if (position < this.linked) this.linked = position;
  }

  /** The skip links of the entries below `end`. */
  linksUpTo(end: number, entryVar: Int32Array, entryPrevious: Int32Array): Int32Array {
    if (end <= this.linked) return this.skips;
    this.skips = withRoom(this.skips, end);
    this.ranks = withRoom(this.ranks, end);
    const { skips, ranks } = this;
    for (let i = this.linked; i < end; i++) {
      if (entryVar[i] < 0) continue;
      const previous = entryPrevious[i];
      const beyond = previous === NONE ? NONE : skips[previous];
      const merges = beyond !== NONE && ranks[beyond] === ranks[previous];
      skips[i] = merges ? skips[beyond] : previous;
      ranks[i] = merges ? ranks[previous] + 1 : 0;
    }
    this.linked = end;
    return skips;
  }
}
