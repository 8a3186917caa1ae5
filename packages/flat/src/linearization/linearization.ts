import { FALSE, type Literal, signed, TRUE, type Var } from '@tautline/core';
import { FlatModel } from '../flat-model';
import type { Terms, View } from '../rows';
import { EXACT, type Sum, SumBuilder } from '../sum-builder';

const MOST_ADDED_VARIABLES = 150_000;
const WIDEST_ENCODED = 1024;
/** A guard that has to lift a row by more than this many of its least steps says next to nothing. */
const LARGEST_LIFT = 1e6;

/** low <= terms <= high. */
export interface Inequality extends Terms {
  readonly low: number;
  readonly high: number;
  /** Whether it has a "big M", and so is seldom tight. */
  isLoose?: boolean;
}

/** One value of a view, with the literal that says that it is taken. */
export interface Choice {
  readonly value: number;
  readonly literal: Literal;
}

/** For each node, its possible successors. A node that follows itself is left out of the tour. */
export type Tour = readonly (readonly Choice[])[];

/** Linear rows that every solution of a flat model satisfies, with integers for the variables that they add. */
export class Linearization {
  /** The model's variables, and then the added ones. */
  readonly space = new FlatModel();
  readonly rows: Inequality[] = [];
  /** The added variables that are literals "x = value". The others exist for the rows alone. */
  readonly meanings = new Map<Var, { readonly x: Var; readonly value: number }>();
  readonly tours: Tour[] = [];
  /** The model's own value literals, by unsigned variable and value. */
  readonly stated = new Map<Var, Map<number, Literal>>();
  /** Variables that equal a sum of value literals, which can take their place. */
  readonly definitions = new Map<Var, Sum>();
  objective!: Sum;
  /** The work done since it was last read. */
  ticks = 0;
  readonly builder = new SumBuilder(this.space);
  private readonly encodings = new Map<Var, Choice[]>();

  constructor(readonly flat: FlatModel) {}

  /** Adds weight * (x + offset) to the row that is being written. */
  add(x: Var, weight: number, offset = 0): this {
    this.builder.add(x, weight, offset);
    this.ticks += 4;
    return this;
  }

  addView({ x, offset }: View, weight: number): this {
    return this.add(x, weight, offset);
  }

  addLiteral(literal: Literal, weight = 1): this {
    return this.add(literal, weight, literal & 1);
  }

  addTerms({ vars, weights }: Terms, factor = 1): this {
    for (let i = 0; i < vars.length; i++) this.add(vars[i], factor * weights[i]);
    return this;
  }

  /** Ends the row, which holds where the guard is true. One that is idle or too large to be exact is dropped. */
  close(low: number, high: number, guard: Literal = TRUE): void {
    const sum = this.builder.take();
    const sides = [low, high].map((side) => (Number.isFinite(side) ? Math.abs(side) : 0));
    this.ticks += 30;
    if (guard === FALSE || sum.reach + sum.bulk + sides[0] + sides[1] > EXACT / 2) return;
    const [least, most] = this.space.rangeOf(sum).map((end) => end + sum.constant);
    if (guard !== TRUE) {
      this.lift(sum, 1, most - high, high, guard);
      this.lift(sum, -1, low - least, 0 - low, guard);
    } else if (least < low || most > high) {
      const isEquation = low === high;
      this.rows.push({
        vars: sum.vars,
        weights: sum.weights,
        low: least < low || isEquation ? low - sum.constant : -Infinity,
        high: most > high || isEquation ? high - sum.constant : Infinity,
      });
    }
  }

  /** Ends the row as the value of a view. Its terms must be value literals. */
  closeAs({ x, offset }: View): void {
    const plain = x & ~1;
    if (this.flat.isBoolean(x) || this.flat.isFixed(x) || this.definitions.has(plain)) {
      this.add(x, -1, offset).close(0, 0);
      return;
    }
    this.builder.addConstant(0 - offset);
    const sum = this.builder.take();
    if (sum.reach > EXACT) return;
    this.definitions.set(plain, { ...sum, vars: sum.vars.map((y) => y ^ (x & 1)), constant: signed(x, sum.constant) });
  }

  hasRoomFor(variables: number): boolean {
    return variables === 0 || ((this.space.varEnd - this.flat.varEnd) >> 1) + variables <= MOST_ADDED_VARIABLES;
  }

  isEncoded(x: Var): boolean {
    return this.encodings.has(x & ~1);
  }

  /** The values of each view, or nothing if they are too many. No row may be under way. */
  choicesOfAll(views: readonly View[]): Choice[][] | undefined {
    let total = 0;
    for (const { x } of views) {
      const size =
        this.isEncoded(x) || this.flat.isBoolean(x) || this.flat.isFixed(x) ? 0 : this.flat.domain(x & ~1).size;
      total += size;
      if (size > WIDEST_ENCODED || !this.hasRoomFor(total)) return undefined;
    }
    return views.map(({ x, offset }) => {
      const choices = this.encode(x & ~1);
      this.ticks += 2 * choices.length;
      return choices.map(({ value, literal }) => ({ value: signed(x, value) + offset, literal }));
    });
  }

  choicesOf(view: View): Choice[] | undefined {
    return this.choicesOfAll([view])?.[0];
  }

  private encode(x: Var): Choice[] {
    const { flat } = this;
    if (flat.isFixed(x)) return [{ value: flat.min(x), literal: TRUE }];
    if (flat.isBoolean(x)) return [0, 1].map((value) => ({ value, literal: x ^ (1 - value) }));
    let choices = this.encodings.get(x);
    if (choices !== undefined) return choices;
    const stated = this.stated.get(x);
    choices = Array.from(flat.domain(x), (value) => ({
      value,
      literal: stated?.get(value) ?? this.newLiteral(x, value),
    }));
    this.encodings.set(x, choices);
    for (const { literal } of choices) this.addLiteral(literal);
    this.close(1, 1);
    for (const { value, literal } of choices) this.addLiteral(literal, value - flat.min(x));
    this.closeAs({ x, offset: 0 - flat.min(x) });
    return choices;
  }

  private newLiteral(x: Var, value: number): Literal {
    const literal = this.space.newVar(0, 1);
    this.meanings.set(literal, { x, value });
    this.ticks += 20;
    return literal;
  }

  /** guard -> sign * sum <= limit, where the sum can exceed that limit by `excess`. */
  private lift(sum: Sum, sign: number, excess: number, limit: number, guard: Literal): void {
    if (!(excess > 0) || sum.weights.some((weight) => excess > LARGEST_LIFT * weight)) return;
    this.addTerms(sum, sign).addLiteral(guard, excess);
    const { length } = this.rows;
    this.close(-Infinity, limit + excess - sign * sum.constant);
    if (this.rows.length > length) this.rows[length].isLoose = sum.vars.length > 1;
  }
}

export function viewsOf({ vars, offsets }: { vars: readonly Var[]; offsets: readonly number[] }): View[] {
  return vars.map((x, i) => ({ x, offset: offsets[i] }));
}
