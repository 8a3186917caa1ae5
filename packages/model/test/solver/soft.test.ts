import { Evaluator, fromDocument, Model, Solver, sum, toDocument } from '@tautline/model';
import { expect, it } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { bruteForce, Generator } from './random-model';

const compare = (a, b) => a.map((value, i) => value - b[i]).find((difference) => difference !== 0) ?? 0;

it('finds the optimum of brute force, priority by priority, also from a document', () => {
  let solved = 0;
  for (let seed = 0; seed < seedCount(60); seed++) {
    const generator = new Generator(seed, 4, 1);
    const { model, random } = generator;
    model.add(generator.constraint(1));
    const soft = Array.from({ length: random.between(1, 6) }, (_, i) => ({
      constraint: generator.constraint(1),
      name: `s${i}`,
      weight: random.between(0, 5),
      priority: random.between(-1, 1),
    }));
    for (const { constraint, ...options } of soft) model.addSoft(constraint, options);
    const stated = new Map();
    for (let i = random.below(4); i > 0; i--) {
      const [priority, sign, expression] = [random.between(-1, 2), random.pick([1, -1]), generator.linear(2)];
      model[sign === 1 ? 'minimize' : 'maximize'](expression, { priority });
      stated.set(priority, { sign, expression });
    }
    const priorities = [2, 1, 0, -1].filter((p) => stated.has(p) || soft.some(({ priority }) => priority === p));
    const penaltiesOf = (values) =>
      soft.map(({ constraint, weight }) => (new Evaluator(values).holds(constraint) ? 0 : weight));
    const costsOf = (values) => {
      const penalties = penaltiesOf(values);
      return priorities.map((p) => {
        const { sign = 1, expression = 0 } = stated.get(p) ?? {};
        const own = sign * new Evaluator(values).value(expression) + 0;
        return penalties.reduce((total, cost, i) => total + (soft[i].priority === p ? cost : 0), own);
      });
    };
    const [best] = bruteForce(model).map(costsOf).sort(compare);
    const document = JSON.parse(JSON.stringify(toDocument(model)));
    const copy = fromDocument(document);
    expect(toDocument(copy)).toEqual(document);
    for (const each of [model, copy]) {
      const { status, solution } = new Solver(each, { learning: [undefined, true, false][seed % 3] }).solveSync();
      expect(status).toBe(best === undefined ? 'infeasible' : 'optimal');
      if (best === undefined) continue;
      const values = solution.value(each.variables);
      expect(costsOf(values), `seed ${seed}`).toEqual(best);
      expect(solution.objectives).toEqual(best.map((cost, i) => (stated.get(priorities[i])?.sign ?? 1) * cost + 0));
      expect(solution.penalties.map(({ name, cost }) => [name, cost])).toEqual(
        penaltiesOf(values).map((cost, i) => [`s${i}`, cost]),
      );
      solved++;
    }
  }
  expect(solved).toBeGreaterThan(byLength(70, 7));
});

it('proves the optimum of many separate clashes with few conflicts', () => {
  const model = new Model();
  for (let i = 0; i < 60; i++) {
    const [x, y, z] = model.ints(3, 0, 1);
    for (const [j, constraint] of [x.ne(y), y.ne(z), z.ne(x)].entries()) {
      model.addSoft(constraint, { weight: 2 + ((i + j) % 3) });
    }
  }
  expect(new Solver(model).solveSync({ conflictLimit: 5000 })).toMatchObject({ status: 'optimal', objective: 120 });
});

it('counts clashes by cores where they are tied together, in a sum of any spelling, and goes on from its bound', () => {
  const model = new Model();
  const triangles = Array.from({ length: 40 }, () => model.ints(3, 0, 1));
  const clashes = triangles.flatMap(([x, y, z]) => [x.eq(y), y.eq(z), z.eq(x)]);
  const [total, first, second] = model.ints(3, 0, 1e6);
  model.add(first.plus(second).ge(100_000));
  model.add(sum(triangles.flat()).le(first));
  model.add(total.eq(sum([...clashes, first, second], [...clashes.map(() => 1000), 2, 3])));
  model.minimize(total);
  const solver = new Solver(model);
  const bounds = [];
  solver.on('bound', (bound) => bounds.push(bound));
  const { status, objective, stats } = solver.solveSync({ conflictLimit: 100_000 });
  expect([status, objective, bounds.at(-1)]).toEqual(['optimal', 240_000, 240_000]);
  expect(stats.subsolvers.cores.bounds).toBeGreaterThan(5);
  expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => a - b));
});

it('tries first the values that the objective favours', () => {
  const model = new Model();
  const taken = model.bools(50);
  const prices = taken.map((_, i) => (i % 3 === 0 ? -2 : 3));
  model.maximize(sum(taken, prices));
  expect(new Solver(model).solveSync({ solutionLimit: 1 }).objective).toBe(3 * 33);
});

it('follows a model that gains a soft constraint, and leaves earlier solutions as they were', () => {
  const model = new Model();
  const x = model.int(0, 9);
  const solver = new Solver(model);
  model.maximize(x);
  const before = solver.solveSync().solution;
  model.addSoft(x.le(4), { weight: 6 });
  expect(solver.solveSync().solution.value(x)).toBe(4);
  expect([before.objective, before.penalties]).toEqual([9, []]);
});

it('refuses slips and stays as it was', () => {
  const model = new Model();
  const x = model.int(0, 9);
  expect(() => model.addSoft(x)).toThrow('must be a constraint');
  expect(() => model.addSoft(new Model().bool())).toThrow('another model');
  expect(() => model.addSoft(x.eq(1), { weight: -1 })).toThrow('The weight must be from 0 up');
  expect(() => model.addSoft(x.eq(1), { weight: 0.5 })).toThrow('The weight');
  expect(() => model.addSoft(x.eq(1), 3)).toThrow('{ weight: ... }');
  expect(() => model.minimize(x, { priority: 'high' })).toThrow('The priority');
  expect(model.objectives).toEqual([]);
  const objective = { sense: 'minimize', expression: 'v0', priority: 2 };
  expect(() => fromDocument({ ...toDocument(model), objectives: [objective, objective] })).toThrow(
    'one objective for each priority',
  );
});
