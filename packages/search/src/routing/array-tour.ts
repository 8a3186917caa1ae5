/** A tour through all nodes as an array, in which turning a path round costs the shorter of it and the rest. */
export class ArrayTour {
  /** Whether the array is read from right to left. */
  isMirrored = false;
  /** The entries moved so far. */
  work = 0;
  private readonly order: Int32Array;
  private readonly places: Int32Array;
  /** The first place and the length of each stretch that was turned since the last `commit`. */
  private readonly log: number[] = [];
  private wasMirrored = false;

  constructor(private readonly size: number) {
    this.order = new Int32Array(size);
    this.places = new Int32Array(size);
  }

  load(next: Int32Array): void {
    for (let place = 0, node = 0; place < this.size; place++, node = next[node]) {
      this.order[place] = node;
      this.places[node] = place;
    }
    this.isMirrored = false;
    this.commit();
  }

  /** The node so many steps on, for fewer steps than there are nodes; negative ones go back. */
  ahead(node: number, steps: number): number {
    const place = this.places[node] + (this.isMirrored ? -steps : steps);
    return this.order[place < 0 ? place + this.size : place >= this.size ? place - this.size : place];
  }

  stepsBetween(from: number, to: number): number {
    const steps = this.isMirrored ? this.places[from] - this.places[to] : this.places[to] - this.places[from];
    return steps < 0 ? steps + this.size : steps;
  }

  /** Turns the path from one node to another round. */
  flip(from: number, to: number): void {
    const { size } = this;
    let length = this.stepsBetween(from, to) + 1;
    let first = this.places[this.isMirrored ? to : from];
    if (2 * length > size) {
      first = (first + length) % size;
      length = size - length;
      this.isMirrored = !this.isMirrored;
    }
    this.log.push(first, length);
    this.turn(first, length);
  }

  commit(): void {
    this.log.length = 0;
    this.wasMirrored = this.isMirrored;
  }

  undo(): void {
    const { log } = this;
    for (let i = log.length - 2; i >= 0; i -= 2) this.turn(log[i], log[i + 1]);
    this.isMirrored = this.wasMirrored;
    log.length = 0;
  }

  private turn(first: number, length: number): void {
    const { order, places, size } = this;
    let left = first;
    let right = (first + length - 1) % size;
    for (let swaps = length >> 1; swaps > 0; swaps--) {
      const node = order[left];
      order[left] = order[right];
      places[order[left]] = left;
      order[right] = node;
      places[node] = right;
      left = left + 1 === size ? 0 : left + 1;
      right = right === 0 ? size - 1 : right - 1;
    }
    this.work += length;
  }
}
