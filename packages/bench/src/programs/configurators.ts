// Generated product configurators: 40 options, 120 rules and a budget.
import { type Constraint, element, type IntVar, Model, sum, table } from 'tautline';

const OPTIONS = 40;
const RULES = 120;

export interface Shape {
  /** The least and the greatest number of values of an option. */
  readonly values: readonly [number, number];
  /** Whether some rules have three options, or are tables. */
  readonly hasLongRules: boolean;
  /** By seed. Those of `tight` and `bare` are 10% and 3% of the way from the least price to that of a random product. */
  readonly budgets: readonly number[];
}

export const SHAPES = {
  loose: { values: [3, 6], hasLongRules: false, budgets: [43_040, 41_150, 36_750, 44_780, 43_540] },
  tight: { values: [3, 6], hasLongRules: false, budgets: [17_610, 25_230, 18_170, 22_590, 22_560] },
  bare: { values: [4, 5], hasLongRules: false, budgets: [16_940, 22_750, 13_780, 22_710, 19_670] },
  tables: { values: [2, 8], hasLongRules: true, budgets: [21_500, 27_830, 25_720, 28_760, 22_920] },
  switches: { values: [2, 2], hasLongRules: true, budgets: [29_500, 44_590, 28_830, 33_610, 41_350] },
} as const satisfies Record<string, Shape>;

/** Draws integers below a limit. */
export function dice(seed: number): (limit: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** A hidden product meets every rule, so only the budget can leave none. */
export function configurator(shape: Shape, seed: number): { model: Model; options: IntVar[] } {
  const below = dice(seed);
  const [fewest, most] = shape.values;
  const model = new Model();
  const sizes = Array.from({ length: OPTIONS }, () => fewest + below(most - fewest + 1));
  const options = sizes.map((size, i) => model.int(0, size - 1, `option ${i}`));
  const hidden = sizes.map(below);
  const prices = sizes.map((size) => Array.from({ length: size }, () => 10 * below(200)));
  const rule = (): Constraint | undefined => {
    const [a, b, c] = [below(OPTIONS), below(OPTIONS), below(OPTIONS)];
    const [u, v, w] = [a, b, c].map((i) => below(sizes[i]));
    const [isU, isV, isW] = [hidden[a] === u, hidden[b] === v, hidden[c] === w];
    const [x, y, z] = [options[a], options[b], options[c]];
    if (a === b || b === c || a === c) return undefined;
    const kind = below(shape.hasLongRules ? 5 : 2);
    if (kind === 0) return isU && !isV ? undefined : x.eq(u).implies(y.eq(v));
    if (kind === 1) return isU && isV ? undefined : x.ne(u).or(y.ne(v));
    if (kind < 4 || most === 2) return isU && isV && !isW ? undefined : x.eq(u).and(y.eq(v)).implies(z.eq(w));
    const pairs = [...x.domain].flatMap((i) => [...y.domain].map((j) => [i, j]));
    return table(
      [x, y],
      pairs.filter(([i, j]) => below(4) > 0 || (i === hidden[a] && j === hidden[b])),
    );
  };
  while (model.constraints.length < RULES) {
    const drawn = rule();
    if (drawn !== undefined) model.add(drawn);
  }
  model.add(sum(options.map((option, i) => element(prices[i], option))).le(shape.budgets[seed]));
  return { model, options };
}
