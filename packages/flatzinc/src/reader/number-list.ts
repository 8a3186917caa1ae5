/** A growing list of numbers outside the garbage collector's heap. */
export class NumberList {
  data = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.data.length) this.grow();
    this.data[this.length++] = value;
  }

  private grow(): void {
    const larger = new Float64Array(2 * this.length);
    larger.set(this.data);
    this.data = larger;
  }
}
