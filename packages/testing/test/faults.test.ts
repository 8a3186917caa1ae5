import { Priority, Wake } from '@tautline/core';
import { condition, Domain, sum } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, test } from 'vitest';
import { byLength } from '../../../test/length';
import { lessThan } from '../../model/test/less-than';

function messageOf(build, options = {}) {
  try {
    checkPropagator(build, { arity: 2, runs: byLength(100, 25), skip: ['solver'], ...options });
  } catch (error) {
    return error.message;
  }
  return 'no fault';
}

const faultIn = (change, options) => messageOf(([x, y]) => lessThan(x, y, change(x, y)), options);
const lazily = (explain) => (x, y) => ({
  propagate: (store) => store.setMax(x, store.max(y) - 1) && store.setMin(y, store.min(x) + 1, 0),
  explain: (why, _, bound) => explain(why, x, bound),
});

describe('a planted fault in a custom propagator', () => {
  test('none', () => expect(faultIn(() => ({}), { consistency: 'boundsZ' })).toBe('no fault'));

  test('pruning too much is unsound, and the case is shrunk', () => {
    const tooStrong = (x, y) => ({ propagate: (store) => store.setMax(x, store.max(y) - 2) });
    const message = faultIn(tooStrong, { seed: 7 });
    expect(message).toMatch(/^checkPropagator: unsound: it loses the solution/);
    expect(message).toMatch(/domains: x0 in \{-?\d\}, x1 in \{-?\d\}\n/);
    expect(message).toMatch(/seed: 7$/);
    expect(faultIn(tooStrong, { seed: 7 })).toBe(message);
  });

  test('accepting a non-solution is unsound', () =>
    expect(faultIn(() => ({ propagate: () => true }))).toMatch(/unsound.*accepts the non-solution/));

  test('early entailment is unsound', () => {
    const hasty = (x, y) => ({
      propagate: (store) => store.setMax(x, store.max(y) - 1) && (store.isFixed(x) || store.entail()),
    });
    expect(faultIn(hasty, { skip: ['wakeUps'] })).toMatch(/unsound/);
  });

  test('pruning one side only is weaker than declared', () => {
    const oneSided = (x, y) => ({ propagate: (store) => store.setMax(x, store.max(y) - 1) });
    expect(faultIn(oneSided)).toBe('no fault');
    expect(faultIn(oneSided, { consistency: 'boundsZ' })).toMatch(/^checkPropagator: weaker than declared/);
  });

  test.each(['fixed', 'min', ['max', 'min']])('waking on %s misses a wake-up', (...wake) => {
    const message = faultIn(() => ({ wake: wake.length === 1 ? wake[0] : wake }), { consistency: 'boundsZ' });
    expect(message).toMatch(/^checkPropagator: missed wake-up/);
  });

  test('state that is not reversible misses prunings after a backtrack', () => {
    const forgetful = (x, y) => {
      const seen = new WeakMap();
      const propagate = (store) => {
        if (!store.setMax(x, store.max(y) - 1)) return false;
        if (store.min(x) <= seen.get(store)) return true;
        seen.set(store, store.min(x));
        return store.setMin(y, store.min(x) + 1);
      };
      return { propagate };
    };
    expect(faultIn(forgetful)).toMatch(/^checkPropagator: missed wake-up/);
  });

  test('a reason that is too weak', () => {
    const sloppy = (x, y) => ({
      propagate: (store) =>
        store.setMax(x, store.max(y) - 1) &&
        store.setMin(y, store.min(x) + 1, store.because().atLeast(x, store.min(x) - 1)),
    });
    expect(faultIn(sloppy)).toMatch(/^checkPropagator: bad reason: lessThan explains .* rules out the solution/);
  });

  test('a failure with no facts', () => {
    const silent = (x, y) => ({ propagate: (store) => store.min(x) < store.max(y) || store.fail(store.because()) });
    expect(faultIn(silent)).toMatch(/bad reason: lessThan explains a failure by/);
  });

  test('a lazy reason that is right', () =>
    expect(faultIn(lazily((why, x, bound) => why.atLeast(x, bound - 1)))).toBe('no fault'));

  test('a lazy reason that is wrong only for a weaker bound', () =>
    expect(faultIn(lazily((why, x, bound) => why.atLeast(x, 2 * bound - 2 - why.min(x))))).toMatch(/bad reason/));

  test('a lazy reason that is wrong only when asked late', () => {
    const stale = (x, y) => {
      let latest = 0;
      const propagate = (store) => {
        latest = store.min(x);
        return store.setMax(x, store.max(y) - 1) && store.setMin(y, latest + 1, 0);
      };
      return { propagate, explain: (why) => why.atLeast(x, latest) };
    };
    expect(faultIn(stale, { skip: ['wakeUps'] })).toMatch(/bad reason/);
  });

  test('a fault that needs a repeated variable', () => {
    const distinctOnly = (x, y) => (x === y ? { propagate: () => true } : {});
    expect(faultIn(distinctOnly)).toMatch(/lessThan\(x0, x0\)/);
    expect(faultIn(distinctOnly, { skip: ['repeats'] })).toBe('no fault');
  });

  test('an exception', () =>
    expect(faultIn(() => ({ propagate: () => null.x }))).toMatch(/throws: .*"lessThan" threw in propagate/));
});

