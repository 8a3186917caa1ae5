import { type Clock, NONE, type Steps } from '@tautline/core';

/**
 * The least cost of giving each of n rows a column of its own, by shortest augmenting paths. The costs are integers,
 * row by row. No number on the way is over 4n times the largest of them.
 */
export function* leastAssignment(costs: Float64Array, n: number, clock: Clock): Steps<number> {
  const rowOf = new Int32Array(n).fill(NONE);
  const potentials = new Float64Array(n);
  const distances = new Float64Array(n);
  const cameFrom = new Int32Array(n);
  const isReached = new Uint8Array(n);
  for (let root = 0; root < n; root++) {
    distances.fill(Infinity);
    isReached.fill(0);
    let column: number = NONE;
    for (let row = root; row !== NONE; row = rowOf[column]) {
      const base = column === NONE ? 0 : distances[column] - costs[row * n + column] + potentials[column];
      let nearest: number = NONE;
      for (let j = 0; j < n; j++) {
        if (isReached[j] === 1) continue;
        const distance = base + costs[row * n + j] - potentials[j];
        if (distance < distances[j]) {
          distances[j] = distance;
          cameFrom[j] = column;
        }
        const gain = nearest === NONE ? 1 : distances[nearest] - distances[j];
        if (gain > 0 || (gain === 0 && rowOf[j] === NONE)) nearest = j;
      }
      column = nearest;
      isReached[column] = 1;
      if (clock.spend(1 + (n >> 1))) yield;
    }
    for (let j = 0; j < n; j++) if (isReached[j] === 1) potentials[j] += distances[j] - distances[column];
    for (; column !== NONE; column = cameFrom[column])
      rowOf[column] = cameFrom[column] === NONE ? root : rowOf[cameFrom[column]];
  }
  return rowOf.reduce((total, row, column) => total + costs[row * n + column], 0);
}
