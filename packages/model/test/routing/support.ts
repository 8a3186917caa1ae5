import { Clock, Random } from '@tautline/core';
import { Definitions } from '@tautline/flat';
import { findCircuits } from '../../../search/src/routing/circuits';
import { readNetwork } from '../../../search/src/routing/read-network';
import { RowIndex } from '../../../search/src/routing/row-index';
import { atOnce } from '../../src/expressions/steps';
import { presolved } from '../flat/support';

export const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Distances between random points, with up to `skew` more in each direction. */
export function distancesOf(random: Random, count: number, skew = 0) {
  const points = range(count).map(() => [random.below(100), random.below(100)]);
  return points.map(([x, y], a) =>
    points.map(([u, v], b) => (a === b ? 0 : 1 + Math.round(Math.hypot(x - u, y - v)) + random.below(skew + 1))),
  );
}

/** The networks that the search reads from a model, and the factor that presolve took out of its objective. */
export function networksOf(model) {
  const clock = new Clock();
  const { flat, scale } = presolved(model, true);
  const definitions = atOnce(Definitions.of(flat, clock));
  const index = atOnce(RowIndex.of(flat, clock));
  const circuits = atOnce(findCircuits(flat.rows, clock));
  return { scale, networks: circuits.map((circuit) => atOnce(readNetwork(index, definitions, circuit, clock))) };
}

/** The successors for visiting nodes in an order. The others follow themselves. */
export function successorsOf(order, size) {
  const next = Int32Array.from(range(size));
  for (const [i, node] of order.entries()) next[node] = order[(i + 1) % order.length];
  return next;
}

/** A problem for `routes`, with every option in use. */
export function randomRoutes(seed: number, stopCount: number, vehicleCount: number, span = 300) {
  const random = new Random(seed);
  const places = stopCount + 2;
  const perhaps = (value) => (random.below(3) === 0 ? undefined : value);
  const window = (from, length) => [from, from + length];
  return {
    distances: distancesOf(random, places, 10),
    durations: perhaps(distancesOf(random, places, 10)),
    depot: random.below(places),
    vehicles: range(vehicleCount).map(() => ({
      capacity: perhaps(random.between(8, 30)),
      shift: perhaps(window(random.between(-20, 20), 2 * span)),
      from: perhaps(random.below(places)),
      to: perhaps(random.below(places)),
    })),
    stops: range(stopCount).map(() => ({
      place: random.below(places),
      demand: random.below(9),
      service: random.below(10),
      window: perhaps(window(random.between(50, span), random.below(span))),
      optional: random.below(4) === 0,
    })),
  };
}

/** The distance of a plan, which lists each vehicle's stops, or undefined if it breaks a rule. */
export function distanceOfPlan({ distances, durations = distances, depot = 0, vehicles, stops }, plan) {
  const served = plan.flat();
  if (new Set(served).size < served.length || stops.some((stop, i) => !stop.optional && !served.includes(i))) return;
  let distance = 0;
  for (const [k, route] of plan.entries()) {
    const { capacity = Infinity, shift = [0, Infinity], from = depot, to = from } = vehicles[k];
    let [at, time, load] = [from, shift[0], 0];
    for (const { place, demand = 0, service = 0, window = [-Infinity, Infinity] } of route.map((i) => stops[i])) {
      time = Math.max(window[0], time + durations[at][place]);
      if (time > window[1]) return;
      distance += distances[at][place];
      [at, time, load] = [place, time + service, load + demand];
    }
    if (route.length === 0) continue;
    if (load > capacity || time + durations[at][to] > shift[1]) return;
    distance += distances[at][to];
  }
  return distance;
}
