// Chooses the leaving position: the greatest squared violation over the squared norm of its row of the basis inverse.
// Each block of positions keeps an upper bound on its scores, so a choice reads few of them.
// Source: Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear programming", 1992.
import { type Meter, NONE, type Vector, withRoom } from './sparse';

const BLOCK_BITS = 6;
const LEAST_WEIGHT = 1e-4;

export class SteepestEdge {
  weight = new Float64Array(0);
  private score = new Float64Array(0);
  private blockBound = new Float64Array(0);
  /** By position; all zero between calls. */
  private dense = new Float64Array(0);
  private count = 0;

  constructor(private readonly meter: Meter) {}

  addPosition(): void {
    const count = ++this.count;
    this.weight = withRoom(this.weight, count);
    this.score = withRoom(this.score, count);
    this.dense = withRoom(this.dense, count);
    this.blockBound = withRoom(this.blockBound, (count >> BLOCK_BITS) + 1);
    this.weight[count - 1] = 1;
  }

  setViolation(position: number, violation: number): void {
    const score = (violation * violation) / this.weight[position];
    this.score[position] = score;
    if (score > this.blockBound[position >> BLOCK_BITS]) this.blockBound[position >> BLOCK_BITS] = score;
  }

  /** NONE if nothing is violated. */
  choose(): number {
    const { score, blockBound, count } = this;
    let best = 0;
    let chosen = NONE;
    let work = count >> BLOCK_BITS;
    for (let block = 0; block << BLOCK_BITS < count; block++) {
      if (blockBound[block] <= best) continue;
      let bound = 0;
      let top = NONE;
      const end = Math.min(count, (block + 1) << BLOCK_BITS);
      for (let position = block << BLOCK_BITS; position < end; position++) {
        if (score[position] <= bound) continue;
        bound = score[position];
        top = position;
      }
      work += end - (block << BLOCK_BITS);
      blockBound[block] = bound;
      if (bound <= best) continue;
      best = bound;
      chosen = top;
    }
    this.meter.work += work;
    return chosen;
  }

  /**
   * Updates the weights for a pivot at `column.value[at]`. `products` has the inner product of each row of the
   * inverse with the leaving row times `sign`.
   */
  update(column: Vector, at: number, products: Vector, sign: number): void {
    const { weight, dense } = this;
    const { index, value, count } = column;
    const inverse = 1 / value[at];
    const leaving = weight[index[at]] * inverse * inverse;
    const cross = 2 * sign * inverse;
    const { index: positions, value: product, count: length } = products;
    for (let k = 0; k < count; k++) dense[index[k]] = cross * value[k];
    for (let k = 0; k < length; k++) weight[positions[k]] -= dense[positions[k]] * product[k];
    for (let k = 0; k < count; k++) {
      const position = index[k];
      weight[position] += value[k] * value[k] * leaving;
      if (weight[position] < LEAST_WEIGHT) weight[position] = LEAST_WEIGHT;
      dense[position] = 0;
    }
    weight[index[at]] = Math.max(LEAST_WEIGHT, leaving);
    this.meter.work += 3 * count + 2 * products.count;
  }
}
