// Splits a model into parts that share no open variable. The best solutions of the parts make a best solution of it.
import { type Clock, NONE, type Steps, signed, type Var } from '@tautline/core';
import { Aliases } from './aliases';
import type { Definitions } from './definitions';
import { Extraction } from './extraction';
import type { FlatModel } from './flat-model';
import { totalIn } from './meaning';
import { objectiveTerms } from './objective-terms';
import { forItems, forVariables } from './passes';
import { forEachVariable, type LinearRow, type Row, type Terms, ticksOf } from './rows';

/** Each part costs an engine, so beyond this many the smallest are put together. */
const MOST_PARTS = 512;

interface Group extends Terms {
  readonly members: Var[];
  readonly rows: Row[];
}

export class Parts {
  private readonly copies: Int32Array;

  private constructor(
    private readonly whole: FlatModel,
    /** Smallest first. */
    private readonly groups: readonly Group[],
    /** The objective is this plus those of the parts. */
    readonly constant: number,
    /** Variables that only add up the objective, each before those that it adds. */
    private readonly totals: ReadonlyMap<Row, Var>,
  ) {
    this.copies = new Int32Array(whole.varEnd >> 1).fill(NONE);
  }

  static *of(flat: FlatModel, definitions: Definitions, clock: Clock): Steps<Parts> {
    const count = flat.varEnd >> 1;
    const uses = new Int32Array(count);
    const use = (x: Var): number => uses[x >> 1]++;
    yield* forItems(clock, flat.rows, (row) => {
      forEachVariable(row, use);
      return ticksOf(row);
    });
    const totals = new Map<Row, Var>();
    const terms = yield* objectiveTerms(flat, definitions, clock, (x, row, least, most) => {
      if (uses[x >> 1] > 1 || flat.hasHoles(x) || least < flat.min(x) || most > flat.max(x)) return false;
      totals.set(row, x);
      forEachVariable(row, (y) => uses[y >> 1]--);
      return true;
    });

    const classes = new Aliases(count);
    const rows = flat.rows.filter((row) => !totals.has(row));
    const anchors: Var[] = [];
    let anchor = 0;
    const join = (x: Var): void => {
      if (flat.isFixed(x)) return;
      const root = classes.rootOf(x & ~1);
      if (anchor === 0) anchor = root;
      else if (root !== anchor) classes.link(root, anchor, 0);
    };
    yield* forItems(clock, rows, (row) => {
      anchor = 0;
      forEachVariable(row, join);
      anchors.push(anchor);
      return 2 * ticksOf(row);
    });

    const sizes = new Map<Var, number>();
    const isTotal = new Set([...totals.values()].map((x) => x & ~1));
    const open: Var[] = [];
    yield* forVariables(clock, flat, (x) => {
      if (flat.isFixed(x) || isTotal.has(x)) return 0;
      const root = classes.rootOf(x);
      open.push(x);
      sizes.set(root, (sizes.get(root) ?? 0) + 1);
      return 8;
    });
    const groupOf = grouped(sizes);
    const groups = [...new Set(groupOf.values())];
    const groupAt = (x: Var): Group | undefined => groupOf.get(classes.rootOf(x & ~1)) ?? groups[0];
    for (const x of open) groupAt(x)?.members.push(x);
    yield* forItems(clock, rows, (row, i) => {
      groupAt(anchors[i])?.rows.push(row);
      return 8;
    });
    terms.vars.forEach((x, i) => {
      groupAt(x)?.vars.push(x);
      groupAt(x)?.weights.push(terms.weights[i]);
    });
    return new Parts(flat, groups, terms.constant, totals);
  }

  /** The number of open variables in each part, ascending. */
  get sizes(): number[] {
    return this.groups.map(({ members }) => members.length);
  }

  *extract(index: number, clock: Clock): Steps<Extraction> {
    const group = this.groups[index];
    const part = new Extraction(this.whole, this.copies);
    for (const x of group.members) part.variable(x);
    for (const row of group.rows) {
      part.add(row);
      if (clock.spend(3 * ticksOf(row))) yield;
    }
    if (group.vars.length > 0) part.flat.objective = part.terms(group);
    part.close();
    return part;
  }

  /** The solution of the whole that a solution of each part makes. */
  join(solutions: readonly { readonly sources: readonly Var[]; readonly values: Float64Array }[]): Float64Array {
    const whole = new Float64Array(this.whole.varEnd >> 1).map((_, v) => this.whole.min(2 * v));
    for (const { sources, values } of solutions)
      for (let v = 1; v < sources.length; v++) whole[sources[v] >> 1] = values[v];
    for (const [row, x] of [...this.totals].reverse() as [LinearRow, Var][]) {
      const own = row.vars.find((y) => y >> 1 === x >> 1) as Var;
      whole[x >> 1] += signed(own, row.low - totalIn(whole, row));
    }
    return whole;
  }
}

/** A group for each root, in ascending order of size. */
function grouped(sizes: ReadonlyMap<Var, number>): Map<Var, Group> {
  const groupOf = new Map<Var, Group>();
  const perGroup = Math.ceil(sizes.size / MOST_PARTS);
  let group: Group | undefined;
  for (const [root] of [...sizes].sort((a, b) => a[1] - b[1])) {
    if (group === undefined || groupOf.size % perGroup === 0) group = { members: [], rows: [], vars: [], weights: [] };
    groupOf.set(root, group);
  }
  return groupOf;
}
