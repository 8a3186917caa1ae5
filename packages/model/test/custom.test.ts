import { custom, Model, Solver, sum } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { lessThan } from './less-than';

const runs = seedCount(25);

/** Ways to write x < y, each as what it changes in the plain form. */
const STYLES = {
  plain: () => ({}),
  'finer wake-ups': () => ({ wake: ['min', 'max'], idempotent: true, priority: 'constant' }),
  reasons: (x, y) => ({
    propagate(store) {
      const [low, high] = [store.because().atLeast(x, store.min(x)), store.because().atMost(y, store.max(y))];
      return store.setMax(x, store.max(y) - 1, high) && store.setMin(y, store.min(x) + 1, low);
    },
  }),
  'lazy reasons': (x, y) => ({
    propagate: (store) => store.setMax(x, store.max(y) - 1, 0) && store.setMin(y, store.min(x) + 1, 2 ** 28),
    explain: (why, hint, bound) => (hint === 0 ? why.atMost(y, bound + 1) : why.atLeast(x, bound - 1)),
  }),
  entailment: (x, y) => ({
    propagate: (store) =>
      store.max(x) < store.min(y)
        ? store.entail()
        : store.setMax(x, store.max(y) - 1) && store.setMin(y, store.min(x) + 1),
  }),
  'a forgotten return': (x, y) => ({
    propagate(store) {
      store.setMax(x, store.max(y) - 1);
      store.setMin(y, store.min(x) + 1);
    },
  }),
  'an ignored failure': (x, y) => ({
    propagate(store) {
      store.setMax(x, store.max(y) - 1, store.because().atMost(y, store.max(y)));
      store.remove(y, store.min(x));
      store.setMin(y, store.min(x) + 1);
      if (store.max(x) < store.min(y)) store.entail();
      return true;
    },
  }),
};

describe('passes the harness:', () => {
  test.each(Object.keys(STYLES))('x < y with %s', (style) =>
    checkPropagator(([x, y]) => lessThan(x, y, STYLES[style](x, y)), {
      arity: 2,
      consistency: 'boundsZ',
      numbers: true,
      runs,
    }),
  );

  const disguised = (x, draw) => draw.pick([x, x.neg(), x.plus(1), x.times(2), x.gt(0)]);

  test('expressions in the scope', () =>
    checkPropagator(
      (variables, draw) => {
        const [x, y] = variables.map((variable) => disguised(variable, draw));
        return lessThan(x, y, STYLES[draw.pick(Object.keys(STYLES))](x, y));
      },
      { arity: 2, runs },
    ));

  test.each([
    ['narrow', [-3, 3]],
    ['wide', [-1e9, 1e9]],
    ['0/1', [0, 1]],
  ])('removals with lazy reasons, on %s and negated variables', (_, values) => {
    const equal = (scope) =>
      custom({
        name: 'equal',
        scope,
        holds: ([a, b]) => a === b,
        propagate: (store) =>
          scope.every((x, i) => store.values(x).every((v) => store.has(scope[1 - i], v) || store.remove(x, v, 1 - i))),
        explain: (why, other, value) => why.differs(scope[other], value),
      });
    const build = (variables, draw) => equal(variables.map((x) => draw.pick([x, x.neg()])));
    checkPropagator(build, { arity: 2, values, consistency: 'domain', runs });
  });

  test('fixing and failing with lazy reasons', () => {
    const twice = ([x, y]) =>
      custom({
        name: 'twice',
        scope: [x, y],
        wake: 'fixed',
        holds: ([a, b]) => b === 2 * a,
        propagate: (store) =>
          !store.isFixed(x) ||
          (store.min(x) === 5 && store.max(y) < 10 ? store.fail(1) : store.fix(y, 2 * store.min(x), 0)),
        explain(why, hint, bound) {
          expect(bound).toBeNaN();
          why.equals(x, why.min(x));
          if (hint === 1) why.atMost(y, 9);
        },
      });
    checkPropagator(twice, { arity: 2, runs, skip: ['wakeUps'] });
  });

  test.each([
    ['has', (store, x, value) => store.has(x, value)],
    ['values', (store, x, value) => store.values(x).includes(value)],
    ['domain', (store, x, value) => store.domain(x).has(value)],
  ])('the default reason, where %s reads holes that do not wake it', (_, has) => {
    const equal = ([x, y]) =>
      custom({
        name: 'equal',
        scope: [x, y],
        wake: 'bounds',
        holds: ([a, b]) => a === b,
        propagate: (store) => has(store, y, store.min(x)) || store.setMin(x, store.min(x) + 1),
      });
    checkPropagator(equal, { arity: 2, runs, skip: ['wakeUps'] });
  });

  test('a sum kept in reversible state from the changes', () => {
    const sumAtMost = (terms, draw, limit = draw.between(-2, 5)) =>
      custom({
        name: 'sumAtMost',
        scope: terms,
        wake: 'min',
        trackChanges: true,
        idempotent: true,
        state: [...terms.map(() => 0), limit],
        holds: (values) => values.reduce((total, value) => total + value, 0) <= limit,
        propagate(store) {
          for (const i of store.changed()) {
            store.set(terms.length, store.get(terms.length) + store.get(i) - store.min(terms[i]));
            store.set(i, store.min(terms[i]));
          }
          const slack = store.get(terms.length);
          return slack >= 0 && terms.every((x) => store.setMax(x, store.min(x) + slack));
        },
      });
    checkPropagator(sumAtMost, { arity: [0, 1, 3, 4], consistency: 'domain', runs });
  });
});

