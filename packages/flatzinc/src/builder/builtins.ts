import {
  AND,
  type Constraint,
  condition,
  type Expr,
  element,
  max,
  min,
  type Operand,
  OR,
  SUM,
  term,
  xor,
} from '@tautline/model';
import type { Arguments, Definition } from './arguments';
import { asExpr, atMost, below, differ, equal, never } from './operands';
import { toDomain } from './variables';

/** Most of a large file is sums and clauses, so these skip the checks and copies that `sum()` and `or()` make. */
function linear(compare: (left: Operand, right: Operand) => Constraint): Definition {
  const state = (args: Arguments): Constraint => {
    args.sameLength(0, 1);
    const weights = args.constants(0);
    const terms = args.ints(1);
    const limit = args.int(2);
    if (limit === 0 && weights.length === 2 && weights[0] * weights[1] === -1) {
      return weights[0] === 1 ? compare(terms[0], terms[1]) : compare(terms[1], terms[0]);
    }
    return compare(weights.length === 1 && weights[0] === 1 ? terms[0] : term(SUM, terms, weights), limit);
  };
  return [3, state];
}

/** The third argument is a function of the first two. */
function binary(apply: (a: Expr, b: Operand) => Expr): Definition {
  return [3, (args) => equal(args.int(2), apply(asExpr(args.int(0)), args.int(1)))];
}

function extremum(choose: (list: readonly Operand[]) => Expr): Definition {
  return [2, (args) => (args.ints(1).length === 0 ? never() : equal(args.int(0), choose(args.ints(1))))];
}

/** MiniZinc passes a whole matrix where the index ranges over one row, so only what it can reach is kept. */
function arrayElement(args: Arguments): Constraint {
  const index = args.call.term(0);
  const { min, max } = args.variables.valuesOf(index);
  const length = args.lengthOf(1);
  const reach = Math.min(max, length) - Math.max(min, 1) + 1;
  const [first, count] = reach > 0 && 2 * reach < length ? [Math.max(min, 1), reach] : [1, length];
  const list = args.ints(1, count).slice(first - 1, first - 1 + count);
  return count === 0 ? never() : equal(args.int(2), element(list, args.fromZero(index, first, count)));
}

function clause(args: Arguments): Constraint {
  const negatives = args.bools(1).map((literal) => args.variables.negation(literal));
  return condition(OR, args.bools(0).concat(negatives), null);
}

/** These are also written with the Boolean of their reification as one more argument, and no suffix. */
export const CONNECTIVES: readonly string[] = ['bool_and', 'bool_or', 'bool_xor', 'array_bool_and', 'array_bool_or'];

/** The integer and Boolean builtins of FlatZinc. */
export const builtins = (): Record<string, Definition> => ({
  int_eq: [2, (args) => equal(args.int(0), args.int(1))],
  int_ne: [2, (args) => differ(args.int(0), args.int(1))],
  int_le: [2, (args) => atMost(args.int(0), args.int(1))],
  int_lt: [2, (args) => below(args.int(0), args.int(1))],
  int_ge: [2, (args) => atMost(args.int(1), args.int(0))],
  int_gt: [2, (args) => below(args.int(1), args.int(0))],
  set_in: [2, (args) => asExpr(args.int(0)).in(toDomain(args.call.set(1)))],

  int_lin_eq: linear(equal),
  int_lin_ne: linear(differ),
  int_lin_le: linear(atMost),
  bool_lin_eq: linear(equal),
  bool_lin_le: linear(atMost),

  int_abs: [2, (args) => equal(args.int(1), asExpr(args.int(0)).abs())],
  int_plus: binary((a, b) => a.plus(b)),
  int_times: binary((a, b) => a.times(b)),
  int_div: binary((a, b) => a.div(b)),
  int_mod: binary((a, b) => a.mod(b)),
  int_pow: binary((a, b) => a.pow(b)),
  int_pow_fixed: binary((a, b) => a.pow(b)),
  int_min: binary((a, b) => min([a, b])),
  int_max: binary((a, b) => max([a, b])),
  array_int_minimum: extremum(min),
  array_int_maximum: extremum(max),

  array_int_element: [3, arrayElement],
  array_bool_element: [3, arrayElement],
  array_var_int_element: [3, arrayElement],
  array_var_bool_element: [3, arrayElement],

  bool2int: [2, (args) => equal(args.flag(0), args.int(1))],
  bool_eq: [2, (args) => args.bool(0).iff(args.bool(1))],
  bool_ne: [2, (args) => args.bool(0).xor(args.bool(1))],
  bool_not: [2, (args) => args.bool(0).xor(args.bool(1))],
  bool_xor: [2, (args) => args.bool(0).xor(args.bool(1))],
  bool_le: [2, (args) => args.bool(0).implies(args.bool(1))],
  bool_lt: [2, (args) => args.bool(0).not().and(args.bool(1))],
  bool_and: [2, (args) => args.bool(0).and(args.bool(1))],
  bool_or: [2, (args) => args.bool(0).or(args.bool(1))],
  bool_clause: [2, clause],
  array_bool_and: [1, (args) => condition(AND, args.bools(0), null)],
  array_bool_or: [1, (args) => condition(OR, args.bools(0), null)],
  array_bool_xor: [1, (args) => xor(args.bools(0))],
});
