import { bigFloorDiv, FALSE, floorDiv, gcd, type Literal, TRUE, type Var, Wake } from '@tautline/core';
import {
  Equal,
  isExactInDoubles,
  LinearEqual,
  LinearLessEqual,
  LinearNotEqual,
  type Terms,
  UnitTriple,
  WideLessEqual,
  WideNotEqual,
} from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';

/** Terms plus a constant, over the engine's variables. */
export interface Linear extends Terms {
  readonly constant: number;
}

/** From this length on, an equation is two inequalities, which keep their sums up to date. */
const LONG_EQUATION = 24;
/** A disequality of up to this many two-valued variables is a few clauses. */
const MOST_ENUMERATED = 4;

export function negated({ vars, weights, constant }: Linear): Linear {
  return { vars: vars.map((x) => x ^ 1), weights, constant: 0 - constant };
}

/** The same sum plus `amount`. */
export function shifted({ vars, weights, constant }: Linear, amount: number): Linear {
  if (!Number.isSafeInteger(constant + amount)) throw new RangeError(`The constant ${constant} overflows 2^53`);
  return { vars, weights, constant: constant + amount };
}

function commonFactor({ weights }: Terms): number {
  let factor = 0;
  for (let i = 0; i < weights.length && factor !== 1; i++) factor = gcd(factor, weights[i]);
  return factor || 1;
}

function divided(terms: Terms, factor: number): Terms {
  return factor === 1 ? terms : { vars: terms.vars, weights: terms.weights.map((weight) => weight / factor) };
}

function isUnitPair({ weights }: Terms): boolean {
  return weights.length === 2 && weights[0] === 1 && weights[1] === 1;
}

/** A literal implied by the guard that is not among the terms, since propagators take the two to be apart. */
function guardApartFrom(compiler: Compiler, { vars }: Terms, guard: Literal): Literal {
  if (guard === TRUE || !vars.some((x) => x >> 1 === guard >> 1)) return guard;
  const copy = compiler.engine.newBool();
  compiler.equate(copy, guard);
  return copy;
}

/** Posts guard -> linear <= 0. */
export function postAtMostZero(compiler: Compiler, linear: Linear, outerGuard: Literal): void {
  const { engine } = compiler;
  const factor = commonFactor(linear);
  const terms = divided(linear, factor);
  const limit = floorDiv(-linear.constant, factor);
  const { vars, weights } = terms;
  if (vars.length === 0) {
    if (limit < 0) compiler.clause([outerGuard ^ 1]);
    return;
  }
  if (vars.length === 1) {
    compiler.builder.orAtMost(vars[0], limit);
    compiler.clause([outerGuard ^ 1]);
    return;
  }
  const guard = guardApartFrom(compiler, terms, outerGuard);
  if (!isExactInDoubles(engine, terms, limit) && guard === TRUE) tightenExactly(compiler, terms, limit);
  if (!isExactInDoubles(engine, terms, limit)) {
    compiler.post(new WideLessEqual(terms, limit, guard));
    return;
  }
  let most = 0;
  let narrowest = Infinity;
  let binary = true;
  for (let i = 0; i < vars.length; i++) {
    most += weights[i] * engine.max(vars[i]);
    narrowest = Math.min(narrowest, weights[i]);
    binary &&= engine.max(vars[i]) - engine.min(vars[i]) <= 1;
  }
  if (most <= limit) return;
  if (binary && most - narrowest <= limit) {
    // Any one term below its maximum is enough.
    for (const x of vars) compiler.builder.orAtMost(x, engine.max(x) - 1);
    compiler.clause([guard ^ 1]);
  } else if (isUnitPair(terms)) compiler.precede(vars[0], vars[1] ^ 1, 0 - limit, guard);
  else compiler.post(new LinearLessEqual(terms, limit, guard));
}