function pair(change = () => ({})) {
  const model = new Model();
  const [x, y, z] = ['x', 'y', 'z'].map((name) => model.int(0, 3, name));
  return { model, x, y, z, constraint: lessThan(x, y, change(x, y, z)) };
}

const count = (solver) => [...solver.solutions()].length;

describe.each([true, false])('with learning %s', (learning) => {
  test.each([
    ['plain', (c) => c, 6 * 4],
    ['negated', (c) => c.not(), 10 * 4],
    ['conditional', (c, z) => z.ge(1).implies(c), 16 + 6 * 3],
    ['as a number', (c, z) => z.eq(sum([c, c])), 16],
  ])('it can be %s', (_, use, expected) => {
    const { model, z, constraint } = pair();
    model.add(use(constraint, z));
    expect(count(new Solver(model, { learning }))).toBe(expected);
  });

  test.each([
    ['throws', () => () => JSON.parse('{'), /threw in propagate\(\): .*JSON/],
    ['reads outside its scope', (_x, _y, z) => (s) => s.min(z) >= 0, /uses z, which is not in its scope/],
    ['prunes outside its scope', (_x, _y, z) => (s) => s.remove(z, 1), /uses z, which is not in its scope/],
    ['passes no variable', () => (s) => s.isFixed(undefined), /uses undefined, which is not/],
    ['builds an expression anew', (x) => (s) => s.isFixed(x.plus(1)), /the very expression/],
    ['passes a fraction', (x) => (s) => s.setMin(x, 0.5), /integer to setMin\(\), but passed 0.5/],
    ['passes NaN', (x) => (s) => s.setMax(x, Number.NaN), /integer to setMax\(\), but passed NaN/],
    ['passes a string', (x) => (s) => s.fix(x, '1'), /integer to fix\(\), but passed the string "1"/],
    ['passes nothing', (x) => (s) => s.remove(x), /integer to remove\(\), but passed undefined/],
    ['accepts a non-solution', () => () => true, /accepts the non-solution \(x = \d, y = \d\)/],
    ['is async', () => async () => true, /must return true or false from propagate\(\).*Promise/],
    ['gives a hint alone', (x) => (s) => s.setMin(x, 1, 0), /no explain\(\)/],
    ['gives a negative hint', (x) => (s) => s.setMin(x, 1, -2), /as a reason, but gave -2/],
    ['has no state', () => (s) => s.get(0) > 0, /0 numbers of state/],
    ['does not track changes', () => (s) => s.changed().length > 0, /trackChanges/],
    [
      'loops on after a failure',
      (x) => (s) => {
        while (s.min(x) < 9) s.setMin(x, 9);
      },
      /after a failure/,
    ],
  ])('one that %s gets an error with its name, and the solver stays usable', (_, propagateOf, message) => {
    const { model, constraint } = pair((x, y, z) => ({ propagate: propagateOf(x, y, z) }));
    const solver = new Solver(model, { learning });
    solver.push();
    const run = () => {
      solver.add(constraint);
      count(solver);
    };
    expect(run).toThrow(new RegExp(`custom constraint "lessThan" .*${message.source}`));
    solver.pop();
    expect(count(solver)).toBe(64);
  });

  test('one that accepts a non-solution only late in a search is named', () => {
    const model = new Model();
    const [x, y] = model.ints(2, 0, 40);
    const propagate = (store) =>
      !store.isFixed(x) || !store.isFixed(y) || store.min(x) !== store.min(y) || store.min(x) === 39;
    model.add(custom({ name: 'unequal', scope: [x, y], holds: ([a, b]) => a !== b, propagate }));
    expect(() => count(new Solver(model, { learning }))).toThrow(/unequal/);
  });

  test('one that is entailed too early is named', () => {
    const { model, constraint } = pair(() => ({ propagate: (store) => store.entail() }));
    model.add(constraint);
    expect(() => count(new Solver(model, { learning }))).toThrow(/lessThan/);
  });
});

