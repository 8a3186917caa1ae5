// Interval tests of z = f(x, y) for operands of any sign. Each splits the operands by sign, since f is monotonic in
// their magnitudes. A product past 2^53 is rounded, but then it is past every bound too.
import { cappedPower } from './powers';

/** The lower bounds of x, -x, y, -y, z and -z. */
export type Box = Float64Array;

/** False only if the box holds no solution, and exact for a box that is one point. */
export type BoxTest = (box: Box) => boolean;

enum Side {
  X = 0,
  Y = 2,
  Z = 4,
}

/** Whether the side has a value from `low` to `high`. */
function meets(box: Box, side: number, low: number, high: number): boolean {
  return box[side] <= high && low <= -box[side ^ 1];
}

export function mayHoldProduct(box: Box): boolean {
  if (meets(box, Side.Z, 0, 0) && (meets(box, Side.X, 0, 0) || meets(box, Side.Y, 0, 0))) return true;
  for (let x = Side.X; x < Side.Y; x++) {
    if (box[x ^ 1] >= 0) continue;
    for (let y = Side.Y; y < Side.Z; y++) {
      if (box[y ^ 1] >= 0) continue;
      const least = Math.max(1, box[x]) * Math.max(1, box[y]);
      if (meets(box, Side.Z + ((x ^ y) & 1), least, box[x ^ 1] * box[y ^ 1])) return true;
    }
  }
  return false;
}

export function mayHoldQuotient(box: Box): boolean {
  for (let x = Side.X; x < Side.Y; x++) {
    if (box[x ^ 1] > 0) continue;
    for (let y = Side.Y; y < Side.Z; y++) {
      if (box[y ^ 1] >= 0) continue;
      const least = Math.floor(Math.max(0, box[x]) / -box[y ^ 1]);
      if (meets(box, Side.Z + ((x ^ y) & 1), least, Math.floor(-box[x ^ 1] / Math.max(1, box[y])))) return true;
    }
  }
  return false;
}

export function mayHoldPower(box: Box): boolean {
  const yMin = box[Side.Y];
  const yMax = -box[Side.Y ^ 1];
  if (meets(box, Side.Z, 1, 1) && meets(box, Side.Y, 0, 0)) return true;
  const vanishes = (yMax > 0 && meets(box, Side.X, 0, 0)) || (yMin < 0 && (box[Side.X] < -1 || box[Side.X ^ 1] < -1));
  if (vanishes && meets(box, Side.Z, 0, 0)) return true;
  for (let x = Side.X; x < Side.Y; x++) {
    if (box[x ^ 1] >= 0) continue;
    const least = Math.max(1, box[x]);
    for (let odd = 0; odd < 2; odd++) {
      const z = Side.Z + (x & odd);
      const last = yMax - (Math.abs(yMax % 2) ^ odd);
      if (least === 1 && last >= yMin && meets(box, z, 1, 1)) return true;
      const first = Math.max(yMin + (Math.abs(yMin % 2) ^ odd), 2 - odd);
      if (first <= last && meets(box, z, cappedPower(least, first), cappedPower(-box[x ^ 1], last))) return true;
    }
  }
  return false;
}