describe('the levels are told apart', () => {
  // x = 2y + 3z, whose built-in propagator reaches bounds(R) and no more.
  const equation = ([x, y, z]) => x.eq(sum([y, z], [2, 3]));
  const options = { arity: 3, skip: ['negation', 'conditions'] };

  test.each(['boundsZ', 'boundsD', 'domain'])('bounds(R) is not %s', (consistency) =>
    expect(messageOf(equation, { ...options, consistency })).toMatch(/weaker than declared/),
  );

  test('bounds(Z) is not bounds(D)', () =>
    expect(messageOf(([x, y, z]) => x.eq(y.plus(z)), { ...options, consistency: 'boundsD' })).toMatch(/weaker/));
});

describe('a planted fault in a built-in constraint', () => {
  /** x < y, compiled by `post`. */
  const compiledBy =
    (post, more = {}) =>
    ([x, y]) =>
      condition({ name: 'planted', holds: ([a, b]) => a < b, post: (c, _, g) => post(c, x, y, g), ...more }, [x, y], 0);

  /** Pushes y above a helper that equals x, and lets `state` give the reason. */
  const viaHelper = (state) =>
    compiledBy((compiler, x, y, guard) => {
      const scope = [compiler.variable(x.plus(1)), compiler.variable(y)];
      const [helper, target] = scope;
      const attach = (setup) => scope.map((each) => setup.watch(each, Wake.Bounds));
      const propagate = (store) => store.setMin(target, store.min(helper), 0);
      const explain = (why, _hint, _x, bound) => state(why, helper, bound);
      compiler.post({ name: 'planted', scope, priority: Priority.Constant, attach, propagate, explain }, guard);
    });

  test('reasons about helper variables are judged too', () => {
    expect(messageOf(viaHelper((why, helper, bound) => why.atLeast(helper, bound)))).toBe('no fault');
    expect(messageOf(viaHelper((why, helper, bound) => why.atLeast(helper, bound - 1)))).toMatch(/bad reason.*helper/);
    expect(messageOf(viaHelper((why, helper, bound) => why.atLeast(helper, bound + 1)))).toMatch(/was not true then/);
  });

  test('a reason that leans on a pushed frame without saying so', () => {
    const leaning = (terms) => {
      const post = (compiler, _, guard) => {
        const scope = terms.map((term) => compiler.variable(term));
        const attach = (setup) => scope.map((x) => setup.watch(x, Wake.Min));
        const propagate = (store) => scope.reduce((total, x) => total + store.min(x), 0) <= 2 || store.fail(0);
        const explain = (why) => scope.map((x) => why.min(x) > compiler.engine.baseLb[x] && why.atLeast(x, why.min(x)));
        compiler.post({ name: 'planted', scope, priority: Priority.Constant, attach, propagate, explain }, guard);
      };
      return condition({ name: 'planted', holds: ([a, b]) => a + b <= 2, post }, terms, 0);
    };
    expect(messageOf(leaning)).toMatch(/bad reason.*once the pushed frames are popped/);
  });

  test('a guard that is ignored', () => {
    const unguarded = compiledBy((compiler, x, y) => compiler.require(x.lt(y)));
    expect(messageOf(unguarded)).toMatch(/unsound/);
    expect(messageOf(unguarded, { skip: ['conditions'] })).toBe('no fault');
  });

  test('a negation that is off by one', () => {
    const postNegation = (compiler, { operands: [x, y] }, guard) => compiler.require(x.gt(y), guard);
    const build = compiledBy((compiler, x, y, guard) => compiler.require(x.lt(y), guard), { postNegation });
    expect(messageOf(build)).toMatch(/unsound/);
    expect(messageOf(build, { skip: ['negation'] })).toBe('no fault');
  });

  test.each([true, false])('a fault that shows only beside other constraints, with learning %s', (learning) => {
    const build = compiledBy((compiler, x, y, guard) => {
      const strikes = x.owner.constraints.length > 0 && compiler.engine.learning === learning;
      compiler.require(x.plus(strikes ? 1 : 0).lt(y), guard);
    });
    expect(messageOf(build, { skip: [] })).toContain(
      `wrong answer: with learning ${learning ? 'on' : 'off'} the solver loses`,
    );
    expect(messageOf(build)).toBe('no fault');
  });

  test('propagation that never ends', () => {
    const build = compiledBy((compiler) => {
      const propagate = (store) => store.runAgain();
      compiler.post({ name: 'planted', scope: [], priority: Priority.Constant, attach() {}, propagate });
    });
    expect(messageOf(build)).toMatch(/no fixpoint/);
  });

  test('a level that is asked for and exceeded', () => {
    const post = (compiler, { operands: [x, y] }, guard) => compiler.require(x.ne(y), guard);
    function* postAtLevel(...all) {
      yield post(...all);
      return true;
    }
    const build = (scope) => condition({ name: 'planted', holds: ([a, b]) => a !== b, post, postAtLevel }, scope, 0);
    expect(messageOf(build, { consistency: 'domain', exact: true })).toBe('no fault');
    expect(messageOf(build, { consistency: 'boundsD', exact: true })).toMatch(/stronger than declared/);
  });
});

