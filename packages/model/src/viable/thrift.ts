// Under a tight budget, a search that takes values as they come fails late and often. So the terms of such sums are
// steered to where they were in the thriftiest solution so far, and else to their cheap side.
import { type Engine, MAX_VALUE, type Steps, type Var } from '@tautline/core';
import { type Aim, valuesOf } from '@tautline/search';
import type { Compiler } from '../compile/compiler';
import { sum } from '../constraints/linear/sum';
import { type Pace, sortInSteps } from '../expressions/steps';
import type { Objective } from '../objectives';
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
  /** Its slack, as a part of its range. */
  readonly room: number;
  readonly objective: Objective | undefined;
}

/** A sum as a budget, if values from the middle of their ranges would break it. A mere count is no budget. */
function budgetOf(compiler: Compiler, { form, comparison }: Sum): Budget | undefined {
  const { engine } = compiler;
  if (form.atoms.length < FEWEST_TERMS) return undefined;
  const views = form.atoms.map((atom) => compiledView(compiler, atom));
  if (!views.every((view) => view !== undefined)) return undefined;
  const { vars, weights, constant } = compiler.linear(form, views);
  const widths = vars.map((x, i) => weights[i] * (engine.max(x) - engine.min(x)));
  const least = vars.reduce((total, x, i) => total + weights[i] * engine.min(x), constant);
  const width = widths.reduce((total, each) => total + each, 0);
  const [above, below] = [comparison.high - least, least + width - comparison.low];
  const slack = Math.min(above, below);
  if (2 * slack >= width || widths.every((each) => each === 1)) return undefined;
  const isEquation = comparison.low === comparison.high;
  // A total only takes up the slack.
  const total = isEquation ? vars[widths.findIndex((each) => each >= slack)] : undefined;
  const expenses = vars
    .map((x, i) => ({ x: x ^ Number(below < above), weight: weights[i] / (1 + slack), share: widths[i] / (1 + slack) }))
    .filter((_, i) => vars[i] !== total);
  const factors = form.weights.map((weight, i) => (total !== undefined && views[i].x >> 1 === total >> 1 ? 0 : weight));
  const sense = below < above ? 'maximize' : 'minimize';
  const isWorthwhile =
    (!isEquation || total !== undefined) && Math.abs(least) + Math.abs(constant) + width < MAX_VALUE / 2;
  const objective = isWorthwhile ? ({ sense, expression: sum(form.atoms, factors), priority: 0 } as const) : undefined;
  return { expenses, room: slack / width, objective };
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
  ) {
    this.aims = this.cheapest = expenses.map(({ x }) => ({ x, value: -Infinity }));
  }

  /** The engine is at its base level. */
  static *read(pace: Pace, compiler: Compiler, sums: readonly Sum[]): Steps<Thrift> {
    const budgets: Budget[] = [];
    let tightest: Budget | undefined;
    for (const each of sums) {
      const budget = budgetOf(compiler, each);
      if (pace.spend(30 * each.form.atoms.length)) yield;
      if (budget === undefined) continue;
      budgets.push(budget);
      if (budget.objective !== undefined && budget.room < (tightest?.room ?? Infinity)) tightest = budget;
    }
    const expenses = budgets.flatMap((budget) => budget.expenses);
    return new Thrift(yield* sortInSteps(pace, expenses, 3, (a, b) => b.share - a.share), tightest?.objective);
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
