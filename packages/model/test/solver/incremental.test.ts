import { allDifferent, Domain, Model, Solver, sum } from '@tautline/model';
import { is } from 'immutable';
import { expect, test } from 'vitest';
import { seedCount } from '../../../../test/length';
import { asSet, bruteForce, Generator, valuesOver } from './random-model';

function playSequence(seed: number, learning: boolean | undefined) {
  const generator = new Generator(seed, 4, 2);
  const { model, random } = generator;
  const solver = new Solver(model, { learning, seed });
  const frames = [[]];
  const disabled = new Set();
  const label = `seed ${seed}`;
  const options = () => random.pick([{}, { name: `n${random.below(4)}` }]);
  const all = () => [...model.constraints, ...frames.flat()];
  const active = () =>
    all()
      .filter(({ name }) => !disabled.has(name))
      .map(({ constraint }) => constraint);
  const assume = () => Array.from({ length: random.below(3) }, () => generator.constraint(0));
  const expected = (assumptions) => {
    const solutions = bruteForce(model, [...active(), ...assumptions]);
    const [objective] = model.objectives;
    return objective ? solutions.filter((values) => valuesOver([values], objective.expression).length > 0) : solutions;
  };
  const add = () => {
    const added = { constraint: generator.constraint(), ...options() };
    solver.add(added.constraint, { name: added.name });
    frames.at(-1).push(added);
  };
  const push = () => {
    solver.push();
    frames.push([]);
    add();
  };
  const pop = () => {
    if (frames.length === 1) return;
    solver.pop();
    frames.pop();
    for (const name of disabled) if (!all().some((each) => each.name === name)) disabled.delete(name);
  };
  const toggle = () => {
    const names = all().flatMap(({ name }) => name ?? []);
    if (names.length === 0 || seed % 2 === 0) return;
    const name = random.pick(names);
    if (disabled.delete(name)) solver.enable(name);
    else {
      solver.disable(name);
      disabled.add(name);
    }
  };
  const list = () => {
    const assumptions = assume();
    const listed = Array.from(solver.solutions({ assumptions }), (solution) => solution.value(model.variables));
    expect(asSet(listed), label).toEqual(asSet(expected(assumptions)));
  };
  const solve = () => {
    const assumptions = assume();
    const solutions = expected(assumptions);
    if (random.below(2) === 0) solver.solveSync({ assumptions, conflictLimit: random.below(3) });
    const { status, objective } = solver.solveSync({ assumptions });
    expect(status === 'infeasible', label).toBe(solutions.length === 0);
    if (model.objectives.length > 0 && solutions.length > 0) {
      expect(objective, label).toBe(Math.min(...valuesOver(solutions, model.objectives[0].expression)));
    }
  };
  const propagate = () => {
    const domains = solver.propagate();
    const isKept = (values) => model.variables.every((variable) => domains?.get(variable).has(values[variable.index]));
    expect(bruteForce(model, active()).every(isKept), label).toBe(true);
  };
  const grow = () => {
    if (generator.ints.length < 5) generator.addInt(3);
    else if (random.below(2) === 0) model.minimize(generator.term());
    if (model.constraints.length < 3) model.add(generator.constraint(), options());
  };
  model.add(generator.constraint(), options());
  for (let step = 0; step < 25; step++) {
    random.pick([push, push, pop, pop, frames.length > 1 ? add : push, toggle, list, list, solve, propagate, grow])();
  }
}

test.each([true, false, undefined])(
  'random sequences of calls answer as brute force does (learning: %s)',
  (learning) => {
    for (let seed = 0; seed < seedCount(learning ? 120 : 30); seed++) playSequence(seed, learning);
  },
);

test('propagation gives what a fresh solver gives, whatever was searched before', () => {
  for (let seed = 0; seed < seedCount(100); seed++) {
    const generator = new Generator(seed);
    const { model } = generator;
    for (let i = 0; i < 3; i++) model.add(generator.constraint());
    const [first, second] = [generator.constraint(), generator.constraint()];
    const used = new Solver(model, { learning: true });
    const fresh = new Solver(model, { learning: true });
    used.propagate();
    used.solveSync();
    used.push();
    used.add(first);
    used.propagate();
    Array.from(used.solutions());
    used.pop();
    for (const solver of [used, fresh]) {
      solver.push();
      solver.add(second);
    }
    expect(is(used.propagate(), fresh.propagate()), `seed ${seed}`).toBe(true);
  }
});

