// Reads what a flat model says of one circuit. What it cannot read it leaves out, so the network is a guess that the
// engine must confirm.
import { type Clock, NONE, type Steps, TRUE } from '@tautline/core';
import { type Definitions, Kind } from '@tautline/flat';
import { ArcTerms } from './arc-terms';
import { budgetOf } from './budgets';
import type { Circuit } from './circuits';
import { type ArcBound, type Costs, readCosts } from './costs';
import { Differences } from './differences';
import { type Chain, DimensionReader } from './dimensions';
import type { Network } from './network';
import type { RowIndex } from './row-index';
import { tiesOf } from './ties';

const MOST_BUDGETS = 4;

export interface ReadNetwork extends Network, Pick<Costs, 'rest'> {
  /** One, or one for each vehicle. */
  readonly circuits: readonly Circuit[];
}

/** Gives nothing if the model has neither costs nor dimensions on the circuit's arcs. */
export function* readNetwork(
  index: RowIndex,
  definitions: Definitions,
  circuit: Circuit,
  clock: Clock,
): Steps<ReadNetwork | undefined> {
  const { flat } = index;
  const arcs = new ArcTerms(index, circuit, clock);
  yield* arcs.read();
  const differences = new Differences(index, definitions, arcs, clock);
  yield* differences.read();
  const { size, isAllowed } = arcs;
  const bounds: ArcBound[] = [];
  const chains = yield* new DimensionReader(index, arcs, differences, clock).read((...bound) => bounds.push(bound));
  const { cost, peaks, delays, opened, rest } = yield* readCosts(
    index,
    definitions,
    arcs,
    differences,
    chains,
    bounds,
    clock,
  );
  const hasCosts = cost.some((each, arc) => each !== 0 && isAllowed[arc] === 1);
  const guide = peaks.length === 0 ? cost : cost.slice();
  const timed = chains[peaks[0]?.readings[0].dimension] ?? (hasCosts ? undefined : chains.find((c) => !c.isLabel));
  if (timed !== undefined) yield* addTransits(guide, timed, peaks[0]?.weight ?? 1, clock);
  const breaks = (node: number): number => chains.filter(({ stay }) => stay[node] === -Infinity).length;
  const nodes = circuit.successors.map((_, node) => node);
  const need = (node: number): number => (isAllowed[node * (size + 1)] === 1 ? cost[node * (size + 1)] : Infinity);
  const root = nodes.reduce((a, b) => ((need(b) - need(a) || breaks(b) - breaks(a)) > 0 ? b : a));
  const budgets: Chain[] = [];
  for (const row of flat.rows) {
    if (row.kind !== Kind.Linear || row.guard !== TRUE || opened.has(row) || row.vars.length < size / 2) continue;
    for (let flip = 0; flip < 2 && budgets.length < MOST_BUDGETS; flip++) {
      budgets.push(...(yield* budgetOf(index, arcs, row, flip, root, clock)));
    }
  }
  if (!hasCosts && chains.length + budgets.length === 0) return undefined;
  // Where only visits count, the arcs that use least of a budget leave room for most.
  const isSpare = guide === cost && budgets.length > 0 && timed === undefined;
  const lean = isSpare ? cost.slice() : guide;
  if (isSpare)
    yield* addTransits(lean, budgets[0], Math.min(1, spread(cost) / spread(budgets[0].transit)) / size, clock);
  const peaked = peaks.reduce((sum, { weight }) => sum + weight, 0);
  const forbidden = 2 * size * (1 + spread(lean) * (1 + peaked));
  for (let arc = 0; arc < cost.length; arc++) if (isAllowed[arc] === 0) cost[arc] = lean[arc] = forbidden;
  if (clock.spend(3 * cost.length)) yield;
  return {
    size,
    root,
    cost,
    forbidden,
    guide: lean,
    dimensions: [...chains, ...budgets],
    peaks,
    delays,
    isDepot: Uint8Array.from(nodes, (node) => Number(node === root || breaks(node) === (chains.length || NONE))),
    ties: yield* tiesOf(index, chains, size, clock),
    circuits: [circuit],
    rest,
  };
}

function spread(matrix: Float64Array): number {
  let least = 0;
  let most = 0;
  for (let arc = 0; arc < matrix.length; arc++) {
    least = Math.min(least, matrix[arc]);
    most = Math.max(most, matrix[arc]);
  }
  return most - least;
}

/** An arc into a node with no variable holds a deadline too, which the least of its kind takes out. */
function* addTransits(matrix: Float64Array, { transit, close }: Chain, weight: number, clock: Clock): Steps {
  const size = close.length;
  for (let head = 0; head < size; head++) {
    let least = 0;
    for (let arc = head; arc < matrix.length; arc += size) {
      if (transit[arc] > -Infinity) least = Math.min(least, transit[arc]);
    }
    for (let arc = head; arc < matrix.length; arc += size) matrix[arc] += weight * Math.max(0, transit[arc] - least);
    if (clock.spend(2 * size)) yield;
  }
}
