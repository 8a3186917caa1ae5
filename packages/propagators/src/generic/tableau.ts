// A simplex tableau in exact integers. Variables are numbered with a sign, as in the store: the columns come first, then
// a slack for each row, which equals its sum. All have two bounds, so any basis is dual feasible once each variable
// outside it stands at the bound that its cost points to.
// Source: Edmonds, "Systems of distinct representatives and linear algebra", 1967, for pivots without fractions; Bland,
// "New finite pivoting rules for the simplex method", 1977.
import { bigFloorDiv, NONE, type Var } from '@tautline/core';
import type { Row } from '../linear/creep/push';
import type { Steps } from './resumable';

/** `scale` times a variable is the sum of the variables outside the basis by `entries`. */
interface Equation {
  readonly scale: bigint;
  readonly entries: readonly bigint[];
}

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

export class Tableau {
  /** By signed variable: its lower bound. */
  readonly least: bigint[] = [];
  /** By variable, halved: for one outside the basis, 1 if it stands at its upper bound. */
  readonly side: Uint8Array;
  /** Unsigned variables, by row and by place in a row. */
  private readonly basic: Var[];
  private readonly outside: Var[];
  /** A row's scale is the determinant at its last change, so a pivot leaves alone the rows that it does not touch. */
  private rows: readonly Equation[];
  private determinant = 1n;
  /** By place: where the variables outside the basis stand. */
  private point: bigint[] = [];

  constructor(columns: number, sums: readonly (readonly bigint[])[]) {
    this.rows = sums.map((entries) => ({ scale: 1n, entries }));
    this.outside = Array.from({ length: columns }, (_, j) => 2 * j);
    this.basic = sums.map((_, i) => 2 * (columns + i));
    this.side = new Uint8Array(columns + sums.length);
  }

  /** Pivots to a basis, or as near to it as a regular one comes. */
  *moveTo(isBasic: (x: Var) => boolean): Steps<void> {
    for (const [place, x] of this.outside.entries()) {
      if (!isBasic(x)) continue;
      const row = this.basic.findIndex((y, i) => this.rows[i].entries[place] !== 0n && !isBasic(y));
      if (row !== NONE) yield* this.pivot(row, place);
    }
  }

  /**
   * The dual simplex. Returns the sum of the rows that gives x its least value, in terms of the columns' bounds, or one
   * that these bounds contradict.
   */
  *minimise(x: Var): Steps<Row> {
    const { least, side, outside, basic } = this;
    for (;;) {
      const costs = this.equationOf(x).entries;
      this.point = outside.map((y, place) => {
        if (costs[place] !== 0n) side[y >> 1] = costs[place] > 0n ? 0 : 1;
        return side[y >> 1] === 0 ? least[y] : -least[y + 1];
      });
      let leaving = NONE;
      let entering = NONE;
      for (const [i, row] of this.rows.entries()) {
        const value = this.scaledValue(row);
        yield 10 + 3 * outside.length;
        const low = basic[i] + (value < row.scale * least[basic[i]] ? 0 : 1);
        if (low !== basic[i] && -value >= row.scale * least[low]) continue;
        const place = this.ratioTest(low, costs);
        yield 8 * outside.length;
        if (place === NONE) return this.sumFor(low ^ 1, true);
        if (leaving === NONE || low < leaving) [leaving, entering] = [low, place];
      }
      if (leaving === NONE) return this.sumFor(x, false);
      yield* this.pivot(basic.indexOf(leaving & ~1), entering);
      side[leaving >> 1] = leaving & 1;
    }
  }

  /** After `minimise`: the value of x at the optimum, rounded down, and that of -x. */
  floorsOf(x: Var): [bigint, bigint] {
    const row = this.basic.indexOf(x);
    const scale = row === NONE ? 1n : this.rows[row].scale;
    const value = row === NONE ? this.point[this.outside.indexOf(x)] : this.scaledValue(this.rows[row]);
    return [bigFloorDiv(value, scale), bigFloorDiv(-value, scale)];
  }

  private scaledValue({ entries }: Equation): bigint {
    return entries.reduce((total, entry, place) => (entry === 0n ? total : total + entry * this.point[place]), 0n);
  }

  private equationOf(x: Var): Equation {
    const plain = x & ~1;
    const row = this.rows[this.basic.indexOf(plain)] ?? {
      scale: 1n,
      entries: this.outside.map((y) => (y === plain ? 1n : 0n)),
    };
    return x === plain ? row : { scale: row.scale, entries: row.entries.map((entry) => -entry) };
  }

  /** The place of the variable that raises x at the least cost, or NONE if none can. */
  private ratioTest(x: Var, costs: readonly bigint[]): number {
    const { outside, least } = this;
    const { entries } = this.equationOf(x);
    let best = NONE;
    for (const [place, y] of outside.entries()) {
      const helps = this.side[y >> 1] === 0 ? entries[place] > 0n : entries[place] < 0n;
      if (!helps || least[y] === -least[y + 1]) continue;
      const saving =
        best === NONE ? 1n : magnitude(costs[best] * entries[place]) - magnitude(costs[place] * entries[best]);
      if (saving > 0n || (saving === 0n && y < outside[best])) best = place;
    }
    return best;
  }

  /** The equation of x as a bound on it, or with `isAgainstMax` as a contradiction of its own upper bound. */
  private sumFor(x: Var, isAgainstMax: boolean): Row {
    const { scale, entries } = this.equationOf(x);
    const vars: Var[] = [];
    const weights: bigint[] = [];
    let constant = 0n;
    const add = (y: Var, weight: bigint): void => {
      if (y >= 2 * entries.length) constant += weight * this.least[y];
      else if (weight > 0n) {
        vars.push(y);
        weights.push(weight);
      }
    };
    for (const [place, entry] of entries.entries()) add(this.outside[place] + (entry < 0n ? 1 : 0), magnitude(entry));
    if (isAgainstMax) add(x ^ 1, scale);
    return { weight: isAgainstMax ? 0n : scale, vars, weights, constant };
  }

  /** It changes nothing until its last step, so it may be abandoned at a pause. */
  private *pivot(row: number, place: number): Steps<void> {
    const { determinant, basic, outside } = this;
    const old = this.rows[row];
    const current = old.entries.map((entry) => (entry * determinant) / old.scale);
    const sign = current[place] < 0n ? -1n : 1n;
    const scale = sign * current[place];
    const solved = current.map((entry, j) => sign * (j === place ? determinant : -entry));
    const words = scale.toString(16).length >> 4;
    const rows = [...this.rows];
    for (const [i, other] of rows.entries()) {
      const factor = other.entries[place];
      if (factor === 0n) continue;
      const update = (entry: bigint, j: number): bigint =>
        entry === 0n && solved[j] === 0n ? 0n : ((j === place ? 0n : entry * scale) + factor * solved[j]) / other.scale;
      rows[i] = { scale, entries: i === row ? solved : other.entries.map(update) };
      yield 10 + solved.length * (8 + 3 * words + ((words * words) >> 2));
    }
    this.rows = rows;
    this.determinant = scale;
    [basic[row], outside[place]] = [outside[place], basic[row]];
  }
}
