import { type Clock, Domain, FALSE, type Literal, MAX_VALUE, NONE, type Range, TRUE, type Var } from '@tautline/core';
import { Aliases } from '../aliases';
import type { FlatModel } from '../flat-model';
import type { Row, Terms } from '../rows';
import { type Sum, SumBuilder } from '../sum-builder';

export type Rule =
  | 'aliases'
  | 'equivalent literals'
  | 'duplicate rows'
  | 'parallel rows'
  | 'tightened coefficients'
  | 'at-most-ones'
  | 'cliques'
  | 'allDifferents'
  | 'congruences'
  | 'dual fixings';

/** What the rules of presolve share. They change the model in place, and change domains of roots alone. */
export class Presolver {
  readonly aliases: Aliases;
  /** The model's rows, with null for each that has been dropped. */
  readonly rows: (Row | null)[];
  /** By row: the model's revision when it was last simplified, or NONE if it has changed since. */
  readonly visitedAt: number[];
  /** How often each rule has fired. */
  readonly counts = new Map<Rule, number>();
  /** By variable, halved: whether it will be needed as it is, so that it makes the best root of its class. */
  readonly isNeeded: Uint8Array;
  readonly builder: SumBuilder;
  /** By literal: the `stamp` of the last clause that it was seen in. */
  readonly seenAt: Int32Array;
  stamp = 0;

  constructor(
    readonly flat: FlatModel,
    readonly clock: Clock,
  ) {
    this.aliases = new Aliases(flat.varEnd >> 1);
    this.rows = flat.rows;
    this.visitedAt = flat.rows.map(() => NONE);
    this.isNeeded = new Uint8Array(flat.varEnd >> 1);
    this.seenAt = new Int32Array(flat.varEnd);
    this.builder = new SumBuilder(flat);
  }

  count(rule: Rule): void {
    this.counts.set(rule, (this.counts.get(rule) ?? 0) + 1);
  }

  add(row: Row): void {
    this.rows.push(row);
    this.visitedAt.push(NONE);
  }

  /** The root's literal, or TRUE or FALSE. A class with a 0/1 variable in it has one for its root. */
  literal(literal: Literal): Literal {
    if (literal <= FALSE) return literal;
    const root = this.aliases.rootOf(literal);
    if (!this.flat.isFixed(root)) return root;
    return this.flat.min(root) + this.aliases.offsetOf(literal) + (literal & 1) > 0 ? TRUE : FALSE;
  }

  setTrue(literal: Literal): void {
    this.flat.setTrue(this.literal(literal));
  }

  /** Some terms over open roots. */
  substituted({ vars, weights }: Terms): Sum {
    const { aliases, builder } = this;
    for (let i = 0; i < vars.length; i++) builder.add(aliases.rootOf(vars[i]), weights[i], aliases.offsetOf(vars[i]));
    return builder.take();
  }

  /** Drops a row whose statement is sure to be true, or sure to be false. */
  settle(row: Row, holds: boolean): null {
    this.setTrue((holds ? row.counterGuard : row.guard) ^ 1);
    return null;
  }

  equate(a: Literal, b: Literal): void {
    this.alias(a, b, (b & 1) - (a & 1));
  }

  /** Makes x = y + offset hold by construction. */
  alias(x: Var, y: Var, offset: number): void {
    const { aliases, flat } = this;
    const a = aliases.rootOf(x);
    const b = aliases.rootOf(y);
    const gap = offset + aliases.offsetOf(y) - aliases.offsetOf(x);
    if (a === b) flat.isInfeasible ||= gap !== 0;
    else if (a === (b ^ 1)) {
      if (gap % 2 === 0) flat.fix(a, gap / 2);
      else flat.isInfeasible = true;
    } else {
      this.narrow(a, b, gap);
      this.narrow(b, a, 0 - gap);
      if (flat.isInfeasible || flat.isFixed(a)) return;
      const keepsB = this.rank(b) > this.rank(a);
      if (keepsB) aliases.link(a, b, gap);
      else aliases.link(b, a, 0 - gap);
      flat.touch(keepsB ? a : b);
    }
  }

  /** An earlier variable is more likely the modeller's own. */
  private rank(x: Var): number {
    return 2 * Number(this.flat.isBoolean(x)) + this.isNeeded[x >> 1] - (x >> 1) / this.flat.varEnd;
  }

  /** Keeps x within y + gap. */
  private narrow(x: Var, y: Var, gap: number): void {
    const { flat } = this;
    flat.setMin(x, flat.min(y) + gap);
    flat.setMax(x, flat.max(y) + gap);
    if (!flat.hasHoles(y)) return;
    const runs = flat.domain(y).ranges();
    const shifted = runs.map(
      ([low, high]): Range => [Math.max(low + gap, -MAX_VALUE), Math.min(high + gap, MAX_VALUE)],
    );
    flat.restrict(x, Domain.ofRanges(shifted.filter(([low, high]) => low <= high)));
  }
}