test('a condition becomes false at a fixed non-solution', () => {
  const { model, x, y, constraint } = pair();
  const b = model.bool();
  for (const each of [b.implies(constraint), x.eq(2), y.eq(1)]) model.add(each);
  expect(new Solver(model).propagate().get(b).max).toBe(0);
});

test('a store that is kept cannot change anything later', () => {
  const kept = [];
  const { model, x, constraint } = pair(() => ({ propagate: (store) => kept.push(store) > 0 }));
  model.add(constraint);
  new Solver(model).propagate();
  expect(() => kept[0].setMin(x, 2)).toThrow(/"lessThan" uses its store outside/);
});

test('the values of a wide domain are refused at once', () => {
  const model = new Model();
  const x = model.int(0, 1e12, 'x');
  model.add(custom({ name: 'wide', scope: [x], holds: () => true, propagate: (s) => s.values(x).length > 0 }));
  expect(() => new Solver(model).propagate()).toThrow(/"wide" asks for the 1000000000001 values of x/);
});

test('cheap propagators run first, and an entailed one no more', () => {
  const { model, x } = pair();
  const calls = [];
  const logging = (priority, propagate) =>
    custom({
      name: priority,
      scope: [x],
      priority,
      holds: () => true,
      propagate: (s) => calls.push(priority) > 0 && propagate(s),
    });
  model.add(logging('slow', () => true));
  model.add(logging('quadratic', (store) => store.entail()));
  model.add(logging('constant', () => true));
  const solver = new Solver(model);
  solver.propagate();
  solver.add(x.ge(1));
  solver.propagate();
  expect(calls).toEqual(['constant', 'quadratic', 'slow', 'constant', 'slow']);
});

test.each([
  [() => void 0, /must return true or false from holds\(\), but returned undefined/],
  [() => null.x, /"lessThan" threw in holds\(\)/],
])('a broken meaning is named', (holds, message) => {
  const { model, constraint } = pair(() => ({ holds }));
  model.add(constraint.not());
  expect(() => new Solver(model).solveSync()).toThrow(message);
});

test.each([
  [{ name: undefined }, /name of custom\(\) must be a string/],
  [{ scope: 3 }, /array for the scope of the custom constraint "lessThan"/],
  [{ scope: [1.5] }, /Item 0 of the scope/],
  [{ holds: undefined }, /holds of the custom constraint "lessThan" must be a function/],
  [{ propagate: true }, /propagate of .* must be a function/],
  [{ explain: 'x' }, /explain of .* must be a function/],
  [{ wake: 'bound' }, /wake of .* must be one of 'fixed'/],
  [{ wake: ['min'] }, /lists 1 events, but its scope has 2/],
  [{ priority: 1 }, /priority of .* must be one of 'constant'/],
  [{ state: ['1'] }, /Item 0 of the state/],
  [{ idempotent: 1 }, /idempotent of .* must be a boolean/],
  [{ filter: 1 }, /no option "filter"/],
])('custom() refuses %j', (change, message) => expect(() => pair(() => change)).toThrow(message));
