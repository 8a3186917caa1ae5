import { Random } from '@tautline/core';
import type { Relaxation, Row } from './generate';
import type { LpSolver } from './solvers';

type Bounds = readonly [column: number, lower: number, upper: number];

/** The edits before one solve, and the optimum that was found when they were recorded. */
export interface Node {
  readonly bounds: readonly Bounds[];
  readonly rows: readonly Row[];
  readonly optimum: number;
}

export interface Script {
  readonly root: readonly Node[];
  readonly dives: readonly Node[];
}

const DEEPEST = 40;

/**
 * Records what a search would ask: the root with its rounds of cuts, and then dives that branch on a fractional
 * column, or else against a used one, and jump back some levels at a dead end.
 */
export function record(relaxation: Relaxation, solver: LpSolver, length: number): Script {
  const random = new Random(9);
  const visit = (bounds: Bounds[], rows: Row[]): Node => {
    for (const change of bounds) solver.setBounds(...change);
    for (const row of rows) solver.addRow(row);
    return { bounds, rows, optimum: solver.solve() };
  };
  const root = [visit([], [])];
  for (let rows = relaxation.separate(solver.point()); rows.length > 0; rows = relaxation.separate(solver.point())) {
    root.push(visit([], rows));
  }
  const dives: Node[] = [];
  const now = relaxation.columns.map(({ lower, upper }, column): Bounds => [column, lower, upper]);
  const trail: Bounds[] = [];
  while (dives.length < length) {
    const point = solver.point();
    const isFeasible = dives.length === 0 || Number.isFinite(dives[dives.length - 1].optimum);
    const used = now.filter(([column, lower]) => point[column] > lower + 1e-6);
    const fractional = used.filter(([column]) => Math.abs(point[column] - Math.round(point[column])) > 1e-6);
    let changes: Bounds[];
    if (!isFeasible || used.length === 0 || trail.length >= DEEPEST) {
      changes = trail.splice(random.below(trail.length)).reverse();
    } else {
      const old = random.pick(fractional.length > 0 ? fractional : used);
      const [column, lower, upper] = old;
      const above = Math.ceil(point[column] - 1e-6);
      trail.push(old);
      changes = [fractional.length > 0 && random.below(2) ? [column, above, upper] : [column, lower, above - 1]];
    }
    for (const change of changes) now[change[0]] = change;
    dives.push(visit(changes, isFeasible && dives.length % 10 === 0 ? relaxation.separate(point) : []));
  }
  return { root, dives };
}

export interface Replay {
  readonly cpuMs: number;
  readonly pivots: number;
  readonly ticks: number;
  /** The nodes at which the optimum was not the recorded one. */
  readonly disagreements: number;
}

export function replay(solver: LpSolver, nodes: readonly Node[]): Replay {
  const [pivots, ticks] = [solver.pivots(), solver.ticks()];
  let disagreements = 0;
  const started = process.cpuUsage();
  for (const { bounds, rows, optimum } of nodes) {
    for (const change of bounds) solver.setBounds(change[0], change[1], change[2]);
    for (const row of rows) solver.addRow(row);
    const found = solver.solve();
    if (found !== optimum && !(Math.abs(found - optimum) < 1e-7 * (1 + Math.abs(optimum)))) disagreements++;
  }
  const { user, system } = process.cpuUsage(started);
  return {
    cpuMs: (user + system) / 1000,
    pivots: solver.pivots() - pivots,
    ticks: solver.ticks() - ticks,
    disagreements,
  };
}