function pigeons(model: Model, count: number, holes: number) {
  const places = model.ints(count, 1, holes);
  places.forEach((place, i) => {
    for (const other of places.slice(0, i)) model.add(place.ne(other));
  });
  return places;
}

test('clauses that rest on no frame are kept after pop, and the others are not', () => {
  const model = new Model();
  const places = pigeons(model, 7, 7);
  const spare = model.int(0, 9);
  const crowded = places.map((place) => place.le(6));
  const isCrowded = model.bool();
  for (const each of crowded) model.add(isCrowded.implies(each));
  const solver = new Solver(model, {
    learning: true,
    search: [{ variables: [isCrowded], value: 'max' }],
    freeSearch: false,
  });
  solver.push();
  solver.add(spare.ge(4));
  const first = solver.solveSync();
  solver.pop();
  expect(first.stats.conflicts).toBeGreaterThan(50);
  expect(solver.solveSync().stats.conflicts).toBe(0);

  solver.push();
  for (const each of crowded) solver.add(each);
  expect(solver.solveSync().status).toBe('infeasible');
  solver.pop();
  expect(solver.solveSync().status).toBe('feasible');
});

test('a snapshot is not changed by pop, and shares what did not change', () => {
  const model = new Model();
  const [x, y, z] = model.ints(3, 0, 9);
  model.add(x.lt(y));
  const solver = new Solver(model);
  const before = solver.propagate();
  solver.push();
  solver.add(x.ge(4));
  const during = solver.propagate();
  solver.pop();
  expect(during.get(y)).toEqual(Domain.range(5, 9));
  expect(during.get(z)).toBe(before.get(z));
  expect(is(solver.propagate(), before)).toBe(true);
});

test("the 'domain' event reports what changed, and nothing when nothing did", () => {
  const model = new Model();
  const [x, y] = model.ints(3, 1, 3, 'v');
  model.add(allDifferent([x, y]));
  const solver = new Solver(model);
  const heard = [];
  solver.on('domain', (changes) =>
    heard.push(changes.map(({ variable, before, after }) => `${variable} ${before} ${after}`).sort()),
  );
  solver.propagate();
  solver.push();
  solver.add(x.eq(2));
  solver.propagate();
  solver.propagate();
  solver.pop();
  solver.propagate();
  expect(heard).toEqual([
    ['v[0] {1..3} {2}', 'v[1] {1..3} {1, 3}'],
    ['v[0] {2} {1..3}', 'v[1] {1, 3} {1..3}'],
  ]);
});

test('a refused addition and a stray pop leave the solver usable', () => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 1e15);
  const solver = new Solver(model);
  solver.push();
  solver.add(sum([x, y]).eq(3));
  solver.pop();
  expect(() => solver.add(x.times(x).ne(y.times(y)))).toThrow(/overflow/);
  expect(() => solver.pop()).toThrow(/no push/);
  expect(() => solver.disable('nothing')).toThrow(/"nothing"/);
  expect(solver.solveSync().status).toBe('feasible');
});

test('a constraint holds though its name was disabled before the last of that name was popped', () => {
  const model = new Model();
  const x = model.int(0, 9);
  const solver = new Solver(model);
  solver.push();
  solver.add(x.ge(3), { name: 'floor' });
  solver.disable('floor');
  solver.pop();
  solver.add(x.ge(5), { name: 'floor' });
  expect(solver.propagate().get(x).min).toBe(5);
  solver.disable('floor');
  solver.push();
  solver.add(x.ge(7), { name: 'floor' });
  solver.pop();
  expect(solver.propagate().get(x).min).toBe(0);

  solver.push();
  solver.add(x.le(3), { name: 'ceiling' });
  solver.disable('ceiling');
  solver.pop();
  expect(() => solver.enable('ceiling')).not.toThrow();
});
