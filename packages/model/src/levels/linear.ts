// Linear constraints at a named level: the cheap propagator where Propositions 5 to 8 make the levels coincide, and
// dynamic programming for the equations that are left (Proposition 4).

import { type Consistency, type Domain, gcd, type Literal, TRUE } from '@tautline/core';
import { type IntegerLevel, isExactInDoubles, LinearNotEqual, ReachableSums } from '@tautline/propagators';
import type { Compiler } from '../compile/compiler';
import { atMostZero } from '../constraints/linear/comparisons';
import { type Linear, postAtMostZero, postNonZero, postZero } from '../constraints/linear/post';
import { LinearForm } from '../expressions/linear-form';
import { Condition, type Constraint, IntVar, isPartial, type Operand } from '../expressions/nodes';
import { type Comparison, isComparison } from '../expressions/operators/comparisons';
import type { Pace, Steps } from '../expressions/steps';
import { mergedWeights } from './intervals';

/** The most partial sums that dynamic programming may have to hold for one equation. */
const MOST_SUMS = 4_000_000;

/** A comparison of weighted variables, or its negation. */
export interface LinearConstraint {
  readonly kind: 'equation' | 'disequation' | 'inequality';
  readonly form: LinearForm;
  readonly comparison: Comparison;
  readonly positive: boolean;
}

/** A term with a positive weight, and how far apart its least and greatest value lie. */
interface Summand {
  readonly weight: number;
  readonly width: number;
}

export function* asLinear(pace: Pace, constraint: Constraint): Steps<LinearConstraint | undefined> {
  let node: Operand = constraint;
  let positive = true;
  for (; node instanceof Condition && node.operator.name === 'not'; positive = !positive) node = node.operands[0];
  if (!(node instanceof Condition) || !isComparison(node.operator) || node.operands.some(isPartial)) return undefined;
  const comparison = node.operator;
  const form = yield* LinearForm.inSteps(pace, node.operands[0], node.operands[1]);
  if (!form.atoms.every((atom) => atom instanceof IntVar)) return undefined;
  if (comparison.low !== comparison.high) return { kind: 'inequality', form, comparison, positive };
  return { kind: positive === comparison.outside ? 'disequation' : 'equation', form, comparison, positive };
}

function commonFactor(summands: readonly Summand[]): number {
  return summands.reduce((factor, { weight }) => gcd(factor, weight), 0) || 1;
}

/** Whether bounds(R) on an equation, divided by its common factor, gives `level` too. */
function realBoundsSuffice(summands: readonly Summand[], level: IntegerLevel): boolean {
  // Proposition 7.
  if (summands.length <= (level === 'domain' ? 1 : 2)) return true;
  // Proposition 8. With no room for a hole or an inner value, bounds(Z) is bounds(D) and domain as well.
  if (level !== 'boundsZ' && summands.some(({ width }) => width > 1)) return false;
  const factor = commonFactor(summands);
  return summands.filter(({ weight }) => weight !== factor).length <= 1;
}

/** Why an equation is past the budget for `level` on the given domains, if it is. */
export function budgetRefusal(
  { kind, form }: LinearConstraint,
  level: IntegerLevel,
  domainOf: (variable: IntVar) => Domain,
): string | undefined {
  if (kind !== 'equation') return undefined;
  const summands: (Summand & { size: number; runs: number })[] = [];
  let rise = -form.constant;
  let fall = form.constant;
  for (const [variable, weight] of mergedWeights(form)) {
    const domain = domainOf(variable as IntVar);
    const { min, max, size } = domain;
    if (size === 0) return undefined;
    rise -= weight * (weight > 0 ? min : max);
    fall += weight * (weight > 0 ? max : min);
    const isRange = level === 'boundsZ';
    const pieces = isRange ? { size: max - min + 1, runs: 1 } : { size, runs: domain.ranges().length };
    if (size > 1) summands.push({ weight: Math.abs(weight), width: max - min, ...pieces });
  }
  if (realBoundsSuffice(summands, level)) return undefined;
  const factor = commonFactor(summands);
  // No partial sum can stray further from its extreme than the whole may.
  const slack = Math.max(0, Math.min(rise, fall)) / factor;
  let combinations = 1;
  let span = 0;
  let sums = 0;
  summands
    .sort((a, b) => a.weight - b.weight)
    .forEach(({ weight, width, size, runs }, i) => {
      const step = weight / factor;
      const pieces = Math.min(step === 1 ? runs : size, Math.floor(slack / step) + 1);
      combinations *= pieces;
      span += step * width;
      sums += i === summands.length - 1 ? pieces : Math.min(combinations, span + 1, slack + 1);
    });
  if (sums <= MOST_SUMS) return undefined;
  return (
    `on a linear equation that level is NP-hard, and this one may need ${sums.toPrecision(2)} partial sums where the ` +
    `budget is ${MOST_SUMS}. Use 'boundsR', narrower domains or smaller factors`
  );
}

function postRealBounds(compiler: Compiler, linear: Linear, guard: Literal): void {
  const { vars, weights, constant } = linear;
  postZero(compiler, linear, guard, true);
  if (vars.length === 2 && weights[0] === 1 && weights[1] === 1 && !vars.some((x) => x >> 1 === guard >> 1)) {
    compiler.watchForCycles(vars[1] ^ 1, vars[0], 0 - constant, guard);
  }
}

function postEquation(compiler: Compiler, whole: Linear, guard: Literal, level: Consistency): boolean {
  const { engine } = compiler;
  const { vars } = whole;
  const summands = vars.map((x, i): Summand => ({ weight: whole.weights[i], width: engine.max(x) - engine.min(x) }));
  // Over the reals a common factor proves nothing, unless Proposition 7 applies.
  const factor = level === 'boundsR' && vars.length > 2 ? 1 : commonFactor(summands);
  const linear = { vars, weights: whole.weights.map((weight) => weight / factor), constant: whole.constant / factor };
  if (!Number.isInteger(linear.constant)) compiler.clause([guard ^ 1]);
  else if (level === 'boundsR' || realBoundsSuffice(summands, level)) postRealBounds(compiler, linear, guard);
  else if (!isExactInDoubles(engine, linear, linear.constant)) {
    postRealBounds(compiler, linear, guard);
    return false;
  } else if (vars.length === 2 && linear.weights.every((weight) => weight === 1)) postZero(compiler, linear, guard);
  else {
    compiler.post(new ReachableSums(linear, 0 - linear.constant, level), guard);
    // Being weaker, bounds(R) leaves the fixpoint as it is; it spares most runs and gives better reasons.
    const { notes } = compiler;
    compiler.notes = null;
    postRealBounds(compiler, linear, guard);
    compiler.notes = notes;
  }
  return true;
}

/** Posts guard -> constraint at exactly `level`. False if sums past 2^52 leave that to the generic propagator. */
export function postLinear(
  compiler: Compiler,
  constraint: LinearConstraint,
  guard: Literal,
  level: Consistency,
): boolean {
  const { kind, form, comparison, positive } = constraint;
  const linear = compiler.linear(form);
  if (kind === 'equation') return postEquation(compiler, linear, guard, level);
  // Proposition 5.
  if (kind === 'inequality') postAtMostZero(compiler, atMostZero(linear, comparison, positive), guard);
  else if (level === 'domain') postNonZero(compiler, linear, guard);
  else if (!isExactInDoubles(compiler.engine, linear, linear.constant)) return false;
  // Proposition 6.
  else compiler.post(new LinearNotEqual(linear, 0 - linear.constant, TRUE, true), guard);
  return true;
}
