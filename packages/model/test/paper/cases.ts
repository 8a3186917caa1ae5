// Seeded random constraints, each both as a Tautline expression and as a plain function.

import { Engine, Outcome, Random } from '@tautline/core';
import { Compiler, domainsOf, Model, max, min, postAtLevel, sum } from '@tautline/model';
import { seedCount } from '../../../../test/length';
import { between } from './definitions';

export const LEVELS = ['domain', 'boundsD', 'boundsZ', 'boundsR'] as const;
const COMPARE = {
  eq: (v) => v === 0,
  ne: (v) => v !== 0,
  lt: (v) => v < 0,
  le: (v) => v <= 0,
  gt: (v) => v > 0,
  ge: (v) => v >= 0,
};
export const RELATIONS = Object.keys(COMPARE);

/** Runs `property` with a source of random choices, once for each seed. */
export function forSeeds(count, property) {
  for (let seed = 1; seed <= seedCount(count); seed++) {
    try {
      property(new Random(seed));
    } catch (error) {
      error.message = `Seed ${seed}: ${error.message}`;
      throw error;
    }
  }
}

export function randomSets(draw, arity, { low = -3, high = 4, most = 5 } = {}) {
  return between(1, arity).map(() => {
    const values = between(1, draw.between(1, most)).map(() => draw.between(low, high));
    return [...new Set(values)].sort((a, b) => a - b);
  });
}

/** `term` compared with a number. A term is `build` over variables and `f` over values. */
export function compared(term, relation, constant) {
  const f = (values) => term.f(values) - constant;
  return {
    f,
    relation,
    holds: (values) => COMPARE[relation](f(values)),
    build: (vars) => term.build(vars)[relation](constant),
  };
}

export function weighted(weights) {
  return {
    build: (vars) => sum(vars, weights),
    f: (values) => values.reduce((total, value, i) => total + weights[i] * value, 0),
  };
}

export function randomWeights(draw, arity) {
  return between(1, arity).map(() => draw.pick([-5, -3, -2, -1, 1, 1, 2, 3, 4]));
}

const UNARY = [
  [(a) => a, (a) => a],
  [(a) => a, (a) => a],
  [(a) => a.abs(), Math.abs],
  [(a) => a.times(-2).plus(1), (a) => 1 - 2 * a],
  [(a) => a.pow(2), (a) => a * a],
  [(a) => a.pow(3), (a) => a * a * a],
];
const BINARY = [
  [(a, b) => a.plus(b), (a, b) => a + b],
  [(a, b) => a.minus(b), (a, b) => a - b],
  [(a, b) => a.times(b), (a, b) => a * b],
  [(a, b) => min([a, b]), Math.min],
  [(a, b) => max([a, b]), Math.max],
];

/** A continuous term over the variables at `positions`. With no position twice, its extremes are at integer points. */
export function randomTerm(draw, positions) {
  if (positions.length === 1) {
    const [build, f] = draw.pick(UNARY);
    return { build: (vars) => build(vars[positions[0]]), f: (values) => f(values[positions[0]]) };
  }
  const cut = draw.between(1, positions.length - 1);
  const left = randomTerm(draw, positions.slice(0, cut));
  const right = randomTerm(draw, positions.slice(cut));
  const [build, f] = draw.pick(BINARY);
  return {
    build: (vars) => build(left.build(vars), right.build(vars)),
    f: (values) => f(left.f(values), right.f(values)),
  };
}

/** A linear or single-occurrence comparison, for which all four levels are exact. Most are equations. */
export function randomComparison(draw, arity) {
  const term = draw.pick([true, false])
    ? weighted(randomWeights(draw, arity))
    : randomTerm(draw, between(0, arity - 1));
  return compared(term, draw.pick([...RELATIONS, 'eq', 'eq', 'eq', 'eq']), draw.between(-4, 4));
}

/** Variables with the given values, their `Domains`, and a way back from `Domains` to arrays. */
export function declare(sets) {
  const model = new Model();
  const vars = sets.map((values, i) => model.int(values, `x${i + 1}`));
  return { model, vars, D: domainsOf(vars), read: (domains) => domains && vars.map((x) => [...domains.get(x)]) };
}

/** An engine with one constraint posted at a level. `settle` gives its fixpoint. */
export function posted(vars, constraint, level, options = {}) {
  const engine = new Engine({ learning: false, ...options });
  const compiler = new Compiler(engine);
  for (const variable of vars) compiler.declare(variable);
  compiler.notes = [];
  postAtLevel(compiler, constraint, 0, level);
  compiler.finishNow();
  const settle = () => (engine.propagate() === Outcome.Failed ? null : compiler.vars.map((x) => engine.domain(x)));
  return { engine, scope: compiler.vars, notes: compiler.notes, settle };
}
