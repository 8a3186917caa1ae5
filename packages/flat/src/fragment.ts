// What is left of a model when all but some variables keep their values in a solution. Making it costs what it frees.
import { type Clock, FALSE, type Literal, NONE, ONE, type Steps, TRUE, type Var } from '@tautline/core';
import { Extraction } from './extraction';
import type { FlatModel } from './flat-model';
import type { Incidence } from './incidence';
import { isTrueIn, valueIn } from './meaning';
import { Kind, type Row, type Terms } from './rows';
import { EXACT } from './sum-builder';

export class Fragment {
  /** The objective of the whole is this plus that of the fragment. */
  constant = 0;
  private readonly copy: Extraction;

  /** `copies` is as for an `Extraction`, and is left as it was found. */
  constructor(
    private readonly whole: FlatModel,
    private readonly values: Float64Array,
    copies?: Int32Array,
  ) {
    this.copy = new Extraction(whole, copies);
  }

  get flat(): FlatModel {
    return this.copy.flat;
  }

  /** By variable of the fragment, halved: the variable that it stands for. */
  get sources(): readonly Var[] {
    return this.copy.sources;
  }

  /** Frees some variables and those that follow from them. */
  *free(chosen: readonly Var[], incidence: Incidence, clock: Clock): Steps {
    const { copy } = this;
    const places = new Set<number>();
    for (const x of chosen) copy.variable(x);
    for (let v = 1; v < copy.sources.length; v++) {
      const rows = incidence.rowsOf(copy.sources[v]);
      for (const place of rows) {
        if (places.size < places.add(place).size) for (const x of incidence.followers[place] ?? []) copy.variable(x);
      }
      if (clock.spend(25 + 4 * rows.length)) yield;
    }
    yield* this.take(Int32Array.from(places).sort(), clock);
  }

  /** Frees all but some variables, whose values need not be part of any solution: every row is kept. */
  *keep(kept: readonly Var[], clock: Clock): Steps {
    const { copy, whole, values } = this;
    const isKept = new Uint8Array(whole.varEnd >> 1);
    for (const x of kept) isKept[x >> 1] = Number(whole.has(x, valueIn(values, x)));
    copy.flat.isInfeasible = kept.some((x) => isKept[x >> 1] === 0);
    for (let x = 2; x < whole.varEnd; x += 2) {
      if (isKept[x >> 1] === 0) copy.variable(x);
      if (clock.spend(10)) yield;
    }
    yield* this.take(whole.rows.keys(), clock);
  }

  /** The solution of the whole that one of the fragment makes. */
  join(own: Float64Array): Float64Array {
    const joined = this.values.slice();
    for (const [v, x] of this.sources.entries()) joined[x >> 1] = own[v];
    return joined;
  }

  private *take(places: Iterable<number>, clock: Clock): Steps {
    const { copy, whole } = this;
    for (const place of places) {
      const row = this.shortened(whole.rows[place]);
      this.add(row);
      if (clock.spend(20 + 2 * row.vars.length)) yield;
    }
    if (whole.objective !== undefined) {
      const { terms, constant } = this.split(whole.objective);
      copy.flat.objective = copy.terms(terms);
      this.constant = constant;
      clock.spend(whole.objective.vars.length);
    }
    copy.close();
  }

  /** An `element` whose index is kept needs only the item that it picks. */
  private shortened(row: Row): Row {
    if (row.kind !== Kind.Function || row.operator.name !== 'element' || this.isFree(row.vars[0])) return row;
    const { vars, offsets } = row;
    const last = vars.length - 1;
    const item = 1 + valueIn(this.values, vars[0]) + offsets[0];
    if (item < 1 || item >= last) return row;
    return { ...row, vars: [ONE, vars[item], vars[last]], offsets: [-1, offsets[item], offsets[last]] };
  }

  private isFree(x: Var): boolean {
    return x > FALSE && this.copy.copyOf(x) !== NONE;
  }

  private literal(literal: Literal): Literal {
    return this.isFree(literal) ? literal : isTrueIn(this.values, literal) ? TRUE : FALSE;
  }

  private split({ vars, weights }: Terms): { terms: Terms; constant: number; reach: number } {
    const terms: Terms = { vars: [], weights: [] };
    let [constant, reach] = [0, 0];
    for (let i = 0; i < vars.length; i++) {
      if (this.isFree(vars[i])) {
        terms.vars.push(vars[i]);
        terms.weights.push(weights[i]);
      } else {
        constant += weights[i] * valueIn(this.values, vars[i]);
        reach += weights[i] * Math.abs(this.values[vars[i] >> 1]);
      }
    }
    return { terms, constant, reach };
  }

  private add(given: Row): void {
    const { copy, values } = this;
    const row = { ...given, guard: this.literal(given.guard), counterGuard: this.literal(given.counterGuard) };
    if (row.guard === FALSE && row.counterGuard === FALSE) return;
    if (row.kind === Kind.Function || row.kind === Kind.Global) {
      row.offsets = row.offsets.map((offset, i) =>
        this.isFree(row.vars[i]) ? offset : offset + valueIn(values, row.vars[i]) - 1,
      );
      row.vars = row.vars.map((x) => (this.isFree(x) ? x : ONE));
    } else if (row.kind === Kind.Linear) {
      const { terms, constant, reach } = this.split(row);
      const isExact =
        reach <= EXACT && [row.low, row.high].every((side) => Math.abs(side) <= EXACT || !Number.isFinite(side));
      if (isExact) Object.assign(row, terms, { low: row.low - constant, high: row.high - constant });
    } else if (row.kind !== Kind.Opaque) {
      row.vars = row.vars.map((literal) => this.literal(literal)).filter((literal) => literal !== FALSE);
      if (row.kind === Kind.Clause && row.guard === TRUE && row.vars.includes(TRUE)) return;
    }
    for (const x of row.vars) if (x > FALSE && !this.isFree(x)) copy.flat.fix(copy.variable(x & ~1), values[x >> 1]);
    copy.add(row);
  }
}
