import { type Constraint, type Model, table } from '@tautline/model';
import { contains, type IntSet, membersOf, sizeOf } from '../reader/int-set';
import { Advice } from '../reader/program';
import type { Arguments } from './arguments';

/** An equation with more assignments than this to all its variables but one is propagated on bounds, as any other. */
const MOST_ROWS = 10_000;

/**
 * Adds a constraint that has an annotation. Unannotated constraints prune bounds already, so `bounds` changes nothing,
 * and only `all_different` and linear equations have a stronger form.
 */
export function addAdvised(model: Model, constraint: Constraint, args: Arguments): void {
  const { call, variables } = args;
  if (call.advice !== Advice.Domain) model.add(constraint);
  else if (call.name === 'int_lin_eq') model.add(equationAsTable(args) ?? constraint);
  else if (/^(fzn_)?all_different_int$/.test(call.name) && variables.areIndependent(call.terms(0))) {
    model.add(constraint, { consistency: 'domain' });
  } else model.add(constraint);
}

/** MiniZinc asks for `domain` on the index into a matrix, which has few solutions. A table explains its prunings well. */
function equationAsTable(args: Arguments): Constraint | undefined {
  const { call, variables } = args;
  const weights = args.constants(0);
  const total = args.int(2);
  if (typeof total !== 'number' || weights.length < 2) return undefined;
  const summands = call.terms(1).map((term, i) => ({ term, values: variables.valuesOf(term), weight: weights[i] }));
  summands.sort((a, b) => sizeOf(a.values) - sizeOf(b.values));
  const rows = solutionsOf(summands, total);
  return (
    rows &&
    table(
      summands.map(({ term }) => variables.operand(term)),
      rows,
    )
  );
}

interface Summand {
  readonly values: IntSet;
  readonly weight: number;
}

/** All ways to reach the total, found by solving for the last summand; undefined where they are too many or large. */
function solutionsOf(summands: readonly Summand[], total: number): number[][] | undefined {
  const free = summands.slice(0, -1);
  const last = summands[free.length];
  const count = free.reduce((product, { values }) => product * sizeOf(values), 1);
  const reach = free.reduce(
    (sum, { values, weight }) => sum + Math.abs(weight) * Math.max(-values.min, values.max),
    Math.abs(total),
  );
  if (count === 0 || count > MOST_ROWS || reach > Number.MAX_SAFE_INTEGER || last.weight === 0) return undefined;
  let rows: number[][] = [[]];
  for (const { values } of free) rows = rows.flatMap((row) => membersOf(values).map((value) => [...row, value]));
  return rows.flatMap((row) => {
    const rest = row.reduce((sum, value, i) => sum - free[i].weight * value, total);
    const value = rest / last.weight + 0;
    return rest % last.weight === 0 && contains(last.values, value) ? [[...row, value]] : [];
  });
}
