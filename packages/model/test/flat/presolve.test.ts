import { Clock } from '@tautline/core';
import { Definitions, Kind, objectiveTerms, Parts, Presolved, rowHolds, totalIn } from '@tautline/flat';
import { custom, disjunctive, Evaluator, Model, max, or, Solver, sum } from '@tautline/model';
import { Portfolio } from '@tautline/search';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { seedCount } from '../../../../test/length';
import { atOnce } from '../../src/expressions/steps';
import { FlatSearch } from '../../src/solver/flat-search';
import { bruteForce, Generator, valuesOver } from '../solver/random-model';
import { presolved, reducible, skipQuickTry } from './support';

afterEach(() => vi.restoreAllMocks());

function general(seed: number) {
  const generator = new Generator(seed, 4, 2);
  const { model, random } = generator;
  for (let i = random.between(2, 5); i > 0; i--) {
    const constraint = generator.constraint();
    model.add(constraint, random.below(12) === 0 ? { consistency: 'domain' } : undefined);
  }
  if (random.below(4) > 0) model[random.pick(['minimize', 'maximize'])](generator.term().plus(generator.linear(3)));
  return model;
}

function answerOf(model: Model, solutions: number[][]) {
  const [goal] = model.objectives;
  const values = valuesOver(solutions, goal?.expression ?? 0);
  if (values.length === 0) return { status: 'infeasible' };
  if (goal === undefined) return { status: 'feasible' };
  return { status: 'optimal', objective: Math[goal.sense.slice(0, 3)](...values) + 0 };
}

/** Checks each solution of a portfolio against the rows of its flat model, and against its objective's terms. */
function checkFlatSolutions() {
  const { run } = Portfolio.prototype;
  vi.spyOn(Portfolio.prototype, 'run').mockImplementation(function () {
    const { flat, incumbent } = this;
    incumbent.listen(({ kind }) => {
      if (kind !== 'solution') return;
      expect(flat.rows.filter((row) => !rowHolds(row, incumbent.best))).toEqual([]);
      if (this.terms) expect(totalIn(incumbent.best, this.terms) + this.terms.constant).toBe(incumbent.cost + 0);
    });
    return run.call(this);
  });
}

test.each([
  ['any constraints', general, 250],
  ['the shapes that presolve looks for', reducible, 600],
])('with and without presolve, models of %s have the status and optimum of brute force', (_, draw, seeds) => {
  skipQuickTry();
  checkFlatSolutions();
  const statuses = new Set();
  for (let seed = 0; seed < seedCount(seeds); seed++) {
    const model = draw(seed);
    const answer = answerOf(model, bruteForce(model));
    statuses.add(answer.status);
    expect(new Solver(model, { seed }).solveSync(), `seed ${seed}`).toMatchObject(answer);
    const raw = vi.spyOn(FlatSearch.prototype, 'presolve').mockImplementation(function* ({ flat }) {
      yield;
      return Presolved.unchanged(flat);
    });
    expect(new Solver(model, { seed }).solveSync(), `seed ${seed}`).toMatchObject(answer);
    raw.mockRestore();
    if (seed % 4 === 0)
      expect(new Solver(model, { learning: false }).solveSync(), `seed ${seed}`).toMatchObject(answer);
  }
  expect(statuses.size).toBe(3);
});

test('without dual fixing, presolve keeps every solution and makes none', () => {
  const fired = new Set();
  for (let seed = 0; seed < seedCount(400); seed++) {
    const model = reducible(seed);
    const result = presolved(model);
    const { flat } = result;
    const values = new Float64Array(flat.varEnd >> 1).fill(1);
    const lastIn = (row) => Math.max(row.guard, row.counterGuard, ...row.vars) >> 1;
    const found = new Set();
    const extend = (v: number) => {
      if (flat.rows.some((row) => lastIn(row) === v - 1 && !rowHolds(row, values))) return;
      if (v === values.length)
        found.add(String(model.variables.map(({ index }) => result.postsolve(values, 2 * index + 2) + 0)));
      else for (values[v] of flat.domain(2 * v)) extend(v + 1);
    };
    if (flat.varEnd > 40) continue;
    if (!flat.isInfeasible) extend(1);
    const isDefined = (point) =>
      model.objectives.every(({ expression }) => !Number.isNaN(new Evaluator(point).value(expression)));
    expect([...found].sort(), `seed ${seed}`).toEqual(bruteForce(model).filter(isDefined).map(String).sort());
    for (const rule of result.counts.keys()) fired.add(rule);
  }
  expect(fired.size).toBeGreaterThanOrEqual(9);
});

