import { Clock, Random } from '@tautline/core';
import { circuit, element, Model, routes, Solver, subcircuit, sum } from '@tautline/model';
import { describe, expect, it } from 'vitest';
import { seedCount } from '../../../../test/length';
import { RuinRecreate } from '../../../search/src/routing/ruin-recreate';
import { ThreeOpt } from '../../../search/src/routing/three-opt';
import { atOnce } from '../../src/expressions/steps';
import { distanceOfPlan, distancesOf, networksOf, randomRoutes, range } from './support';

function tourModel(distances, tour = circuit) {
  const model = new Model();
  const next = model.ints(distances.length, 0, distances.length - 1);
  model.add(tour(next));
  model.minimize(sum(next.map((x, i) => element(distances[i], x))));
  return { model, next };
}

function built(Walk, model, random) {
  const { networks, scale } = networksOf(model);
  const walk = atOnce(Walk.of(networks[0], random, new Clock()));
  while (walk.build());
  return { walk, scale, next: new Int32Array(networks[0].size) };
}

describe('what a walk keeps count of is what a count from scratch gives', () => {
  it.each([0, 30])('for 3-opt, with up to %i more in one direction', (skew) => {
    for (let seed = 0; seed < seedCount(6); seed++) {
      const random = new Random(seed);
      const distances = distancesOf(random, 6 + 9 * (seed % 6), skew);
      const { model, next: variables } = tourModel(distances);
      const { walk, next } = built(ThreeOpt, model, random);
      for (let move = 0; move < 100; move++) {
        walk.move(random.below(60));
        walk.store(next);
        const seen = new Set();
        for (let node = 0; !seen.has(node); node = next[node]) seen.add(node);
        expect([seen.size, new Set(next).size]).toEqual([variables.length, variables.length]);
        expect(walk.cost).toBe(next.reduce((total, head, tail) => total + distances[tail][head], 0));
      }
    }
  });

  it('for ruin and recreate, on routes with every option', () => {
    const verdicts = new Set();
    for (let seed = 0; seed < seedCount(8, 8); seed++) {
      const random = new Random(seed);
      const problem = randomRoutes(seed, 14, 2 + (seed % 3));
      // A model that presolve refutes has no network.
      problem.vehicles[0].capacity = 70;
      for (const stop of problem.stops) if (stop.window !== undefined) stop.window[1] += 150;
      const model = new Model();
      const plan = routes(model, problem);
      const prizes = problem.stops.map((_, i) => plan.visits(i).times(100));
      model.add(plan);
      const isBarred = (i, k) => i % 4 === 0 && k === 1;
      for (const i of [0, 4, 8, 12]) model.add(plan.vehicleOf(i).ne(1));
      model.minimize(plan.distance.minus(sum(prizes)));
      const { walk, next, scale } = built(RuinRecreate, model, random);
      const constants = new Set();
      for (let move = 0; move < 1500; move++) {
        walk.move(random.below(100));
        walk.store(next);
        const lists = problem.vehicles.map((_, k) => {
          const list = [];
          for (let node = next[14 + k]; node < 14; node = next[node]) list.push(node);
          return list;
        });
        const isInOrder = lists.every((list, k) => next[list.at(-1) ?? 14 + k] === 14 + ((k + 1) % lists.length));
        const isManned = lists.every((list, k) => !list.some((i) => isBarred(i, k)));
        const distance = isInOrder && isManned ? distanceOfPlan(problem, lists) : undefined;
        expect(walk.isFeasible, `seed ${seed}`).toBe(distance !== undefined);
        if (walk.isFeasible) constants.add(distance - 100 * lists.flat().length - scale * walk.cost);
        verdicts.add(walk.isFeasible);
      }
      expect(constants.size).toBeLessThan(2);
    }
    expect(verdicts.size).toBe(2);
  });
});

/** Nodes on a ring in a shuffled order, where going round is the shortest tour. */
function ring(size) {
  const random = new Random(size);
  const angles = [];
  for (const i of range(size)) angles.splice(random.below(i + 1), 0, i);
  const steps = (a, b) => Math.min(Math.abs(a - b), size - Math.abs(a - b));
  return { angles, distances: angles.map((a) => angles.map((b) => 10 * steps(a, b))) };
}

/** Solves until the objective reaches a goal, within a budget of conflicts. */
async function reach(model, goal) {
  const controller = new AbortController();
  const solver = new Solver(model).on('solution', ({ objective }) => objective <= goal && controller.abort());
  return solver.solve({ signal: controller.signal, conflictLimit: 30_000 });
}

