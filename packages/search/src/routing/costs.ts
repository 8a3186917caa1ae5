// Reads the objective as costs of arcs and of dimensions. Terms that are neither are taken to stay the same.
import { type Clock, NONE, type Steps, TRUE, type Var } from '@tautline/core';
import { type Definitions, Kind, objectiveTerms, type Row } from '@tautline/flat';
import type { ArcTerms } from './arc-terms';
import type { Differences } from './differences';
import type { Chain } from './dimensions';
import type { Delay, Network, Peak, Reading } from './network';
import type { RowIndex } from './row-index';

/** A signed variable is at least `bound` where an arc is taken. */
export type ArcBound = readonly [arc: number, x: Var, bound: number];

export interface Costs extends Pick<Network, 'cost' | 'peaks' | 'delays'> {
  /** The rows that only add the objective up. */
  readonly opened: ReadonlySet<Row>;
  /** What is left to decide once the arcs are: signed variables that are best at their least, the costly ones first. */
  readonly rest: readonly Var[];
}

export function* readCosts(
  index: RowIndex,
  definitions: Definitions,
  arcs: ArcTerms,
  differences: Differences,
  chains: readonly Chain[],
  bounds: readonly ArcBound[],
  clock: Clock,
): Steps<Costs> {
  const { flat } = index;
  const { size } = arcs;
  const readings = readingsOf(chains);

  const opened = new Set<Row>();
  const objective = yield* objectiveTerms(flat, definitions, clock, (x, row) => {
    if (arcs.termOf(x) || readings.has(x) || readings.has(x ^ 1)) return false;
    return !row.vars.some((y) => differences.isSelected(y)) && Boolean(opened.add(row));
  });
  const cost = new Float64Array(size * size);
  const others = new Map<Var, number>();
  for (const [i, x] of objective.vars.entries()) {
    if (arcs.termOf(x) === undefined) others.set(x, objective.weights[i]);
    else arcs.addTo(cost, x, objective.weights[i], true);
    if (clock.spend(10)) yield;
  }
  for (const [x, weight] of others) {
    // A variable that is only kept above a sum of arc terms is that sum.
    const [row, ...more] = index.rowsOf(x);
    if (more.length > 0 || row?.kind !== Kind.Linear || row.guard !== TRUE || row.low > -Infinity) continue;
    if (row.vars.length < size / 2 || !row.vars.every((y) => y === (x ^ 1) || arcs.termOf(y))) continue;
    const factor = weight / row.weights[row.vars.indexOf(x ^ 1)];
    for (const [i, y] of row.vars.entries()) if (y !== (x ^ 1)) arcs.addTo(cost, y, factor * row.weights[i], true);
    opened.add(row);
  }
  for (const [arc, x, bound] of bounds) cost[arc] += (others.get(x) ?? 0) * Math.max(0, bound - flat.min(x));
  const peaks: Peak[] = [];
  const delays: Delay[] = [];
  for (const [x, weight] of others) {
    const start = readings.get(x ^ 1);
    if (start?.isLeaving && chains[start.dimension].stay[start.node] === -Infinity && !readings.has(x)) {
      delays.push({ dimension: start.dimension, node: start.node, weight, most: flat.width(x) });
    }
    const lower = readings.size === 0 ? [] : index.lowerViews(x, (y) => readings.has(y), clock);
    const known = (readings.has(x) ? lower.slice(0, 1) : lower).filter((view) => readings.has(view.x));
    const floor = known.reduce((most, view) => Math.max(most, flat.min(view.x) + view.offset), flat.min(x));
    const own = known.map(({ x: y, offset }): Reading => ({ ...(readings.get(y) as Reading), offset }));
    if (own.length > 0) peaks.push({ weight, floor, readings: own });
    if (clock.spend(20 + 10 * lower.length)) yield;
  }

  return { cost, peaks, delays, opened, rest: [...others.keys(), ...readings.keys()] };
}

function readingsOf(chains: readonly Chain[]): Map<Var, Reading> {
  const readings = new Map<Var, Reading>();
  chains.forEach(({ reaching, leaving }, dimension) => {
    for (const vars of [leaving, reaching]) {
      vars.forEach((x, node) => void readings.set(x, { dimension, node, isLeaving: vars === leaving, offset: 0 }));
    }
  });
  readings.delete(NONE);
  return readings;
}
