// Branches where both children promise to raise the relaxation most, going by what a step of each variable has gained
// so far. A variable with no such record is tried out on the simplex first. These floats only steer.
// Source: Achterberg, Koch and Martin, "Branching rules revisited", 2005.
import { type Engine, NONE, type Steps, type Var } from '@tautline/core';
import { LpStatus } from '@tautline/lp';
import { fractionality, type LinearRelaxation, type Program, TOLERANCE } from '@tautline/propagators';

const RELIABLE = 3;
/** Trying ends after this many candidates in a row that were no better. */
const LOOKAHEAD = 6;
const SLICE = 30_000;

/** The columns that can be branched on and are not integers at the point. */
export function fractionalColumns({ vars, point, objective }: Program, engine: Engine): number[] {
  const columns: number[] = [];
  for (let j = 0; j < vars.length; j++) {
    const x = vars[j];
    if (fractionality(point[j]) <= 10 * TOLERANCE || x === NONE || x >> 1 === objective >> 1) continue;
    if (engine.min(x) < point[j] && point[j] < engine.max(x)) columns.push(j);
  }
  engine.ticks += vars.length >> 2;
  return columns;
}

export class PseudoCosts {
  /** The ticks spent on trying candidates out. */
  spent = 0;
  /** By signed variable: the gains for each unit that it was raised by, and how many were seen. */
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  private total = 0;
  private count = 0;

  constructor(
    private readonly engine: Engine,
    private readonly relaxation: LinearRelaxation,
  ) {
    this.sums = new Float64Array(engine.varEnd);
    this.counts = new Int32Array(engine.varEnd);
  }

  note(x: Var, step: number, gain: number): void {
    if (!(gain < Infinity && step > 0)) return;
    const rate = Math.max(0, gain) / Math.max(step, 0.01);
    this.sums[x] += rate;
    this.counts[x]++;
    this.total += rate;
    this.count++;
  }

  /** What raising x by `step` may add to the relaxation. */
  expected(x: Var, step: number): number {
    return step * (this.counts[x] > 0 ? this.sums[x] / this.counts[x] : (this.total + 1e-3) / (this.count + 1));
  }

  /** The best of some fractional columns. A trial may take `each` ticks, and all of them `budget`. */
  *choose(columns: readonly number[], each: number, budget: number): Steps<number> {
    const { engine, counts } = this;
    const { vars, point, simplex } = this.relaxation.program;
    const least = 1e-4 * this.expected(0, 1) + 1e-9;
    const product = (up: number, down: number): number => Math.max(up, least) * Math.max(down, least);
    const isReliable = (j: number): boolean =>
      budget <= 0 || Math.min(counts[vars[j]], counts[vars[j] ^ 1]) >= RELIABLE;
    const doubtful: [number, number][] = [];
    let [best, column] = [-1, columns[0]];
    for (const j of columns) {
      const up = Math.ceil(point[j]) - point[j];
      const score = product(this.expected(vars[j], up), this.expected(vars[j] ^ 1, 1 - up));
      if (!isReliable(j)) doubtful.push([score, j]);
      else if (score > best) [best, column] = [score, j];
    }
    engine.ticks += 6 * columns.length;
    if (doubtful.length === 0 || columns.length === 1) return column;
    const basis = simplex.saveBasis();
    const end = this.spent + budget;
    let misses = 0;
    for (const [, j] of doubtful.sort((a, b) => b[0] - a[0])) {
      const gains: number[] = [];
      for (const sign of [0, 1]) {
        gains.push(yield* this.tryOut(j, sign, each));
        simplex.restoreBasis(basis);
      }
      const score = product(gains[0], gains[1]);
      if (score > best) [best, column, misses] = [score, j, 0];
      if (++misses > LOOKAHEAD || this.spent > end || best === Infinity) break;
    }
    return column;
  }

  /** What the relaxation gains if a column is rounded up, or with a `sign` down. Infinity if that passes the ceiling. */
  private *tryOut(j: number, sign: number, ticks: number): Steps<number> {
    const { engine } = this;
    const { program, value } = this.relaxation;
    const { simplex, point, lower, upper, constant } = program;
    const cutoff = engine.max(program.objective) + 0.01 - constant;
    const rounded = Math.ceil(point[j]) - sign;
    simplex.setBounds(j, sign === 0 ? rounded : lower[j], sign === 0 ? upper[j] : rounded);
    let status = LpStatus.Paused;
    for (let left = ticks; left > 0 && status === LpStatus.Paused; ) {
      const began = simplex.ticks;
      status = simplex.solve(Math.min(left, SLICE), cutoff);
      const spent = simplex.ticks - began + 20;
      left -= spent;
      this.spent += spent;
      engine.ticks += spent;
      if (engine.isPastDeadline()) yield;
    }
    simplex.setBounds(j, lower[j], upper[j]);
    const gain = simplex.objective + constant - value;
    this.note(program.vars[j] ^ sign, Math.abs(rounded - point[j]), gain);
    return status === LpStatus.Infeasible || status === LpStatus.Cutoff ? Infinity : gain;
  }
}