describe('the rule for', () => {
  const kindsIn = ({ flat }) => flat.rows.map((row) => row.operator?.name ?? Kind[row.kind]).sort();
  const sizeOf = ({ flat }) => (flat.varEnd >> 1) - 1;
  const built = (build, mayDropSolutions = false) => {
    const model = new Model();
    build(model);
    return presolved(model, mayDropSolutions);
  };

  test('aliases merges variables that differ by sign and offset', () => {
    const result = built((model) => {
      const [x, y, z] = model.ints(3, 0, 9);
      model.add(x.eq(y.plus(2)));
      model.add(y.plus(z).eq(9));
    });
    expect([sizeOf(result), kindsIn(result), `${result.flat.domain(2)}`]).toEqual([1, [], '{2..9}']);
  });

  test('equivalent literals merges a cycle of implications', () => {
    const result = built((model) => {
      const [a, b, c] = model.bools(3);
      for (const rule of [a.implies(b), b.implies(c.not()), c.not().implies(a)]) model.add(rule);
    });
    expect([sizeOf(result), kindsIn(result)]).toEqual([1, []]);
  });

  test('duplicate rows gives one variable to a function or a comparison that is written twice', () => {
    const result = built((model) => {
      const [x, y, z, u, v] = model.ints(5, 0, 9);
      const [a, b] = model.bools(2);
      model.add(u.eq(max([x, y, z])));
      model.add(v.eq(max([x, y, z])));
      model.add(a.iff(x.plus(y).le(7)));
      model.add(b.iff(y.plus(x).gt(7)));
    });
    expect([sizeOf(result), kindsIn(result)]).toEqual([5, ['Linear', 'max']]);
  });

  test('parallel rows makes an equation of two inequalities', () => {
    const { flat } = built((model) => {
      const x = model.ints(3, 0, 9);
      model.add(sum(x, [2, 4, 6]).le(25));
      model.add(sum(x, [-3, -6, -9]).le(-34));
    });
    expect(flat.rows).toMatchObject([{ weights: [1, 2, 3], low: 12, high: 12 }]);
  });

  test('tightened coefficients shrinks a big M', () => {
    const { flat } = built((model) => model.add(sum(model.ints(2, 0, 10)).le(model.bool().times(1e6))));
    expect(flat.rows).toMatchObject([{ weights: [1, 1, 20], high: 0 }]);
  });

  test('at-most-ones sees them in weighted sums', () => {
    const result = built((model) => {
      model.add(sum(model.bools(3), [5, 6, 7]).le(10));
      model.add(sum(model.bools(4)).eq(3));
    });
    expect(kindsIn(result)).toEqual(['AtMostOne', 'ExactlyOne']);
  });

  test('cliques grows pairs to one at-most-one', () => {
    const { flat } = built((model) => {
      const b = model.bools(6);
      for (let i = 0; i < 6; i++) for (let j = 0; j < i; j++) model.add(b[i].implies(b[j].not()));
    });
    expect(flat.rows.map(({ kind, vars }) => [kind, vars.length])).toEqual([[Kind.AtMostOne, 6]]);
  });

  test('disequalities finds the rows and columns of a Latin square, and leaves roomy cliques alone', () => {
    const square = (values: number) => (model) => {
      const x = model.ints(25, 1, values);
      for (let i = 0; i < 25; i++) {
        for (let j = 0; j < i; j++)
          if (i % 5 === j % 5 || Math.floor(i / 5) === Math.floor(j / 5)) model.add(x[i].ne(x[j]));
      }
    };
    expect(kindsIn(built(square(5)))).toEqual(Array(10).fill('allDifferent'));
    expect(kindsIn(built(square(50)))).toEqual(Array(100).fill('Linear'));
  });

  test('congruences joins remainders, however they are written', () => {
    const twoRemainders = (second: number) => (model) => {
      const [t, k] = model.ints(2, 0, 1e14);
      model.add(t.mod(1_000_006).eq(1));
      model.add(t.eq(k.times(2_000_004).plus(second)));
    };
    expect(built(twoRemainders(2)).flat.isInfeasible).toBe(true);
    const least = built(twoRemainders(3)).flat.min(2);
    expect([least % 1_000_006, least % 2_000_004, least < 1_000_006 * 1_000_002]).toEqual([1, 3, true]);
  });

  test('dual fixing takes what costs nothing, but sends no number to its maximum without a gain', () => {
    const result = built((model) => {
      const [gain, loss, start, late] = model.ints(4, 0, 9);
      model.add(start.plus(loss).lt(late));
      model.maximize(gain.minus(loss));
    }, true);
    expect([2, 4, 6, 8].map((x) => result.postsolve(new Float64Array([1]), x))).toEqual([9, 0, 0, 1]);
  });
});

