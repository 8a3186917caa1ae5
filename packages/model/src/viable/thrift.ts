// Under a tight budget, a search that takes values as they come fails late and often. So the terms of such sums are
// steered to where they were in the thriftiest solution so far, and else to their cheap side.
import { type Engine, MAX_VALUE, type Steps, type Var } from '@tautline/core';
import { type Aim, valuesOf } from '@tautline/search';
import type { Compiler, View } from '../compile/compiler';
import type { Linear } from '../constraints/linear/post';
import { sum } from '../constraints/linear/sum';
import type { Expr } from '../expressions/nodes';
import { type Pace, sortInSteps } from '../expressions/steps';
import type { Objective } from '../objectives';
import type { Spending } from './budget/price-list';
import { Groups } from './groups';
import { compiledView, type Sum } from './sums';

const FEWEST_TERMS = 4;

/** A signed variable that should be low. A step of it takes `weight` of its budget's slack, and all its steps `share`. */
interface Expense {
  readonly x: Var;
  readonly weight: number;
  readonly share: number;
}

interface Budget {
  readonly expenses: readonly Expense[];
  /** Its slack, as a part of the range of its expenses. */
  readonly room: number;
  readonly objective: Objective | undefined;
  readonly spending: Spending;
}

/** A sum as a budget, if it can be broken. One that values from the middle of their ranges keep needs no steering. */
function budgetOf(compiler: Compiler, source: Sum, { vars, weights, constant }: Linear): Budget | undefined {
  const { engine } = compiler;
  const { form, comparison } = source;
  const widths = vars.map((x, i) => weights[i] * (engine.max(x) - engine.min(x)));
  const least = vars.reduce((total, x, i) => total + weights[i] * engine.min(x), constant);
  const width = widths.reduce((total, each) => total + each, 0);
  const [above, below] = [comparison.high - least, least + width - comparison.low];
  const slack = Math.min(above, below);
  if (slack >= width) return undefined;
  const spending = { sum: source, sign: below < above ? -1 : 1 };
  if (2 * slack >= width) return { expenses: [], room: slack / width, objective: undefined, spending };
  const isEquation = comparison.low === comparison.high;
  // A total only takes up the slack.
  const total = isEquation ? vars[widths.findIndex((each) => each >= slack)] : undefined;
  const expenses = vars
    .map((x, i) => ({ x: x ^ Number(below < above), weight: weights[i] / (1 + slack), share: widths[i] / (1 + slack) }))
    .filter((_, i) => vars[i] !== total);
  const isTotal = (atom: Expr): boolean =>
    total !== undefined && (compiledView(compiler, atom) as View).x >> 1 === total >> 1;
  const factors = form.weights.map((weight, i) => (isTotal(form.atoms[i]) ? 0 : weight));
  const sense = below < above ? 'maximize' : 'minimize';
  const isWorthwhile =
    (!isEquation || total !== undefined) && Math.abs(least) + Math.abs(constant) + width < MAX_VALUE / 2;
  const objective = isWorthwhile ? ({ sense, expression: sum(form.atoms, factors), priority: 0 } as const) : undefined;
  const room = slack / widths.reduce((range, each, i) => (vars[i] === total ? range : range + each), 0);
  return { expenses, room, objective, spending };
}

export class Thrift {
  aims: readonly Aim[];
  /** The engine's values in the thriftiest solution. */
  anchor: Float64Array | null = null;
  private readonly cheapest: readonly Aim[];
  private leastSpent = Infinity;

  private constructor(
    private readonly expenses: readonly Expense[],
    /** What the tightest budget favours. */
    readonly objective: Objective | undefined,
    readonly spending: Spending | undefined,
  ) {
    this.aims = this.cheapest = expenses.map(({ x }) => ({ x, value: -Infinity }));
  }

  /** The engine is at its base level, and must propagate afterwards. */
  static *read(pace: Pace, compiler: Compiler, sums: readonly Sum[]): Steps<Thrift> {
    const budgets: Budget[] = [];
    const { engine } = compiler;
    const groups = new Groups(pace, compiler);
    const weighted: [Sum, Linear][] = [];
    for (const each of sums) {
      const views = each.form.atoms.map((atom) => compiledView(compiler, atom));
      if (pace.spend(30 * views.length)) yield;
      if (!views.every((view) => view !== undefined)) continue;
      const linear = compiler.linear(each.form, views);
      // A mere count is no budget.
      if (linear.vars.every((x, i) => linear.weights[i] === 1 && engine.isBoolean(x)))
        groups.note(linear, each.comparison);
      else if (linear.vars.length >= FEWEST_TERMS) weighted.push([each, linear]);
    }
    for (const [each, linear] of weighted) {
      if (engine.infeasible) break;
      const budget = budgetOf(compiler, each, yield* groups.regroup(linear, each.comparison));
      if (budget !== undefined) budgets.push(budget);
    }
    const expenses = budgets.flatMap((budget) => budget.expenses);
    const byRoom = yield* sortInSteps(pace, budgets, 3, (a, b) => a.room - b.room);
    return new Thrift(
      yield* sortInSteps(pace, expenses, 3, (a, b) => b.share - a.share),
      byRoom.find(({ objective }) => objective !== undefined)?.objective,
      byRoom[0]?.spending,
    );
  }

  /** The engine is at a solution. */
  note(engine: Engine): void {
    const spent = this.expenses.reduce((total, { x, weight }) => total + weight * engine.min(x), 0);
    if (spent >= this.leastSpent || this.expenses.length === 0) return;
    this.leastSpent = spent;
    this.anchor = valuesOf(engine, engine.varEnd);
    this.aims = this.expenses.map(({ x }): Aim => ({ x, value: engine.min(x), isLimit: true })).concat(this.cheapest);
  }
}
