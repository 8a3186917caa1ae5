import { ceilDiv, floorDiv, type Literal, NONE, type Range, TRUE } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { LinearForm } from '../../expressions/linear-form';
import { type Condition, IntVar, isLarge, Term } from '../../expressions/nodes';
import type { Posting, Work } from '../../expressions/operator';
import type { Comparison } from '../../expressions/operators/comparisons';
import { SUM } from '../../expressions/operators/sum';
import type { Steps } from '../../expressions/steps';
import { type Linear, negated, postAtMostZero, postNonZero, postZero, shifted, zeroLiteral } from './post';

/** `left - right` of a comparison, over the engine's variables. */
export function differenceOf(compiler: Compiler, { operands }: Condition): Linear {
  return compiler.linear(new LinearForm(operands[0], operands[1]));
}

/** An inequality, or its negation, as `linear <= 0`. */
export function atMostZero(difference: Linear, { low, high }: Comparison, positive: boolean): Linear {
  if (low === -Infinity) return positive ? shifted(difference, -high) : negated(shifted(difference, -high - 1));
  return positive ? negated(shifted(difference, -low)) : shifted(difference, 1 - low);
}

function post(compiler: Compiler, condition: Condition, guard: Literal, positive: boolean): Work {
  if (isLarge(condition)) return postLarge(compiler, condition, guard, positive);
  const form = new LinearForm(condition.operands[0], condition.operands[1]);
  if (mustLieWithin(condition, guard, positive) && defineLoneTerm(compiler, form, condition)) return;
  postDifference(compiler, condition, compiler.linear(form), guard, positive);
}

function* postLarge(compiler: Compiler, condition: Condition, guard: Literal, positive: boolean): Steps {
  const form = yield* LinearForm.inSteps(compiler, condition.operands[0], condition.operands[1]);
  const lone = loneAtomOf(form);
  if (lone >= 0 && mustLieWithin(condition, guard, positive)) {
    yield* compiler.prepare([form.atoms[lone]]);
    if (defineLoneTerm(compiler, form, condition)) return;
  }
  const difference = compiler.linear(form, yield* compiler.viewEach(form.atoms));
  if (compiler.spend(0)) yield;
  postDifference(compiler, condition, difference, guard, positive);
}

function mustLieWithin({ operator }: Condition, guard: Literal, positive: boolean): boolean {
  return guard === TRUE && positive !== (operator as Comparison).outside;
}

/** The place of the only atom that is not a variable, or -1. */
function loneAtomOf({ atoms }: LinearForm): number {
  const lone = atoms.findIndex((atom) => !(atom instanceof IntVar));
  return lone < 0 || atoms.some((atom, i) => i > lone && !(atom instanceof IntVar)) ? -1 : lone;
}

function postDifference(
  compiler: Compiler,
  condition: Condition,
  difference: Linear,
  guard: Literal,
  positive: boolean,
): void {
  const comparison = condition.operator as Comparison;
  if (comparison.low !== comparison.high) postAtMostZero(compiler, atMostZero(difference, comparison, positive), guard);
  else if (positive === comparison.outside) postNonZero(compiler, difference, guard);
  else {
    postZero(compiler, difference, guard);
    if (guard === TRUE) noteDefinition(compiler, condition, difference);
  }
}

/** An equation defines its latest variable, if it is short or has that variable alone on one side. */
function noteDefinition(compiler: Compiler, { operands }: Condition, { vars }: Linear): void {
  const latest = vars.reduce((most, x) => Math.max(most, x & ~1), NONE);
  const standsAlone = operands.some((side) => side instanceof IntVar && compiler.variable(side) === latest);
  if (vars.length > 1 && (vars.length <= 3 || standsAlone)) compiler.append(compiler.advice.derived, latest);
}

/**
 * Where a comparison that must hold has one function in it, the rest bounds that function, so it may be one whose
 * own range is too wide. In `z = f(...)` it needs no variable but z; then nothing is left to post and this is true.
 */
function defineLoneTerm(compiler: Compiler, form: LinearForm, { operator }: Condition): boolean {
  const { low, high } = operator as Comparison;
  const { atoms, weights, constant } = form;
  const lone = loneAtomOf(form);
  if (lone < 0) return false;
  const atom = atoms[lone];
  if (!(atom instanceof Term) || compiler.isCompiled(atom)) return false;
  const weight = weights[lone];
  if (low === high && atoms.length === 2 && constant === 0 && weights[1 - lone] === -weight) {
    compiler.defineAs(atom, compiler.variable(atoms[1 - lone]));
    return true;
  }
  const ranges = atoms.map((other, i): Range => (i === lone ? [constant, constant] : compiler.range(other)));
  const [restMin, restMax] = SUM.range(
    ranges,
    weights.map((other, i) => (i === lone ? 1 : other)),
  );
  if (Math.max(restMax, -restMin) > 2 ** 52) return false;
  const [least, most] = weight > 0 ? [low - restMax, high - restMin] : [high - restMin, low - restMax];
  compiler.defineWithin(atom, [ceilDiv(least, weight), floorDiv(most, weight)]);
  return false;
}

function literal(compiler: Compiler, condition: Condition, wanted: Literal): Literal | undefined {
  const { low, high, outside } = condition.operator as Comparison;
  const { operands } = condition;
  // Only a sum of one term has a literal of its own, and long ones should not be compiled twice to find that out.
  if (low !== high || isLarge(condition) || (typeof operands[0] !== 'number' && typeof operands[1] !== 'number'))
    return undefined;
  const difference = differenceOf(compiler, condition);
  if (difference.vars.length > 1) return undefined;
  const flip = outside ? 1 : 0;
  return zeroLiteral(compiler, difference, wanted === NONE ? NONE : wanted ^ flip) ^ flip;
}

export const COMPARISON_POSTING: Posting<null> = {
  post: (compiler, condition, guard) => post(compiler, condition, guard, true),
  postNegation: (compiler, condition, guard) => post(compiler, condition, guard, false),
  literal,
};