test('probing rules out a choice that fails, and takes a bound that both choices give', () => {
  skipQuickTry();
  const model = new Model();
  const [a, b, c, d] = model.bools(4);
  const x = model.int(0, 100);
  for (const rule of [a.implies(b), a.implies(c), or([a.not(), b.not(), c.not()]), sum([a, b, c]).ge(1)])
    model.add(rule);
  model.add(d.implies(x.ge(40)));
  model.add(d.not().implies(x.times(2).ge(b.plus(60))));
  model.minimize(x.minus(a.times(1000)));
  const bounds = [];
  // A hint keeps the relaxation from opening.
  model.hint(d, 1);
  new Solver(model).on('bound', (bound) => bounds.push(bound)).solveSync();
  expect(bounds[0]).toBe(30);
});

test('presolve leaves alone what a custom constraint, a hint or a later call needs', () => {
  skipQuickTry();
  const model = new Model();
  const [x, y, hinted, free] = model.ints(4, 0, 9);
  const holds = ([first, second]) => first + second === 11;
  const propagate = (store) => !store.isFixed(x) || !store.isFixed(y) || holds([store.min(x), store.min(y)]);
  model.add(custom({ name: 'eleven', scope: [x, y], wake: 'fixed', holds, propagate }));
  model.add(y.eq(x.plus(3)));
  model.hint(hinted, 6);
  const solver = new Solver(model);
  expect(solver.solveSync().solution.value([x, y, hinted])).toEqual([4, 7, 6]);
  expect(solver.solveSync({ assumptions: [free.eq(8)] }).status).toBe('feasible');
  expect([...solver.solutions()]).toHaveLength(100);
});

test('an objective that an equation defines shows its terms, and does not tie independent parts together', () => {
  const model = new Model();
  const total = model.int(0, 1000);
  const groups = [0, 1, 2].map(() => model.ints(3, 0, 5));
  for (const group of groups) model.add(sum(group, [2, 3, 5]).ge(7));
  model.add(sum([total, ...groups.flat()], [-1, ...Array(9).fill(3)]).eq(-4));
  model.minimize(total);
  const { flat } = presolved(model);
  const clock = new Clock();
  const definitions = atOnce(Definitions.of(flat, clock));
  expect(atOnce(objectiveTerms(flat, definitions, clock))).toMatchObject({ weights: Array(9).fill(3), constant: 4 });
  expect(atOnce(Parts.of(flat, definitions, clock)).sizes).toEqual([3, 3, 3]);
});

describe('a model that search alone cannot settle', () => {
  const solved = (build) => {
    const model = new Model();
    build(model);
    return new Solver(model).solveSync({ conflictLimit: 30_000 });
  };

  test('of more pigeons than holes is refuted', () => {
    const pigeons = (model) => {
      const x = model.ints(20, 1, 19);
      for (let i = 0; i < 20; i++) for (let j = 0; j < i; j++) model.add(x[i].ne(x[j]));
    };
    expect(solved(pigeons).status).toBe('infeasible');
  });

  test('of a number that is odd and even is refuted, though propagation creeps', () => {
    const oddAndEven = (model) => {
      const t = model.int(0, 1e13);
      model.add(t.mod(10).eq(3));
      model.add(t.mod(14).eq(4));
    };
    expect(solved(oddAndEven).status).toBe('infeasible');
  });

  test('of many independent knapsacks is proved', () => {
    const knapsacks = (model) => {
      const bags = Array.from({ length: 30 }, () => model.bools(8));
      for (const bag of bags) model.add(sum(bag, [3, 5, 7, 9, 11, 13, 15, 17]).le(33));
      model.maximize(sum(bags.map((bag) => sum(bag, [4, 7, 8, 12, 13, 17, 18, 23]))));
    };
    expect(solved(knapsacks)).toMatchObject({ status: 'optimal', objective: 30 * 44 });
  });
});

test('a model with a resource starts without presolve, and still gets it', () => {
  const model = new Model();
  const x = model.ints(16, 1, 15);
  for (let i = 0; i < 16; i++) for (let j = 0; j < i; j++) model.add(x[i].ne(x[j]));
  model.add(disjunctive(model.ints(3, 0, 9).map((start, i) => ({ start: start.plus(x[i]), duration: 2 }))));
  expect(new Solver(model).solveSync({ conflictLimit: 10 }).stats.subsolvers.presolve).toBeUndefined();
  expect(new Solver(model).solveSync({ conflictLimit: 100_000 }).status).toBe('infeasible');
});
