// The part of a model that a configurator is made of: small variables with prices, rules over a few of them, and a
// budget. Whatever else there is, it leaves out, so it allows all that the model does.
import type { Steps } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import type { Constraint, Expr, IntVar } from '../../expressions/nodes';
import { compiledView, type Equation, type Sum } from '../sums';
import type { Tabulation } from './tabulation';

/** Each node of a search visits every clause. */
const MOST_PARTS = 4096;
const MOST_OPTIONS = 512;
/** Neither the range of the price nor a multiplier is greater, which keeps every sum exact. */
export const MOST_PRICE = 2 ** 32;
/** Prices are scaled up to about this range, since a multiplier is a fraction of them. */
const FINE_RANGE = 2 ** 20;

/** A rule that keeps `sign` times a sum low. */
export interface Spending {
  readonly sum: Sum;
  readonly sign: number;
}

export interface Option {
  readonly variable: IntVar;
  /** Its place among the options. */
  readonly index: number;
  /** Its declared values, and the price of each; NaN for one that leaves the sum undefined. */
  readonly values: readonly number[];
  readonly prices: number[];
}

export interface PriceList {
  readonly options: ReadonlyMap<IntVar, Option>;
  /** By option: the values that it may take, as bits, and where its prices start. */
  readonly sets: Int32Array;
  readonly firsts: Int32Array;
  readonly prices: Float64Array;
  readonly budget: number;
  /** Clause c has the parts from `starts[c]` to `starts[c + 1]`. It holds if the option of one has a value in its set. */
  readonly starts: Int32Array;
  readonly partOptions: Int32Array;
  readonly partSets: Int32Array;
}

/** The option's values that pass a test, as bits. */
export function setOf({ values }: Option, test: (value: number, place: number) => boolean): number {
  let set = 0;
  for (let place = 0; place < values.length; place++) if (test(values[place], place)) set |= 1 << place;
  return set;
}

/** Reads one price list. The engine must be at its base level. */
export class PriceListReader {
  private readonly options = new Map<IntVar, Option>();
  private readonly starts = [0];
  private readonly partOptions: number[] = [];
  private readonly partSets: number[] = [];
  private budget = 0;

  constructor(
    private readonly compiler: Compiler,
    private readonly tabulation: Tabulation,
    private readonly definitions: ReadonlyMap<Expr, Equation>,
  ) {}

  /** Nothing if the model is too large, or most of the budget's terms are not prices of options. */
  *read(rules: readonly Constraint[], spending: Spending): Steps<PriceList | undefined> {
    if (rules.length > MOST_PARTS || !(yield* this.readBudget(spending))) return undefined;
    for (const rule of rules) if (!(yield* this.readRule(rule))) return undefined;
    return this.finish();
  }

  private *readBudget({ sum, sign }: Spending): Steps<boolean> {
    const { compiler, tabulation, definitions } = this;
    const { engine } = compiler;
    const { form, comparison } = sum;
    if (form.atoms.length > MOST_PARTS) return false;
    const terms = form.atoms.map((atom, i): [Expr, number] => [atom, sign * form.weights[i]]);
    const limit = sign > 0 ? comparison.high : comparison.low;
    let magnitude = Math.abs(limit) + Math.abs(form.constant);
    let lead = 0;
    this.budget = sign * (limit - form.constant);
    for (const [atom, weight] of terms) {
      if (engine.clock.spend(60)) yield;
      const definition = definitions.get(atom);
      const table = yield* tabulation.tableOf(engine.clock, atom);
      let fixed = 0;
      if (table?.variables.length === 1) {
        const { prices } = this.optionOf(table.variables[0]);
        for (const [place, cell] of table.cells.entries()) {
          prices[place] += weight * cell;
          magnitude += Math.abs(weight * cell) || 0;
        }
        lead++;
      } else if (definition !== undefined && definition.source !== sum) {
        if (terms.length + definition.atoms.length > MOST_PARTS) return false;
        for (const [i, part] of definition.atoms.entries()) terms.push([part, weight * definition.weights[i]]);
        fixed = weight * definition.constant;
      } else {
        const view = compiledView(compiler, atom);
        if (view === undefined) return false;
        fixed = weight * ((weight > 0 ? engine.min(view.x) : engine.max(view.x)) + view.offset);
        lead--;
      }
      this.budget -= fixed;
      magnitude += Math.abs(fixed) + Math.abs(weight);
    }
    return lead > 0 && magnitude < Number.MAX_SAFE_INTEGER / 2;
  }

  private *readRule(rule: Constraint): Steps<boolean> {
    const { starts, partOptions, partSets } = this;
    const { clock } = this.compiler.engine;
    const nogoods = yield* this.tabulation.nogoodsOf(clock, rule);
    if (nogoods === null) return true;
    for (const box of nogoods.boxes) {
      for (const [i, variable] of nogoods.variables.entries()) {
        const others = ~box[i] & ((1 << variable.domain.size) - 1);
        if (others === 0) continue;
        partOptions.push(this.optionOf(variable).index);
        partSets.push(others);
      }
      starts.push(partSets.length);
    }
    if (clock.spend(20 + 20 * nogoods.boxes.length)) yield;
    return partSets.length <= MOST_PARTS && this.options.size <= MOST_OPTIONS;
  }

  /** Counts each option's prices from its least. */
  private finish(): PriceList | undefined {
    const { options, compiler } = this;
    const sets: number[] = [];
    const firsts: number[] = [];
    const extras: number[] = [];
    let { budget } = this;
    let range = 0;
    for (const option of options.values()) {
      const { variable, prices } = option;
      const x = compiler.vars[variable.index];
      const set = setOf(option, (value, place) => compiler.engine.has(x, value) && !Number.isNaN(prices[place]));
      const left = prices.filter((_, place) => (set >> place) & 1);
      if (left.length === 0) return undefined;
      const least = Math.min(...left);
      sets.push(set);
      firsts.push(extras.length);
      extras.push(...prices.map((price, place) => ((set >> place) & 1 ? price - least : 0)));
      budget -= least;
      range += Math.max(...left) - least;
    }
    if (range > MOST_PRICE) return undefined;
    const scale = Math.ceil(FINE_RANGE / (1 + range));
    return {
      options,
      sets: new Int32Array(sets),
      firsts: new Int32Array(firsts),
      prices: new Float64Array(extras.map((extra) => scale * extra)),
      budget: scale * Math.max(-1, Math.min(range, budget)),
      starts: new Int32Array(this.starts),
      partOptions: new Int32Array(this.partOptions),
      partSets: new Int32Array(this.partSets),
    };
  }

  private optionOf(variable: IntVar): Option {
    const { options } = this;
    if (!options.has(variable)) {
      const values = [...variable.domain];
      options.set(variable, { variable, index: options.size, values, prices: values.map(() => 0) });
    }
    return options.get(variable) as Option;
  }
}
