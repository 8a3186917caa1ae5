import { Random } from '@tautline/core';
import {
  allDifferent,
  and,
  binPacking,
  circuit,
  count,
  cumulative,
  custom,
  disjunctive,
  element,
  globalCardinality,
  inverse,
  lexLess,
  max,
  min,
  nonOverlapping,
  nValues,
  or,
  predicate,
  regular,
  subcircuit,
  sum,
  table,
  xor,
} from '@tautline/model';

export const list = (length, item) => Array.from({ length }, (_, i) => item(i));
/** The length of a list whose pairs are each compiled, which is done up to about 256. */
const few = (n) => Math.min(256, n >> 4);
const neighbours = (items, join) => items.slice(1).map((item, i) => join(items[i], item));
const tasks = (m, n) => list(n, (i) => ({ start: m.int(0, 10 * n), duration: 1 + (i % 9), demand: 1 + (i % 7) }));
const boxes = (m, n) => list(n, (i) => ({ x: m.int(0, n), y: m.int(0, n), width: 2 + (i % 5), height: 2 + (i % 3) }));
const items = (m, n, bins, size) => list(n, (i) => ({ bin: m.int(0, bins - 1), size: size(i) }));

function rows(length, width, values) {
  const random = new Random(1);
  return list(length, () => list(width, () => random.below(values)));
}

/** Accepts the 0/1 words with a 1 that is `distance` from the end. A deterministic one needs 2^distance states. */
export function oneFromEnd(distance) {
  const shifts = list(2 * (distance - 1), (k) => [1 + (k >> 1), k & 1, 2 + (k >> 1)]);
  return { start: 0, accepting: [distance], transitions: [[0, 0, 0], [0, 1, 0], [0, 1, 1], ...shifts] };
}

/** Accepts the words over 0..3 whose sum is a multiple of `states`. */
export function multipleOf(states) {
  return {
    start: 0,
    accepting: [0],
    transitions: list(4 * states, (k) => [k >> 2, k & 3, ((k >> 2) + (k & 3)) % states]),
  };
}

