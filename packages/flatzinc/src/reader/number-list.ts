const LEAST_ROOM = 64;

/** A growing list of numbers outside the garbage collector's heap. */
export class NumberList {
  data: Float64Array;
  length = 0;

  /** Room that is never written to costs no memory, whereas growing costs a copy. */
  constructor(room: number) {
    this.data = new Float64Array(Math.ceil(room) + LEAST_ROOM);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.grow();
    this.data[this.length++] = value;
  }

  /** Empties it and gives its memory back. */
  release(): void {
    this.data = new Float64Array(LEAST_ROOM);
    this.length = 0;
  }

  private grow(): void {
    const larger = new Float64Array(2 * this.length);
    larger.set(this.data);
    this.data = larger;
  }
}
