import { Domain, regular } from '@tautline/model';
import { describe, test } from 'vitest';
import { check, disguised } from '../arithmetic/check';

function automaton(draw, targets) {
  const states = ['a', 'b', 0, '0'].slice(0, draw.between(1, 4));
  const transitions = states.flatMap((from) =>
    [0, 1, 2].flatMap((symbol) => Array.from({ length: draw.pick(targets) }, () => [from, symbol, draw.pick(states)])),
  );
  return { start: 'a', accepting: states.filter(() => draw.between(0, 2) > 0), transitions };
}

describe.each([
  ['deterministic', [0, 1, 1, 1]],
  ['nondeterministic', [0, 1, 2]],
])('a %s automaton', (_, targets) => {
  const options = { arity: [0, 1, 2, 4, 5], values: [-1, 2], numbers: true, consistency: 'domain' };

  test('is exactly domain consistent', () =>
    check((list, draw) => regular(list, automaton(draw, targets)), { ...options, exact: true }));
  test('over expressions', () =>
    check(
      (list, draw) =>
        regular(
          list.map((x) => disguised(x, draw)),
          automaton(draw, targets),
        ),
      options,
    ));
  test('with symbols too far apart for clauses', () => {
    const build = (list, draw) => {
      const { transitions, ...rest } = automaton(draw, targets);
      return regular(list, {
        ...rest,
        transitions: transitions.map(([from, symbol, to]) => [from, 5000 * symbol, to]),
      });
    };
    check(build, { ...options, arity: [3, 5], values: Domain.of([0, 7, 5000, 10000]), runs: 9 });
  });
  test('over wide variables', () =>
    check((list, draw) => regular(list, automaton(draw, targets)), {
      ...options,
      arity: 3,
      values: [0, 1e9],
      runs: 5,
    }));
});