/** By name: a constraint over lists of about `n` items, and the level to ask for, if any. */
export const LARGE_CASES = {
  'a sum of products': [(m, n) => sum(neighbours(m.ints(n, 0, 9), (x, y) => x.times(y))).le(n)],
  'a sum of comparisons': [(m, n) => sum(neighbours(m.ints(n, 0, 9), (x, y) => x.eq(y))).eq(7)],
  'a sum of quotients': [(m, n) => sum(neighbours(m.ints(n, 0, 9), (x, y) => x.div(y))).ne(7)],
  'a sum of powers and remainders': [(m, n) => sum(m.ints(n >> 2, -9, 9).map((x) => x.mod(4).pow(2))).ge(7)],
  'a chain of plus': [
    (m, n) =>
      m
        .ints(n, -9, 9)
        .reduce((total, x) => total.plus(x.abs()))
        .le(n),
  ],
  'a chain of max': [
    (m, n) =>
      m
        .ints(n, 0, 9)
        .reduce((most, x) => max([most.plus(1), x]))
        .le(n + 3),
  ],
  'a chain of elements': [
    (m, n) =>
      list(n >> 5, () => m.ints(3, 0, 3))
        .reduce((at, row) => element(row, at), m.int(0, 3))
        .eq(1),
  ],
  'a chain of connectives': [(m, n) => m.bools(n).reduce((c, b, i) => [c.and(b), c.or(b), c.iff(b).not()][i % 3])],
  and: [(m, n) => and(neighbours(m.ints(n, 0, n), (x, y) => x.le(y)))],
  or: [(m, n) => or(neighbours(m.ints(n, 0, 9), (x, y) => x.eq(y)))],
  xor: [(m, n) => xor(m.bools(n))],
  in: [(m, n) => m.int(0, 1e9).in(list(n, (i) => 5 * i))],
  max: [(m, n) => max(m.ints(n, 0, 1e6).map((x) => x.plus(3))).ge(9)],
  min: [(m, n) => min(m.bools(n)).eq(m.bool())],
  'element of numbers': [
    (m, n) =>
      element(
        list(n, (i) => (i * 7919) % (3 * n)),
        m.int(0, n),
      ).ge(5),
  ],
  'element of sums': [
    (m, n) =>
      element(
        neighbours(m.ints(n, 0, 9), (x, y) => x.plus(y)),
        m.int(0, n),
      ).ge(5),
  ],
  lexLess: [(m, n) => lexLess(...list(2, () => neighbours(m.ints(n >> 1, 0, 9), (x, y) => x.plus(y))))],
  table: [(m, n) => table(m.ints(4, 0, 99), rows(4 * n, 4, 100))],
  'table as clauses': [(m, n) => table(m.ints(2, 0, 999), rows(2 * n, 2, 1000))],
  regular: [(m, n) => regular(m.ints(n >> 4, 0, 3), multipleOf(few(n) >> 1))],
  'regular with many subsets': [(m, n) => regular(m.ints(n >> 4, 0, 1), oneFromEnd(25))],
  allDifferent: [(m, n) => allDifferent(neighbours(m.ints(n, 0, n), (x, y) => x.minus(y)))],
  'allDifferent on a permutation': [(m, n) => allDifferent(m.ints(few(n), 1, few(n)))],
  'allDifferent with exceptions': [
    (m, n) =>
      allDifferent(
        list(n, () => m.int(0, n).abs()),
        { except: 0 },
      ),
  ],
  count: [(m, n) => count(m.ints(n, 0, 9), m.int(0, 9)).ge(3)],
  nValues: [(m, n) => nValues(m.ints(few(n), 1, few(n))).le(9)],
  globalCardinality: [
    (m, n) => globalCardinality(m.ints(n >> 3, 0, 60), list(50, Number), m.ints(50, 0, n), { closed: true }),
  ],
  inverse: [(m, n) => inverse(m.ints(n, 0, n), m.ints(n, 0, n))],
  'inverse as clauses': [(m, n) => inverse(m.ints(few(n), 0, few(n) - 1), m.ints(few(n), 0, few(n) - 1))],
  circuit: [(m, n) => circuit(m.ints(n, 0, n))],
  subcircuit: [(m, n) => subcircuit(m.ints(few(n), 0, few(n) - 1))],
  binPacking: [
    (m, n) =>
      binPacking(
        items(m, n >> 3, 50, (i) => 1 + (i % 9)),
        m.ints(50, 0, n),
      ),
  ],
  'binPacking of varying sizes': [
    (m, n) =>
      binPacking(
        items(m, n >> 4, 20, () => m.int(1, 9)),
        m.ints(20, 0, n),
      ),
  ],
  disjunctive: [(m, n) => disjunctive(tasks(m, n).map((task) => ({ ...task, duration: m.int(1, 9) })))],
  'disjunctive in pairs': [(m, n) => disjunctive(tasks(m, few(n)), { setup: rows(few(n), few(n), 9) })],
  cumulative: [
    (m, n) =>
      cumulative(
        tasks(m, n).map((task) => ({ ...task, demand: m.int(1, 30) })),
        20,
      ),
  ],
  'cumulative in pairs': [(m, n) => cumulative(tasks(m, few(n)), 8)],
  nonOverlapping: [(m, n) => nonOverlapping(boxes(m, n).map((box) => ({ ...box, width: m.int(0, 9) })))],
  'nonOverlapping in pairs': [(m, n) => nonOverlapping(boxes(m, (few(n) * 9) >> 4))],
  predicate: [(m, n) => predicate(m.ints(n, 0, 9), (values) => values[0] > 1)],
  custom: [
    (m, n) =>
      custom({ name: 'any', scope: m.ints(n, 0, 9).map((x) => x.plus(1)), holds: () => true, propagate: () => true }),
  ],
  'a sum at a level': [
    (m, n) =>
      m
        .ints(n, 0, 9)
        .reduce((total, x) => total.plus(x))
        .le(n),
    'boundsR',
  ],
  'products at a level': [(m, n) => sum(neighbours(m.ints(n, 0, 9), (x, y) => x.times(y))).le(n), 'boundsZ'],
  'allDifferent at a level': [(m, n) => allDifferent(m.ints(n, 0, n)), 'boundsZ'],
  'table at a level': [(m, n) => table(m.ints(4, 0, 99), rows(4 * n, 4, 100)), 'domain'],
  'regular at a level': [(m, n) => regular(m.ints(n >> 4, 0, 3), multipleOf(few(n) >> 1)), 'boundsD'],
};

export const USES = {
  posted: (constraint) => constraint,
  negated: (constraint) => constraint.not(),
  reified: (constraint, m) => m.bool().iff(constraint),
};