describe('the route moves', () => {
  it('find the best tour of 150 nodes', async () => {
    const { objective, stats } = await reach(tourModel(ring(150).distances).model, 1500);
    expect(objective).toBe(1500);
    expect(stats.subsolvers.routing.solutions).toBeGreaterThan(0);
  });

  it('leave out the nodes that are not worth their detour', async () => {
    const { distances } = ring(60);
    for (const [i, row] of distances.entries()) {
      for (const j of row.keys()) row[j] = i === j ? 1000 : row[j] + (i % 6 === 1 ? 2000 : 0);
    }
    const { model, next } = tourModel(distances, subcircuit);
    const { solution, stats } = await reach(model, 10_600);
    expect(range(60).filter((i) => solution.value(next[i]) === i)).toEqual(range(10).map((i) => 6 * i + 1));
    expect([solution.objective, stats.subsolvers.routing.solutions > 0]).toEqual([10_600, true]);
  });

  it('go on under a rule that they cannot read', async () => {
    const { angles, distances } = ring(60);
    const { model, next } = tourModel(distances);
    const [a, b, c] = [0, 1, 2].map((angle) => angles.indexOf(angle));
    // Neither way round may be taken at b. The least detour swaps two neighbours.
    model.add(next[a].eq(b).and(next[b].eq(c)).not());
    model.add(next[c].eq(b).and(next[b].eq(a)).not());
    const { objective, stats } = await reach(model, 620);
    expect(objective).toBe(620);
    expect(stats.subsolvers.routing.solutions).toBeGreaterThan(0);
  });

  it('move stops between vehicles that each have a subcircuit', async () => {
    // Three arms of 13 stops meet at the depot, and each vehicle has room for one.
    const nodes = range(40);
    const [arm, reachOf] = [(i) => i % 3, (i) => Math.ceil(i / 3)];
    const way = (a, b) => (arm(a) === arm(b) ? Math.abs(reachOf(a) - reachOf(b)) : reachOf(a) + reachOf(b));
    const model = new Model();
    const tours = range(3).map(() => model.ints(40, 0, 39));
    for (const next of tours) model.add(subcircuit(next).and(sum(next.map((x, i) => x.ne(i))).le(14)));
    for (const i of nodes.slice(1)) model.add(sum(tours.map((next) => next[i].ne(i))).eq(1));
    model.minimize(
      sum(
        tours.flatMap((next) =>
          next.map((x, a) =>
            element(
              nodes.map((b) => way(a, b)),
              x,
            ),
          ),
        ),
      ),
    );
    const { objective, stats } = await reach(model, 78);
    expect([objective, stats.subsolvers.routing.solutions]).toEqual([78, stats.solutions]);
  });

  it('improve subcircuits that share their nodes one by one', async () => {
    const { distances } = ring(40);
    const model = new Model();
    const tours = range(2).map(() => model.ints(40, 0, 39));
    for (const next of tours) model.add(subcircuit(next).and(sum(next.map((x, i) => x.eq(i))).eq(0)));
    model.add(tours[0][0].ne(tours[1][0]));
    model.minimize(sum(tours.flatMap((next) => next.map((x, i) => element(distances[i], x)))));
    const { objective, stats } = await reach(model, 800);
    expect([objective, stats.subsolvers.routing.solutions > 1]).toEqual([800, true]);
  });

  it('keep each pick-up and its delivery in order on one vehicle', () => {
    const random = new Random(3);
    const model = new Model();
    const stops = range(24).map((i) => ({ place: i + 1, service: 5 }));
    const vehicles = range(4).map(() => ({ shift: [0, 450] }));
    const plan = routes(model, { distances: distancesOf(random, 25), vehicles, stops });
    model.add(plan);
    for (let i = 0; i < 24; i += 2) {
      model.add(
        plan
          .vehicleOf(i)
          .eq(plan.vehicleOf(i + 1))
          .and(plan.startOf(i).lt(plan.startOf(i + 1))),
      );
    }
    model.minimize(plan.distance);
    const { walk, next } = built(RuinRecreate, model, random);
    for (let move = 0; move < 3000 || (!walk.isFeasible && move < 30_000); move++) walk.move(5);
    walk.store(next);
    const assumptions = Array.from(next, (head, tail) => model.variables[tail].eq(head));
    expect(new Solver(model).solveSync({ assumptions }).status).toBe('optimal');
  });

  it('give the same run for the same seed', () => {
    const run = () => {
      const model = new Model();
      const plan = routes(model, randomRoutes(1, 36, 8));
      model.add(plan);
      model.minimize(plan.distance);
      const { solution, stats } = new Solver(model, { seed: 5 }).solveSync({ solutionLimit: 2 });
      return [plan.read(solution), stats.subsolvers];
    };
    expect(run()).toEqual(run());
  });
});
