import { type Constraint, type Model, table } from '@tautline/model';
import { contains, type IntSet, membersOf, sizeOf } from '../reader/int-set';
import { Advice } from '../reader/program';
import type { Arguments } from './arguments';

/** An equation with more assignments than this to all its variables but one is propagated on bounds, as any other. */
const MOST_ROWS = 10_000;

/** Once the tables of a model's equations hold this many cells, the other equations are propagated on bounds too. */
const MOST_CELLS = 1_000_000;

/**
 * Adds the constraints that have an annotation. Unannotated constraints prune bounds already, so `bounds` changes
 * nothing, and only `all_different` and linear equations have a stronger form.
 */
export class Adviser {
  private cellsLeft = MOST_CELLS;

  constructor(
    private readonly model: Model,
    private readonly args: Arguments,
  ) {}

  /** Adds the current constraint, and returns the number of cells that it wrote for it. */
  add(constraint: Constraint): number {
    const { model, cellsLeft } = this;
    const { call, variables } = this.args;
    if (call.advice !== Advice.Domain) model.add(constraint);
    else if (call.name === 'int_lin_eq') model.add(this.equationAsTable() ?? constraint);
    else if (/^(fzn_)?all_different_int$/.test(call.name) && variables.areIndependent(call.terms(0))) {
      model.add(constraint, { consistency: 'domain' });
    } else model.add(constraint);
    return cellsLeft - this.cellsLeft;
  }

  /** MiniZinc asks for `domain` on the index into a matrix, which has few solutions. A table explains its prunings well. */
  private equationAsTable(): Constraint | undefined {
    const { args } = this;
    const { call, variables } = args;
    const weights = args.constants(0);
    const total = args.int(2);
    if (typeof total !== 'number' || weights.length < 2) return undefined;
    const summands = call.terms(1).map((term, i) => {
      const values = variables.valuesOf(term);
      return { term, values, size: sizeOf(values), weight: weights[i] };
    });
    summands.sort((a, b) => a.size - b.size);
    const count = summands.slice(0, -1).reduce((product, { size }) => product * size, 1);
    const cells = count * summands.length;
    if (!(count > 0 && count <= MOST_ROWS && cells <= this.cellsLeft)) return undefined;
    this.cellsLeft -= cells;
    const rows = solutionsOf(summands, count, total);
    const operands = summands.map(({ term }) => variables.operand(term));
    return rows && table(operands, rows);
  }
}

interface Summand {
  readonly values: IntSet;
  readonly weight: number;
}

/** All ways to reach the total, by solving for the last summand under each of the `count` assignments to the others. */
function solutionsOf(summands: readonly Summand[], count: number, total: number): number[][] | undefined {
  const free = summands.slice(0, -1);
  const last = summands[free.length];
  const reach = free.reduce(
    (sum, { values, weight }) => sum + Math.abs(weight) * Math.max(-values.min, values.max),
    Math.abs(total),
  );
  if (reach > Number.MAX_SAFE_INTEGER || last.weight === 0) return undefined;
  const members = free.map(({ values }) => membersOf(values));
  const rows: number[][] = [];
  for (let assignment = 0; assignment < count; assignment++) {
    const row = new Array<number>(summands.length);
    let rest = total;
    for (let i = free.length - 1, digits = assignment; i >= 0; i--) {
      row[i] = members[i][digits % members[i].length];
      digits = Math.floor(digits / members[i].length);
      rest -= free[i].weight * row[i];
    }
    row[free.length] = rest / last.weight + 0;
    if (rest % last.weight === 0 && contains(last.values, row[free.length])) rows.push(row);
  }
  return rows;
}
