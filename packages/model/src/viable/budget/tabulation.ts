// What an expression over a few small variables means, worked out once by plain meaning.
import type { Steps } from '@tautline/core';
import { Evaluator } from '../../expressions/evaluate';
import type { Constraint, Expr, IntVar } from '../../expressions/nodes';
import type { Pace } from '../../expressions/steps';
import { variablesInSteps } from '../../expressions/walk';

/** A set of a variable's values is a word, with a bit for each place in its declared domain. */
export const MOST_VALUES = 30;
const MOST_CELLS = 1024;
/** A larger expression is not even searched for its variables. */
const MOST_BULK = 512;

/** An expression's value for each combination of its variables' values. The first variable's place runs fastest. */
export interface Table {
  readonly variables: readonly IntVar[];
  readonly cells: readonly number[];
}

/** A rule as the combinations that it forbids: those in which each variable has a value in its set of one box. */
export interface Nogoods {
  readonly variables: readonly IntVar[];
  readonly boxes: readonly (readonly number[])[];
}

/** Expressions never change, so what is worked out here serves every later call. Null stands for one that is too large. */
export class Tabulation {
  private readonly tables = new WeakMap<Expr, Table | null>();
  private readonly nogoods = new WeakMap<Constraint, Nogoods | null>();

  *tableOf(pace: Pace, expression: Expr): Steps<Table | null> {
    if (!this.tables.has(expression)) this.tables.set(expression, yield* tabulate(pace, expression));
    return this.tables.get(expression) ?? null;
  }

  *nogoodsOf(pace: Pace, rule: Constraint): Steps<Nogoods | null> {
    if (!this.nogoods.has(rule)) {
      const table = yield* tabulate(pace, rule);
      this.nogoods.set(rule, table && { variables: table.variables, boxes: yield* boxesOf(pace, table) });
    }
    return this.nogoods.get(rule) ?? null;
  }
}

function* tabulate(pace: Pace, expression: Expr): Steps<Table | null> {
  if (expression.bulk > MOST_BULK) return null;
  const variables = yield* variablesInSteps(pace, expression);
  const count = variables.reduce((total, { domain }) => total * domain.size, 1);
  if (count > MOST_CELLS || variables.some(({ domain }) => domain.size > MOST_VALUES)) return null;
  const domains = variables.map(({ domain }) => [...domain]);
  const values: number[] = [];
  const evaluator = new Evaluator(values);
  const cells: number[] = [];
  for (let cell = 0; cell < count; cell++) {
    for (let i = 0, rest = cell; i < variables.length; rest = Math.floor(rest / domains[i++].length)) {
      values[variables[i].index] = domains[i][rest % domains[i].length];
    }
    const value = plainValue(evaluator, expression);
    if (value === undefined) return null;
    cells.push(value);
    if (pace.spend(10 + 4 * expression.bulk)) yield;
  }
  return { variables, cells };
}

/** Other rules may exclude a combination that overflows, or that a user's predicate is not made for. */
function plainValue(evaluator: Evaluator, expression: Expr): number | undefined {
  try {
    evaluator.reset();
    const value = evaluator.value(expression);
    return typeof value === 'number' ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Grows a box around each false cell that has none yet, one variable after another. */
function* boxesOf(pace: Pace, { variables, cells }: Table): Steps<number[][]> {
  const boxes: number[][] = [];
  const isCovered = new Uint8Array(cells.length);
  for (let seed = 0; seed < cells.length; seed++) {
    if (cells[seed] === 1 || isCovered[seed] === 1) continue;
    const inside = [seed];
    const box: number[] = [];
    let stride = 1;
    for (const { domain } of variables) {
      const own = Math.floor(seed / stride) % domain.size;
      const layer = inside.slice();
      let set = 1 << own;
      for (let place = 0; place < domain.size; place++) {
        const shift = (place - own) * stride;
        if (place === own || layer.some((cell) => cells[cell + shift] === 1)) continue;
        set |= 1 << place;
        for (const cell of layer) inside.push(cell + shift);
      }
      box.push(set);
      stride *= domain.size;
    }
    for (const cell of inside) isCovered[cell] = 1;
    boxes.push(box);
    if (pace.spend(50 + 4 * inside.length)) yield;
  }
  return boxes;
}
