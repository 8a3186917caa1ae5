// Reads what a flat model says of one circuit. What it cannot read it leaves out, so the network is a guess that the
// engine must confirm.
import { type Clock, NONE, type Steps, TRUE, type Var } from '@tautline/core';
import { type Definitions, Kind, type LinearRow, objectiveTerms, type Row, type Terms } from '@tautline/flat';
import { ArcTerms } from './arc-terms';
import type { Circuit } from './circuits';
import { Differences } from './differences';
import { type Chain, DimensionReader, newChain } from './dimensions';
import type { Network, Peak, Reading, Tie } from './network';
import type { RowIndex } from './row-index';

const MOST_BUDGETS = 4;

export interface ReadNetwork extends Network {
  readonly circuit: Circuit;
  /** What is left to decide once the arcs are: signed variables that are best at their least, the costly ones first. */
  readonly rest: readonly Var[];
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
  const bounds: [arc: number, x: Var, bound: number][] = [];
  const chains = yield* new DimensionReader(index, arcs, differences, clock).read((...bound) => bounds.push(bound));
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
  for (const [x, weight] of others) {
    const lower = readings.size === 0 ? [] : index.lowerViews(x, (y) => readings.has(y), clock);
    const known = (readings.has(x) ? lower.slice(0, 1) : lower).filter((view) => readings.has(view.x));
    const floor = known.reduce((most, view) => Math.max(most, flat.min(view.x) + view.offset), flat.min(x));
    const own = known.map(({ x: y, offset }): Reading => ({ ...(readings.get(y) as Reading), offset }));
    if (own.length > 0) peaks.push({ weight, floor, readings: own });
    if (clock.spend(20 + 10 * lower.length)) yield;
  }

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
    isDepot: Uint8Array.from(nodes, (node) => Number(node === root || breaks(node) === (chains.length || NONE))),
    ties: yield* tiesOf(index, chains, size, clock),
    circuit,
    rest: [...others.keys(), ...readings.keys()],
  };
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

/** A limit on a sum of arc terms, such as the tour's length, as a dimension; none if the row is no such limit. */
function* budgetOf(
  index: RowIndex,
  arcs: ArcTerms,
  row: LinearRow,
  flip: number,
  root: number,
  clock: Clock,
): Steps<Chain[]> {
  const { size } = arcs;
  const { flat } = index;
  const terms: Terms = { vars: row.vars.map((x) => x ^ flip), weights: row.weights };
  let limit = flip === 0 ? row.high : 0 - row.low;
  const choices = terms.vars.map((x) => arcs.termOf(x)?.choice ?? NONE);
  const unknown = choices.filter((choice) => choice === NONE).length;
  if (clock.spend(10 * choices.length)) yield;
  if (limit === Infinity || unknown > 1 || new Set(choices).size < size / 2) return [];
  const budget = { ...newChain(size), isLabel: false };
  const { transit, close, ready } = budget;
  transit.fill(0);
  let most = 0;
  for (const [i, x] of terms.vars.entries()) {
    const weight = terms.weights[i];
    most += weight * (choices[i] === NONE ? flat.min(x) : flat.max(x));
    limit -= choices[i] === NONE ? weight * flat.min(x) : arcs.addTo(transit, x, weight, true);
    if (clock.spend(10)) yield;
  }
  if (most <= (flip === 0 ? row.high : 0 - row.low)) return [];
  // A node that is left out passes nothing on, so its share is counted beforehand.
  for (let node = 0; node < size; node++) {
    const share = transit[node * (size + 1)];
    limit -= share;
    for (let head = 0; head < size; head++) transit[node * size + head] -= share;
    if (clock.spend(size)) yield;
  }
  close.fill(Infinity)[root] = limit;
  ready.fill(-Infinity)[root] = 0;
  return [budget];
}

/** Nodes that share the variable of a label, and nodes whose times the model puts in order. */
function* tiesOf(index: RowIndex, chains: readonly Chain[], size: number, clock: Clock): Steps<Tie[][]> {
  const ties = Array.from({ length: size }, (): Tie[] => []);
  const tie = (node: number, other: number, kind: Tie['kind']): void => {
    if (!ties[node].some((each) => each.node === other && each.kind === kind)) ties[node].push({ node: other, kind });
  };
  for (const { reaching, leaving, stay, isLabel, transit } of chains) {
    const stops = Array.from(reaching.keys()).filter((node) => stay[node] > -Infinity);
    const nodeOf = new Map(stops.flatMap((node) => [[reaching[node], node] as const, [leaving[node], node] as const]));
    let isRising = !isLabel;
    for (const tail of isLabel ? [] : stops) {
      isRising &&= stops.every((head) => transit[tail * size + head] >= 0 || transit[tail * size + head] === -Infinity);
      if (clock.spend(size)) yield;
    }
    for (const node of stops) {
      const lower = isRising ? index.lowerViews(reaching[node], (x) => nodeOf.has(x), clock) : [];
      for (const { x, offset } of isLabel ? [{ x: reaching[node], offset: 0 }] : lower) {
        const other = nodeOf.get(x) ?? node;
        if (other === node || offset < 0) continue;
        tie(node, other, isLabel ? 'together' : 'before');
        tie(other, node, isLabel ? 'together' : 'after');
      }
      if (clock.spend(20)) yield;
    }
  }
  return ties;
}
