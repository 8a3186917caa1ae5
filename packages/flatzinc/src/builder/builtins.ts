import { and, type Constraint, type Expr, element, max, min, type Operand, or, sum, xor } from '@tautline/model';
import type { Arguments, Definition } from './arguments';
import { asExpr, atMost, below, differ, equal, never } from './operands';
import { toDomain } from './variables';

function weightedSum(args: Arguments): Expr {
  args.sameLength(0, 1);
  return sum(args.ints(1), args.constants(0));
}

/** The third argument is a function of the first two. */
function binary(apply: (a: Expr, b: Operand) => Expr): Definition {
  return [3, (args) => equal(args.int(2), apply(asExpr(args.int(0)), args.int(1)))];
}

function extremum(choose: (list: readonly Operand[]) => Expr): Definition {
  return [2, (args) => (args.ints(1).length === 0 ? never() : equal(args.int(0), choose(args.ints(1))))];
}

function arrayElement(args: Arguments): Constraint {
  const list = args.ints(1);
  return list.length === 0
    ? never()
    : equal(args.int(2), element(list, args.fromZero(args.call.term(0), 1, list.length)));
}

function clause(args: Arguments): Constraint {
  const literals = args.bools(0);
  for (const negative of args.bools(1)) literals.push(negative.not());
  return or(literals);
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

  int_lin_eq: [3, (args) => weightedSum(args).eq(args.int(2))],
  int_lin_ne: [3, (args) => weightedSum(args).ne(args.int(2))],
  int_lin_le: [3, (args) => weightedSum(args).le(args.int(2))],
  bool_lin_eq: [3, (args) => weightedSum(args).eq(args.int(2))],
  bool_lin_le: [3, (args) => weightedSum(args).le(args.int(2))],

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
  array_bool_and: [1, (args) => and(args.bools(0))],
  array_bool_or: [1, (args) => or(args.bools(0))],
  array_bool_xor: [1, (args) => xor(args.bools(0))],
});
