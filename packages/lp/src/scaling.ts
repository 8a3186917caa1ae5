// Scales by powers of two, which round nothing: a few passes of geometric means over rows and columns, and then
// each row by its largest entry. Columns are left alone where the rows' entries are already close.
// Source: Tomlin, "On scaling linear programming problems", 1975.
import type { Matrix } from './matrix';
import type { Lists } from './sparse';

const PASSES = 4;
const WELL_SCALED = 16;

/** 1 for 0. */
export function nearestPowerOfTwo(size: number): number {
  return size > 0 ? 2 ** Math.round(Math.log2(size)) : 1;
}

/** New scales for the variables of a matrix that has `scale` now, and the greatest ratio left within a row. */
export function chooseScales(matrix: Matrix, scale: Float64Array): { scales: Float64Array; spread: number } {
  const { rows, columns, slackOf, rowCount, variableCount } = matrix;
  // What the present entries are multiplied by. A slack's 0 keeps it out of its row's range.
  const byColumn = scale.slice(0, variableCount).map((unit) => 1 / unit);
  const byRow = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) byColumn[slackOf[row]] = 0;
  const range = { least: 1, most: 1 };

  function measure({ start, size, index, value }: Lists, list: number, factors: Float64Array): void {
    let least = Infinity;
    let most = 0;
    for (let entry = start[list], end = entry + size[list]; entry < end; entry++) {
      const scaled = Math.abs(value[entry]) * factors[index[entry]];
      if (scaled > 0 && scaled < least) least = scaled;
      if (scaled > most) most = scaled;
    }
    range.least = most > 0 ? least : 1;
    range.most = most > 0 ? most : 1;
  }

  function balanceRows(): number {
    let spread = 1;
    for (let row = 0; row < rowCount; row++) {
      measure(rows, row, byColumn);
      byRow[row] = 1 / Math.sqrt(range.least * range.most);
      spread = Math.max(spread, range.most / range.least);
    }
    return spread;
  }

  const scales = new Float64Array(variableCount).fill(1);
  let spread = balanceRows();
  for (let pass = 0; pass < PASSES && spread > WELL_SCALED; pass++) {
    let largest = 0;
    for (let variable = 0; variable < variableCount; variable++) {
      if (byColumn[variable] === 0 || columns.size[variable] === 0) continue;
      measure(columns, variable, byRow);
      scales[variable] = nearestPowerOfTwo(scale[variable] / Math.sqrt(range.least * range.most));
      largest = Math.max(largest, scales[variable]);
    }
    // No column's values shrink, so none comes near the size that is dropped as noise.
    for (let variable = 0; variable < variableCount; variable++) {
      if (byColumn[variable] === 0 || columns.size[variable] === 0) continue;
      scales[variable] /= largest;
      byColumn[variable] = scales[variable] / scale[variable];
    }
    spread = balanceRows();
  }
  for (let row = 0; row < rowCount; row++) {
    measure(rows, row, byColumn);
    scales[slackOf[row]] = nearestPowerOfTwo(range.most * scale[slackOf[row]]);
  }
  return { scales, spread };
}

/** Rewrites the entries of a matrix that has the scales `from` for the scales `to`. */
export function rescaleEntries(matrix: Matrix, from: Float64Array, to: Float64Array): void {
  const { rows, columns } = matrix;
  for (let row = 0; row < matrix.rowCount; row++) {
    const byRow = from[matrix.slackOf[row]] / to[matrix.slackOf[row]];
    for (let entry = rows.start[row], end = entry + rows.size[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      rows.value[entry] *= (byRow * to[variable]) / from[variable];
      columns.value[columns.start[variable] + rows.twin[entry]] = rows.value[entry];
    }
  }
}

/** The power of two nearest to the geometric mean of the scaled costs that are not 0. */
export function chooseCostScale(cost: Float64Array, scale: Float64Array, count: number): number {
  let logarithms = 0;
  let terms = 0;
  for (let variable = 0; variable < count; variable++) {
    if (cost[variable] === 0) continue;
    logarithms += Math.log2(Math.abs(cost[variable] * scale[variable]));
    terms++;
  }
  return terms > 0 ? 2 ** Math.round(logarithms / terms) : 1;
}
