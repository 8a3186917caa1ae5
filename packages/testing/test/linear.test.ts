import { and, Domain, or, sum } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, test } from 'vitest';
import { seedCount } from '../../../test/length';

const check = (build, { runs = 20, ...options }) => checkPropagator(build, { runs: seedCount(runs), ...options });

const RELATIONS = ['eq', 'ne', 'lt', 'le', 'gt', 'ge'];
const INEQUALITIES = RELATIONS.slice(2);
const WEIGHTS = [-5, -3, -2, -1, -1, 0, 1, 1, 2, 3, 4];
const HUGE = [-1e15, 1 - 1e15, -7, -1, 1, 3, 1e15, 1e15 - 1];

const weighted = (terms, draw, weights = WEIGHTS) =>
  sum(
    terms,
    terms.map(() => draw.pick(weights)),
  );
const compared =
  (relations, weights = WEIGHTS) =>
  (terms, draw) =>
    weighted(terms, draw, weights)[draw.pick(relations)](draw.between(-6, 6));

describe('linear constraints', () => {
  const small = { arity: [0, 1, 2, 3, 4], numbers: true, runs: 40 };

  test('inequalities are domain consistent', () => check(compared(INEQUALITIES), { ...small, consistency: 'domain' }));
  test('disequations are domain consistent', () => check(compared(['ne']), { ...small, consistency: 'domain' }));
  test('equations are bounds(R) consistent', () => check(compared(['eq']), { ...small, consistency: 'boundsR' }));
  test('equations of unit weights are bounds(Z) consistent', () =>
    check(compared(['eq'], [-1, 1]), { ...small, consistency: 'boundsZ' }));

  test.each(RELATIONS)('%s of two variables and an offset, narrow and wide', (relation) => {
    const build = ([x, y], draw) =>
      x
        .times(draw.pick([1, -1]))
        .plus(draw.between(-2, 2))
        [relation](y);
    check(build, { arity: 2, consistency: 'domain', runs: 12 });
    check(build, { arity: 2, consistency: 'domain', values: [-1e9, 1e9], runs: 10 });
  });

  test('long sums', () => {
    const options = { values: (i) => (i % 3 === 0 ? [-1, 1] : [0, 1]), maxAssignments: 256, runs: 12 };
    check(compared(INEQUALITIES), { ...options, arity: [14, 18], consistency: 'domain' });
    check(compared(['eq', 'ne'], [-2, -1, 1, 2]), { ...options, arity: [14, 28] });
  });

  test('sums of Booleans', () =>
    check(compared(RELATIONS, [-2, -1, 1, 1, 1, 3]), { arity: [2, 3, 5], values: [0, 1], runs: 40 }));

  test('weights that pass 2^53', () => {
    const options = { arity: [1, 2, 3], values: [-4, 4] };
    check(compared([...INEQUALITIES, 'ne'], HUGE), { ...options, consistency: 'domain' });
    check(compared(['eq'], HUGE), options);
  });

  test('values that pass 2^53 once summed', () => {
    const options = { arity: [2, 3], values: [-1e15, 1e15], maxAssignments: 300 };
    check(compared([...INEQUALITIES, 'ne'], [-11, -10, 10, 11]), { ...options, consistency: 'domain' });
    check(compared(['eq'], [-10, -9, 9, 10]), options);
  });
});

describe('membership', () => {
  const member = ([x], draw) => {
    const starts = [draw.between(-14, 14), draw.between(-14, 14), draw.between(-14, 14)];
    const set = Domain.ofRanges(starts.map((start) => [start, start + draw.pick([-1, 0, 0, 2, 9])]));
    return x
      .times(draw.pick([1, 1, -1]))
      .plus(draw.between(-1, 1))
      .in(set);
  };

  test('of a variable', () => check(member, { arity: 1, values: [-15, 15], consistency: 'domain', runs: 40 }));
  test('of a wide variable', () => check(member, { arity: 1, values: [-1e9, 1e9], consistency: 'domain' }));
  test('of a sum', () => check((terms, draw) => member([weighted(terms, draw)], draw), { arity: [0, 2, 3] }));
});

describe('logic', () => {
  const signed = (bits, draw) => bits.map((b) => draw.pick([b, b.not()]));
  const booleans = { values: [0, 1], consistency: 'domain' };

  test('and', () => check((bits, draw) => and(signed(bits, draw)), { ...booleans, arity: [0, 1, 2, 4] }));
  test('or', () => check((bits, draw) => or(signed(bits, draw)), { ...booleans, arity: [0, 1, 2, 5] }));
  test.each(['implies', 'iff', 'xor'])('%s', (connective) =>
    check((bits, draw) => signed(bits, draw).reduce((a, b) => a[connective](b)), { ...booleans, arity: 2 }),
  );

  function formula(variables, draw, depth) {
    const [b, c, ...numbers] = variables;
    const part = () => formula(variables, draw, depth - draw.between(1, 2));
    const operand = () => draw.pick([...variables, draw.between(-1, 2)]);
    const leaves = [
      () => draw.pick([b, c]),
      () => draw.pick(numbers)[draw.pick(RELATIONS)](operand()),
      () => draw.pick(numbers)[draw.pick(RELATIONS)](draw.between(-1, 2)),
      () => draw.pick(numbers).in([draw.between(-2, 3), draw.between(-2, 3)]),
      () => compared(RELATIONS)([operand(), operand(), operand()], draw),
    ];
    const nests = [
      () => part().not(),
      () => part()[draw.pick(['and', 'or', 'implies', 'iff', 'xor'])](part()),
      () => draw.pick([and, or])([part(), part(), part()]),
      () => compared(RELATIONS, [-2, -1, 1, 2])([part(), part(), operand()], draw),
      (shared = part()) => shared.or(part()).iff(shared.and(part())),
    ];
    return draw.pick(depth <= 0 ? leaves : nests)();
  }

  test.each([
    ['narrow', [-2, 3]],
    ['wide', [-1e6, 1e6]],
  ])('random formulas over %s variables', (_, values) =>
    check((variables, draw) => formula(variables, draw, draw.between(1, 3)), {
      arity: [4, 5],
      values: (i) => (i < 2 ? [0, 1] : values),
      maxAssignments: 300,
      runs: 40,
    }),
  );
});