describe('the cases', () => {
  test('vary sizes, signs, holes, constants and repeats, within the values given', () => {
    const seen = new Set();
    const build = (operands) => {
      const variables = operands.filter((operand) => typeof operand !== 'number');
      seen.add(`arity ${operands.length}`);
      if (variables.length < operands.length) seen.add('number');
      if (new Set(variables).size < variables.length) seen.add('repeat');
      for (const { domain } of variables) {
        expect(domain.subtract(Domain.range(-2, 5)).size).toBe(0);
        if (domain.min < 0) seen.add('negative');
        if (domain.ranges().length > 1) seen.add('hole');
      }
      return sum(operands).le(1);
    };
    checkPropagator(build, { arity: [3, 0, 1], values: [-2, 5], numbers: true });
    expect([...seen].sort()).toEqual(['arity 0', 'arity 1', 'arity 3', 'hole', 'negative', 'number', 'repeat']);
  });

  test.each([
    [undefined, /options of checkPropagator\(\) must be an object/],
    [{}, /arity of checkPropagator\(\) must be an integer/],
    [{ arity: [] }, /at least one/],
    [{ arity: -1 }, /from 0 to 200/],
    [{ arity: 2, level: 'domain' }, /no option "level"/],
    [{ arity: 2, consistency: 'bounds' }, /must be one of 'domain'/],
    [{ arity: 2, exact: true }, /needs a consistency/],
    [{ arity: 2, values: [1, 2, 3] }, /Domain\.of/],
    [{ arity: 2, values: [3, 1] }, /empty/],
    [{ arity: 2, skip: ['reasons'] }, /must be one of 'repeats'/],
    [{ arity: 2, runs: 0 }, /runs of checkPropagator/],
  ])('refuse the options %j', (options, message) =>
    expect(() => checkPropagator(([x, y]) => x.lt(y), options)).toThrow(message),
  );

  test('need a function that returns a constraint', () => {
    expect(() => checkPropagator(3, { arity: 1 })).toThrow(/needs a function/);
    expect(() => checkPropagator(([x]) => x, { arity: 1 })).toThrow(/must be a constraint/);
  });
});