/** Posts guard -> linear = 0. With `boundsOnly` it reaches bounds(R) and no more. */
export function postZero(compiler: Compiler, linear: Linear, outerGuard: Literal, boundsOnly = false): void {
  const { engine } = compiler;
  // Over the reals a common factor proves nothing, so bounds(R) must not use it.
  const factor = boundsOnly ? 1 : commonFactor(linear);
  if (linear.constant % factor !== 0) {
    compiler.clause([outerGuard ^ 1]);
    return;
  }
  const terms = divided(linear, factor);
  const total = 0 - linear.constant / factor;
  const { vars } = terms;
  if (vars.length === 1 && !boundsOnly && outerGuard !== TRUE) {
    compiler.clause([outerGuard ^ 1, engine.equalsLiteral(vars[0], total)]);
    return;
  }
  const guard = vars.length > 1 ? guardApartFrom(compiler, terms, outerGuard) : outerGuard;
  const opposite = negated(linear);
  if (!isExactInDoubles(engine, terms, total) && guard === TRUE) {
    tightenExactly(compiler, linear, 0 - linear.constant);
    tightenExactly(compiler, opposite, linear.constant);
  }
  const exact = isExactInDoubles(engine, terms, total);
  const hasInterior = vars.some((x) => engine.max(x) - engine.min(x) > 1);
  if (exact && isUnitPair(terms) && !boundsOnly && hasInterior) {
    compiler.post(new Equal(vars[1] ^ 1, vars[0], total, guard));
    compiler.watchForCycles(vars[1] ^ 1, vars[0], total, guard);
  } else if (exact && guard === TRUE && vars.length > 1 && vars.length < LONG_EQUATION && !isUnitPair(terms)) {
    const isUnitTriple = vars.length === 3 && terms.weights.every((weight) => weight === 1);
    if (isUnitTriple) noteDistance(compiler, vars, total);
    compiler.post(isUnitTriple ? new UnitTriple(terms, total) : new LinearEqual(terms, total));
  } else if (boundsOnly && exact && guard === TRUE && vars.length > 1) {
    compiler.post(new LinearEqual(terms, total));
  } else {
    postAtMostZero(compiler, linear, guard);
    postAtMostZero(compiler, opposite, guard);
  }
}

/** Reads x + y + z = total as a definition of the variable that was made last. */
function noteDistance(compiler: Compiler, vars: readonly Var[], total: number): void {
  const [x, y, z] = vars;
  const distance = Math.max(x, y, z);
  const from = Math.min(x, y, z);
  const other = x + y + z - distance - from;
  if (((from ^ other) & 1) === 1) compiler.append(compiler.distances, { distance, from, to: other ^ 1, offset: total });
}

/** Posts guard -> linear != 0. */
export function postNonZero(compiler: Compiler, linear: Linear, outerGuard: Literal): void {
  const { engine } = compiler;
  const factor = commonFactor(linear);
  if (linear.constant % factor !== 0) return;
  const terms = divided(linear, factor);
  const total = 0 - linear.constant / factor;
  const { vars } = terms;
  if (vars.length === 0) {
    if (total === 0) compiler.clause([outerGuard ^ 1]);
  } else if (vars.length === 1) {
    if (outerGuard !== TRUE) compiler.clause([outerGuard ^ 1, engine.equalsLiteral(vars[0], total) ^ 1]);
    else compiler.narrow(engine.remove(vars[0], total));
  } else if (!isExactInDoubles(engine, terms, total)) {
    compiler.post(new WideNotEqual(terms, total, guardApartFrom(compiler, terms, outerGuard)));
  } else if (isUnitPair(terms) && outerGuard === TRUE) {
    compiler.disequalities.add(vars[1] ^ 1, vars[0], total);
    compiler.note('disequalities', 'domain', Wake.Fixed);
  } else if (vars.length <= MOST_ENUMERATED && vars.every((x) => engine.max(x) - engine.min(x) === 1)) {
    forbidEachWay(compiler, terms, total, outerGuard);
  } else compiler.post(new LinearNotEqual(terms, total, guardApartFrom(compiler, terms, outerGuard)));
}

/** A clause against each way in which variables of two values can make the total. */
function forbidEachWay(compiler: Compiler, { vars, weights }: Terms, total: number, guard: Literal): void {
  const minima = vars.map((x) => compiler.engine.min(x));
  for (let raised = 0; raised < 1 << vars.length; raised++) {
    let sum = 0;
    for (let i = 0; i < vars.length; i++) sum += weights[i] * (minima[i] + ((raised >> i) & 1));
    if (sum !== total) continue;
    for (let i = 0; i < vars.length; i++) {
      if ((raised >> i) & 1) compiler.builder.orAtMost(vars[i], minima[i]);
      else compiler.builder.orAtLeast(vars[i], minima[i] + 1);
    }
    compiler.clause([guard ^ 1]);
  }
}

/** The literal "linear = 0" for a sum of at most one term. */
export function zeroLiteral(compiler: Compiler, { vars, weights, constant }: Linear, wanted: Literal): Literal {
  if (vars.length === 0) return constant === 0 ? TRUE : FALSE;
  if (constant % weights[0] !== 0) return FALSE;
  return compiler.engine.equalsLiteral(vars[0], 0 - constant / weights[0], wanted);
}

/** One exact pass of terms <= limit, which often bounds an unbounded variable and so spares the BigInt propagator. */
function tightenExactly(compiler: Compiler, { vars, weights }: Terms, limit: number): void {
  const { engine } = compiler;
  const slack = vars.reduce((rest, x: Var, i) => rest - BigInt(weights[i]) * BigInt(engine.min(x)), BigInt(limit));
  if (slack < 0n) compiler.narrow(false);
  else {
    vars.forEach((x, i) => {
      compiler.narrow(engine.setMax(x, engine.min(x) + Number(bigFloorDiv(slack, BigInt(weights[i])))));
    });
  }
}
