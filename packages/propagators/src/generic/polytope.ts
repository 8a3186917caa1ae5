// The real solutions of some linear constraints within a box. The simplex in floats proposes a basis for each bound, and
// the exact tableau checks it and pivots on from there if it was wrong, so floats decide the time and never the answer.
// Source: Applegate, Cook, Dash and Espinoza, "Exact solutions to linear programming problems", 2007.
import { MAX_VALUE, signed, type Var } from '@tautline/core';
import { LinearProgram, LpStatus } from '@tautline/lp';
import { leastOf, type Row } from '../linear/creep/push';
import type { Steps } from './resumable';
import { Tableau } from './tableau';

/** A sum of columns, each once, plus a constant lies from `low` to `high`; or with `outside`, it is not 0. */
export interface RealRow {
  readonly columns: readonly number[];
  readonly weights: readonly number[];
  readonly constant: number;
  readonly low: number;
  readonly high: number;
  readonly outside: boolean;
}

/** A new lower bound, or Infinity if there is no solution, and the sum of rows that shows it unless a disequality does. */
export interface Pruning {
  readonly bound: number;
  readonly row?: Row;
}

const TICKS_A_SLICE = 2000;

/** Column j is the variable 2j, and its negation 2j + 1. A box is their lower bounds. */
export class Polytope {
  private readonly program = new LinearProgram();
  private readonly tableau: Tableau;
  /** The slack of each disequality, and the value that it must not have. */
  private readonly excluded: [Var, bigint][] = [];
  /** By bound: the least box of integers round some solutions at that bound, which avoid each disequality in turn. */
  private readonly supports: (Float64Array | undefined)[] = [];
  private objective = 0;

  constructor(
    private readonly columns: number,
    rows: readonly RealRow[],
  ) {
    const sums = rows.map(() => new Array<bigint>(columns).fill(0n));
    this.tableau = new Tableau(columns, sums);
    const { least } = this.tableau;
    for (let j = 0; j < columns; j++) {
      this.program.addColumn(0, 0);
      least.push(0n, 0n);
    }
    for (const [i, row] of rows.entries()) {
      const [low, high] = row.outside ? [-Infinity, Infinity] : [row.low, row.high];
      const constant = BigInt(row.constant);
      // A missing side is put where no values can take the sum, so that it holds without a reason.
      let reach = 1n << 54n;
      for (const [k, j] of row.columns.entries()) {
        sums[i][j] = BigInt(row.weights[k]);
        reach += BigInt(Math.abs(row.weights[k])) * BigInt(MAX_VALUE);
      }
      if (row.outside) this.excluded.push([least.length, -constant]);
      least.push(low > -Infinity ? BigInt(low) - constant : -reach, high < Infinity ? constant - BigInt(high) : -reach);
      this.program.addRow(row.columns, row.weights, low - row.constant, high - row.constant);
    }
  }

  /** Undefined if some solution in the box has x at its lower bound. A bound that it gives may lack one too. */
  *revise(x: Var, box: Float64Array): Steps<Pruning | undefined> {
    const { tableau, supports } = this;
    const known = supports[x];
    yield 5 + this.columns;
    if (known !== undefined && known[x ^ 1] === -box[x] && known.every((low, y) => low >= box[y])) return undefined;
    for (const [y, low] of box.entries()) tableau.least[y] = BigInt(low);
    yield* this.propose(x, box);
    const row = yield* tableau.minimise(x);
    const bound = leastOf(row, (y) => box[y]);
    if (bound > box[x]) return { bound, row };

    const support = new Float64Array(box.length).fill(Infinity);
    yield* this.takeIn(support);
    const met = this.excluded.filter(([slack, value]) => this.isAt(slack, value));
    yield 3 * this.columns * this.excluded.length;
    tableau.least[x ^ 1] = -tableau.least[x];
    for (const [slack, value] of met) {
      if (yield* this.avoids(slack, value)) yield* this.takeIn(support);
      else {
        tableau.least[x ^ 1] = BigInt(box[x ^ 1]);
        return { bound: (yield* this.avoids(slack, value)) ? box[x] + 1 : Infinity };
      }
    }
    for (const [y, low] of box.entries()) if (support[y ^ 1] === -low) supports[y] = support;
    return undefined;
  }

  /** The least integer that x has in a solution within the box; above its upper bound if there is none. */
  *project(x: Var, box: Float64Array): Steps<number> {
    const cut = box.slice();
    while (cut[x] + cut[x ^ 1] <= 0) {
      const pruning = yield* this.revise(x, cut);
      if (pruning === undefined) break;
      cut[x] = pruning.bound;
    }
    return cut[x];
  }

  /** Takes the tableau to the basis at which floats find the least x. */
  private *propose(x: Var, box: Float64Array): Steps<void> {
    const { program, tableau, columns } = this;
    for (let j = 0; j < columns; j++) program.setBounds(j, box[2 * j], 0 - box[2 * j + 1]);
    program.setCost(this.objective >> 1, 0);
    program.setCost(x >> 1, signed(x, 1));
    this.objective = x;
    let status = LpStatus.Paused;
    while (status === LpStatus.Paused) {
      const { ticks } = program;
      status = program.solve(TICKS_A_SLICE);
      yield program.ticks - ticks + 20 * tableau.side.length;
    }
    if (status === LpStatus.Failed) return;
    const isBasic = (y: Var): boolean =>
      y < 2 * columns ? program.isBasic(y >> 1) : program.isSlackBasic((y >> 1) - columns);
    for (const v of tableau.side.keys()) {
      const value = v < columns ? program.value(v) : program.activity(v - columns);
      tableau.side[v] = 2 * value > Number(tableau.least[2 * v] - tableau.least[2 * v + 1]) ? 1 : 0;
    }
    yield* tableau.moveTo(isBasic);
  }

  /** Looks for a solution at which a slack lacks a value. A convex set that no one plane holds, no few planes cover. */
  private *avoids(slack: Var, value: bigint): Steps<boolean> {
    for (const side of [slack, slack ^ 1]) {
      yield* this.tableau.minimise(side);
      if (!this.isAt(slack, value)) return true;
    }
    return false;
  }

  private isAt(x: Var, value: bigint): boolean {
    const [floor, negatedCeiling] = this.tableau.floorsOf(x);
    return floor === value && negatedCeiling === -value;
  }

  /** Widens a box to hold the tableau's solution. */
  private *takeIn(box: Float64Array): Steps<void> {
    for (let x = 0; x < box.length; x += 2) {
      for (const [sign, low] of this.tableau.floorsOf(x).entries())
        box[x + sign] = Math.min(box[x + sign], Number(low));
      yield 15 + this.columns;
    }
  }
}
