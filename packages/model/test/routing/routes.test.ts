import { fromDocument, Model, routes, Solver, toDocument } from '@tautline/model';
import { Portfolio } from '@tautline/search';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, it, vi } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { and } from '../../src/constraints/logic/connectives';
import { GiantTour } from '../../src/routes/giant-tour';
import { checkRoutes } from '../../src/routes/problem';
import { distanceOfPlan, randomRoutes, range } from './support';

/** Every way to put some of the stops on the vehicles, in any order. */
function allPlans(stops, vehicles) {
  if (stops === 0) return [range(vehicles).map(() => [])];
  return allPlans(stops - 1, vehicles).flatMap((plan) => [
    plan,
    ...plan.flatMap((route, k) =>
      range(route.length + 1).map((place) => plan.with(k, route.toSpliced(place, 0, stops - 1))),
    ),
  ]);
}

function stated(problem) {
  const model = new Model();
  const plan = routes(model, problem);
  model.add(plan, { name: 'routes' });
  return { model, plan };
}

const line = range(4).map((a) => range(4).map((b) => Math.abs(a - b)));
const simple = { distances: line, vehicles: [{}], stops: [{ place: 1 }, { place: 3 }] };

describe('routes', () => {
  it('allows the plans that its rules allow, each with its distance and its vehicles', () => {
    let total = 0;
    for (let seed = 0; seed < seedCount(60); seed++) {
      const [stops, vehicles] = [seed % 5, 1 + (seed % 3)];
      const problem = randomRoutes(seed, stops, vehicles, 120);
      const { model, plan } = stated(problem);
      const expected = allPlans(stops, vehicles).filter((each) => distanceOfPlan(problem, each) !== undefined);
      const over = model.variables.slice(0, stops + vehicles);
      const found = Array.from(new Solver(model).solutions({ over }), (solution) => {
        const lists = plan.read(solution);
        const owners = range(stops).map((i) => lists.findIndex((list) => list.includes(i)));
        expect(solution.value(plan.distance)).toBe(distanceOfPlan(problem, lists));
        expect(solution.value(range(stops).map((i) => plan.vehicleOf(i)))).toEqual(owners);
        expect(solution.value(range(stops).map((i) => plan.visits(i)))).toEqual(owners.map((k) => Number(k >= 0)));
        expect(solution.value(lists.map((_, k) => plan.uses(k)))).toEqual(lists.map((list) => Math.sign(list.length)));
        return JSON.stringify(lists);
      });
      expect(found.sort(), `seed ${seed}`).toEqual(expected.map((each) => JSON.stringify(each)).sort());
      total += found.length;
    }
    expect(total).toBeGreaterThan(byLength(200, 10));
  });

  it('passes the harness', () => {
    const problem = checkRoutes({
      distances: line,
      vehicles: [{ capacity: 1 }, { capacity: 2, to: 3 }],
      stops: [
        { place: 1, demand: 1 },
        { place: 2, demand: 1, optional: true },
      ],
    });
    const model = new Model();
    new GiantTour(problem, (values) => model.int(values));
    const domains = model.variables.map(({ domain }) => domain);
    const state = (vars) => {
      const left = [...vars];
      return and(new GiantTour(problem, () => left.shift()).rules);
    };
    checkPropagator(state, {
      arity: domains.length,
      values: (i) => domains[i],
      skip: ['wakeUps'],
      runs: seedCount(16),
    });
  });

  it('lists each plan once where it has no times', () => {
    const stops = [
      { place: 1, demand: 2 },
      { place: 2, demand: 2, optional: true },
    ];
    const { model, plan } = stated({ distances: line, vehicles: [{ capacity: 3 }, { capacity: 3 }], stops });
    const plans = Array.from(new Solver(model).solutions(), (solution) => JSON.stringify(plan.read(solution)));
    expect(plans.sort()).toEqual(['[[0],[1]]', '[[0],[]]', '[[1],[0]]', '[[],[0]]']);
  });

  it('takes times in milliseconds since 1970', () => {
    const [day, hour] = [1_800_000_000_000, 3_600_000];
    const { model, plan } = stated({
      distances: line,
      durations: line.map((row) => row.map((way) => way * hour)),
      vehicles: [{ shift: [day, day + 12 * hour] }],
      stops: [
        { place: 1, window: [day + 6 * hour, day + 7 * hour] },
        { place: 3, window: [day, day + 3 * hour], service: hour / 2 },
      ],
    });
    model.minimize(plan.endOf(0));
    const { status, solution } = new Solver(model).solveSync();
    expect([status, plan.read(solution)]).toEqual(['optimal', [[1, 0]]]);
    expect(solution.value([plan.startOf(1), plan.startOf(0), plan.endOf(0)])).toEqual(
      [3, 6, 7].map((h) => day + h * hour),
    );
  });

  it('shows at once that a fleet is too small, under its name', async () => {
    const stops = range(30).map((i) => ({ place: i % 4, demand: 2 }));
    const { model } = stated({ distances: line, vehicles: range(3).map(() => ({ capacity: 19 })), stops });
    const solver = new Solver(model);
    expect(solver.solveSync({ conflictLimit: 1 }).status).toBe('infeasible');
    expect((await solver.conflict()).map(({ name }) => name)).toEqual(['routes']);
  });

  it('has its first plans for many stops before the whole model is on an engine', () => {
    const problem = randomRoutes(1, 150, 40, 2000);
    const { model, plan } = stated(problem);
    model.minimize(plan.distance);
    const loadMain = vi.spyOn(Portfolio.prototype, 'loadMain');
    const { solution, objective, stats } = new Solver(model).solveSync({ solutionLimit: 2 });
    expect(distanceOfPlan(problem, plan.read(solution))).toBe(objective);
    expect(stats.subsolvers.routing.solutions).toBe(2);
    expect(loadMain.mock.contexts.filter(({ options }) => !options.isBrief)).toHaveLength(0);
    loadMain.mockRestore();
  });

  it('goes through a document', () => {
    const problem = randomRoutes(2, 5, 2);
    const { model, plan } = stated(problem);
    model.minimize(plan.distance);
    const least = Math.min(...allPlans(5, 2).map((each) => distanceOfPlan(problem, each) ?? Infinity));
    const copy = fromDocument(JSON.parse(JSON.stringify(toDocument(model))));
    expect(new Solver(copy).solveSync()).toMatchObject({ status: 'optimal', objective: least });
  });

  it.each([
    [{ vehicles: [] }, 'routes() needs at least one vehicle'],
    [{ vehicles: 3 }, 'Expected an array for the vehicles of routes()'],
    [{ vehicles: [{}, { capcity: 4 }] }, 'Item 1 of the vehicles of routes() has no option "capcity"'],
    [{ vehicles: [{ capacity: -1 }] }, 'The capacity of vehicle 0 of routes() must not be negative'],
    [{ vehicles: [{ shift: 480 }] }, 'The shift of vehicle 0 of routes() must be a pair [from, to]'],
    [{ vehicles: [{ to: 4 }] }, 'The place "to" of vehicle 0 of routes() is 4, but there are 4 places'],
    [{ stops: [1, 2] }, 'Item 0 of the stops of routes() must be an object such as { place: ... }'],
    [{ stops: [{ demand: 1 }] }, 'The place of stop 0 of routes()'],
    [{ stops: [{ place: 1, window: [9, 8] }] }, 'The window of stop 0 of routes() starts at 9, after its end at 8'],
    [{ stops: [{ place: 1, window: [0, 8.5] }] }, 'The window of stop 0 of routes() ends at a time that must be'],
    [{ stops: [{ place: 1, optional: 1 }] }, '"optional" of stop 0 of routes() must be true or false'],
    [{ depot: -1 }, 'The depot of routes() is -1'],
    [{ distances: [[0, 1], [1]] }, 'Row 1 of the distances of routes() must have 2 entries'],
    [
      {
        distances: [
          [0, 1.5],
          [1, 0],
        ],
      },
      'Item 1 of row 0 of the distances of routes()',
    ],
    [{ durations: [[0]] }, 'The matrix of durations of routes() must have 4 entries'],
    [{ trucks: [] }, 'routes() has no option "trucks"'],
  ])('refuses %j and leaves the model as it was', (change, message) => {
    const model = new Model();
    expect(() => routes(model, { ...simple, ...change })).toThrow(message);
    expect(model.variables).toEqual([]);
  });

  it('names other slips', () => {
    const model = new Model();
    const plan = routes(model, simple);
    expect(() => routes(simple)).toThrow('The first argument of routes() must be a Model');
    expect(() => plan.visits(2)).toThrow('The stop of visits() is 2, but there are 2 stops');
    expect(() => plan.uses(1)).toThrow('The vehicle of uses() is 1');
    expect(() => plan.startOf(0)).toThrow('startOf() needs routes with times');
    model.minimize(plan.distance);
    const result = new Solver(model).solveSync();
    expect(() => plan.read(result)).toThrow("read() takes a result's solution");
    expect(() => plan.read(result.solution)).toThrow('add them to the model with model.add()');
  });
});
