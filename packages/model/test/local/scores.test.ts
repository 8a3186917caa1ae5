// What local search keeps up to date, against a count from scratch and against the plain meaning of the rows.

import { type FlatModel, rowHolds, totalIn } from '@tautline/flat';
import {
  allDifferent,
  and,
  binPacking,
  circuit,
  cumulative,
  disjunctive,
  globalCardinality,
  inverse,
  nonOverlapping,
  nValues,
  predicate,
  regular,
  subcircuit,
  sum,
  table,
  xor,
} from '@tautline/model';
import { expect, test } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { Caps } from '../../../search/src/local/caps';
import { Move } from '../../../search/src/local/moves';
import { Mark } from '../../../search/src/local/state';
import { flatOf, presolved, reducible } from '../flat/support';
import { Generator } from '../solver/random-model';
import { partsOf, range } from './support';

/** Constraints that the generator draws seldom or never, and penalties written as inequalities. */
function withGlobals(seed: number) {
  const generator = new Generator(seed, 6, 3);
  const { model, random, bools } = generator;
  const small = (count: number) => model.ints(count, random.pick([0, 0, -1]), random.between(2, 3));
  const mixed = (count: number) =>
    small(count).map((x) => random.pick([x, x, x, x.neg().plus(2), 1, generator.ints[0]]));
  const size = () => random.pick([0, 1, 2, ...small(1)]);
  const present = () => random.pick([1, 1, ...bools]);
  const strict = random.below(2) === 0;
  const transitions = range(7).map((i) => [i % 3, random.pick([i >> 1, Math.floor(i / 3)]), random.below(3)]);
  const setup = strict ? range(3).map(() => range(3).map(() => random.below(2))) : undefined;
  const penalty = model.int(0, 6);
  const globals = [
    () => allDifferent(mixed(4), { except: [0] }),
    () =>
      binPacking(
        mixed(3).map((bin) => ({ bin, size: strict ? 1 : size() })),
        mixed(3),
      ),
    () => globalCardinality(mixed(4), [0, 1], mixed(2), { closed: strict }),
    () => inverse(mixed(2), mixed(2)),
    () => circuit(small(3)),
    () => subcircuit(small(3)),
    () => regular(mixed(4), { start: 0, accepting: [0, 2], transitions }),
    () =>
      table(
        mixed(2),
        range(6).map(() => [random.below(3), random.below(3)]),
      ),
    () =>
      disjunctive(
        mixed(3).map((start) => ({ start, duration: size(), present: present() })),
        { strict, setup },
      ),
    () =>
      cumulative(
        mixed(3).map((start) => ({ start, duration: size(), demand: size(), present: present() })),
        size(),
      ),
    () =>
      nonOverlapping(
        mixed(3).map((x) => ({ x, y: size(), width: size(), height: size() })),
        { strict },
      ),
    () => nValues(mixed(4)).le(2),
    () =>
      table(
        mixed(3),
        range(14).map((i) => [i & 3, i >> 2, random.below(3)]),
      ),
    () => {
      const [x, y] = small(2);
      return and(range(random.between(4, 5)).map((j) => x.eq(j - 1).implies(y.eq(random.below(3)))));
    },
    () => xor(bools),
    () => predicate(small(2), ([a, b]) => (a + b) % 2 === 0),
    () => sum([...small(2), penalty, model.int(0, 4).neg()]).eq(3),
    () => generator.constraint(),
    () => generator.constraint(),
  ];
  const chosen = globals[seed % globals.length]();
  model.add(random.pick([chosen, chosen, chosen, bools[0].iff(chosen), bools[0].implies(chosen), chosen.not()]));
  for (let i = random.below(3); i > 0; i--) model.add(penalty.times(random.between(1, 2)).ge(generator.linear(2)));
  model.minimize(penalty.times(3).plus(generator.term()).minus(bools[0]));
  return model;
}

function violationsFromScratch({ memory, rules }) {
  const isTrue = (literal: number) => memory[literal >> 1] !== (literal & 1);
  return rules.map(({ vars, weights, measure, low, high, guard, counterGuard }) => {
    const total = vars.reduce((all, v, i) => all + weights[i] * memory[v], measure?.of(memory) ?? 0);
    const fault = Number.isNaN(total) ? 1 : Math.max(0, low - total, total - high);
    if (fault > 0) return fault * Number(isTrue(guard));
    return isTrue(counterGuard) ? (high === Infinity ? total - low + 1 : 1) : 0;
  });
}

/** Walks at random, and says how many of the states were solutions and how many were not. */
function walk(flat: FlatModel, seed: number): [number, number] {
  const { state, layout, moves, random } = partsOf(flat, seed);
  const { proposer } = moves;
  const { memory, rules, violated } = state;
  const weights = rules.map(() => random.between(1, 4));
  const mark = new Mark();
  const caps = new Caps(state);
  const seen: [number, number] = [0, 0];
  for (const [r, weight] of weights.entries()) state.setWeight(r, weight);
  for (let step = 0; step < 60 && layout.searched.length > 0; step++) {
    if (step === 20) caps.lower(random);
    else if (step === 30) caps.lift();
    state.commit();
    const before = memory.slice();
    proposer.move++;
    state.work = 0;
    state.mark(mark);
    const mends = violated.length > 0 && random.below(2) === 0;
    if (random.below(10) === 0) moves.clear(-Infinity);
    else if (mends ? proposer.mend(random.pick(violated)) : proposer.trace(random.pick(layout.searched), 0)) {
      moves.make(random.below(Move.Count), -Infinity);
    }
    state.propagate();
    const isKept = random.below(4) > 0;
    if (isKept) state.commit();
    else state.undo(mark);
    const values = memory.slice(0, flat.varEnd >> 1);
    const violations = violationsFromScratch(state);
    const isSolution = flat.rows.every((row) => rowHolds(row, values));
    const checks = {
      'undoing restores everything': isKept || before.every((value, i) => Object.is(value, memory[i])),
      'values lie in their domains': values.every((value, v) => flat.has(2 * v, value)),
      violations: violations.every((violation, r) => violation === state.violationOf(r)),
      'the violated rules': violations.every((violation, r) => violation > 0 === violated.includes(r)),
      'the penalty': state.penalty === violations.reduce((all, violation, r) => all + weights[r] * violation, 0),
      'the cost': flat.objective === undefined || state.cost === totalIn(values, flat.objective),
      'no violation exactly at a solution': isSolution === (violated.length === 0),
    };
    for (const [name, holds] of Object.entries(checks)) if (!holds) expect.fail(`seed ${seed}, step ${step}: ${name}`);
    seen[Number(!isSolution)]++;
  }
  return seen;
}

test.each([
  ['every kind of constraint', withGlobals],
  ['the shapes that presolve rewrites', reducible],
])('scores stay right after random moves, in models with %s', (_, modelOf) => {
  const seen = [0, 0];
  for (let seed = 0; seed < seedCount(340); seed++) {
    const model = modelOf(seed);
    for (const flat of [flatOf(model), presolved(model).flat]) {
      for (const [i, count] of flat.isInfeasible ? [] : walk(flat, seed).entries()) seen[i] += count;
    }
  }
  expect(Math.min(...seen)).toBeGreaterThan(byLength(2000, 600));
});
