// States routes as one tour. Its nodes are the stops and then a depot for each vehicle, at which that vehicle leaves and
// the one before it ends. Vehicle, load and time are passed along each arc by an `element`.
// Source: Kilby and Shaw, "Vehicle routing", in the Handbook of Constraint Programming, 2006.
import { Domain } from '@tautline/core';
import { element } from '../constraints/arithmetic/element';
import { circuit, subcircuit } from '../constraints/graph/circuit';
import { sum } from '../constraints/linear/sum';
import type { Constraint, Expr, IntVar, Operand } from '../expressions/nodes';
import type { RoutesProblem } from './problem';

export class GiantTour {
  /** By node. */
  readonly next: readonly IntVar[];
  /** By stop. */
  readonly visits: readonly Constraint[];
  readonly vehicleOf: readonly IntVar[];
  /** By stop and by vehicle; empty if the problem has no times. */
  readonly starts: IntVar[] = [];
  readonly ends: IntVar[] = [];
  readonly distance: Expr;
  readonly rules: Constraint[] = [];
  /** A lone vehicle ends at a node of its own, so that its depot cannot be left out. */
  private readonly depots: number;
  /** By stop and then by vehicle: the distance to the next node. */
  private readonly legs: readonly Expr[];

  constructor(
    private readonly problem: RoutesProblem,
    private readonly newVar: (values: Domain, name: string) => IntVar,
  ) {
    const { stops, vehicles, distances } = problem;
    const count = stops.length;
    this.depots = Math.max(2, vehicles.length);
    const largest = vehicles.reduce((most, { capacity }) => Math.max(most, capacity), 0);
    const ends = vehicles.map((_, k) => this.endNode(k));
    this.next = [
      ...stops.map((_, i) => newVar(Domain.of([...this.stopsAfter(i, largest), ...ends]), `next[${i}]`)),
      ...vehicles.map((_, k) => newVar(Domain.of([...stops.keys(), ends[k]]), `first[${k}]`)),
    ];
    const all = vehicles.length === 1 ? [...this.next, count] : this.next;
    this.rules.push(stops.some(({ optional }) => optional) ? subcircuit(all) : circuit(all));
    this.visits = stops.map((_, i) => this.next[i].ne(i));
    this.legs = this.next.map((next, node) => element(this.waysFrom(node, distances), next));
    this.distance = sum(this.legs);
    this.vehicleOf = stops.map(({ optional }, i) =>
      this.range(optional ? -1 : 0, vehicles.length - 1, `vehicle[${i}]`),
    );
    const numbers = Array.from(vehicles.keys());
    if (vehicles.length > 1) this.passOn(this.vehicleOf, numbers, (i) => this.vehicleOf[i] ?? i - count, 'eq');
    for (const [i, vehicle] of this.vehicleOf.entries()) {
      if (stops[i].optional) this.rules.push(this.visits[i].iff(vehicle.ge(0)));
    }
    const total = stops.reduce((sum, { demand }) => sum + demand, 0);
    if (vehicles.some(({ capacity }) => capacity < total)) this.limitLoads(Math.min(largest, total));
    if (problem.isTimed) this.keepTimes();
  }

  endNode(vehicle: number): number {
    return this.problem.stops.length + ((vehicle + 1) % this.depots);
  }

  private range(min: number, max: number, name: string): IntVar {
    return this.newVar(Domain.range(min, max), name);
  }

  /** The stops that can come straight after one, and itself if it can be left out. */
  private stopsAfter(i: number, capacity: number): number[] {
    const { stops, durations } = this.problem;
    const { place, demand, service, window, optional } = stops[i];
    const fits = (j: number): boolean =>
      demand + stops[j].demand <= capacity &&
      window[0] + service + durations[place][stops[j].place] <= stops[j].window[1];
    return Array.from(stops.keys()).filter((j) => (j === i ? optional : fits(j)));
  }

  /** A list by node, from one by stop and one by the vehicle that ends there. */
  private byHead<T>(atStops: readonly T[], atEnds: readonly T[]): T[] {
    const { length } = atEnds;
    return [...atStops, ...Array.from({ length: this.depots }, (_, k) => atEnds[(k + length - 1) % length])];
  }

  /** A node's row of a matrix, with `extra` added. A stop that is left out and a vehicle that stays at home add nothing. */
  private waysFrom(node: number, matrix: RoutesProblem['distances'], extra = 0): number[] {
    const { stops, vehicles } = this.problem;
    const isStop = node < stops.length;
    const row = matrix[isStop ? stops[node].place : vehicles[node - stops.length].from];
    return this.byHead(
      stops.map(({ place }, j) => (j === node ? 0 : row[place] + extra)),
      vehicles.map(({ to }) => (isStop ? row[to] + extra : 0)),
    );
  }

  /** Relates the value at each node's successor to what the node passes on. */
  private passOn(
    atStops: readonly Operand[],
    atEnds: readonly Operand[],
    passed: (node: number) => Operand,
    relation: 'eq' | 'ge',
  ): void {
    const list = this.byHead(atStops, atEnds);
    for (const [node, next] of this.next.entries()) this.rules.push(element(list, next)[relation](passed(node)));
  }

  /** A stop's load is the demand that its vehicle has served before it. */
  private limitLoads(most: number): void {
    const { stops, vehicles } = this.problem;
    const loads = stops.map((_, i) => this.range(0, most, `load[${i}]`));
    const totals = vehicles.map(({ capacity }, k) => this.range(0, Math.min(capacity, most), `total[${k}]`));
    const served = stops.map(({ demand, optional }, i) => (optional ? this.visits[i].times(demand) : demand));
    this.passOn(loads, totals, (node) => loads[node]?.plus(served[node]) ?? 0, 'eq');
    // It follows from the rest, but shows at once that a fleet is too small.
    this.rules.push(sum(totals).eq(sum(served)));
    for (const [i, load] of loads.entries()) if (stops[i].optional) this.rules.push(this.visits[i].or(load.eq(0)));
  }

  private keepTimes(): void {
    const { stops, vehicles, distances, durations } = this.problem;
    const { starts, ends, next } = this;
    const greatest = (list: readonly number[]): number => list.reduce((a, b) => Math.max(a, b));
    const first = 0 - greatest(vehicles.map(({ shift }) => 0 - shift[0]));
    const given = [...vehicles.flatMap(({ shift }) => shift), ...stops.flatMap(({ window }) => window)];
    const longest = greatest(durations.map(greatest));
    // No route that waits only where it must ends later.
    const horizon = stops.reduce(
      (end, { service }) => end + service + longest,
      greatest(given.filter(Number.isFinite)) + longest,
    );
    const last = Math.min(horizon, greatest(vehicles.map(({ shift }) => shift[1])));
    for (const [i, { window, optional }] of stops.entries()) {
      const [from, to] = window[1] === Infinity ? [first, last] : window;
      starts.push(this.range(from, to, `start[${i}]`));
      if (optional) this.rules.push(this.visits[i].or(starts[i].eq(from)));
    }
    for (const [k, { shift }] of vehicles.entries())
      ends.push(this.range(shift[0], Math.min(shift[1], horizon), `end[${k}]`));
    const arrival = (node: number): Expr => {
      const { service = 0, optional = false } = stops[node] ?? {};
      const leaves = starts[node] ?? vehicles[node - stops.length].shift[0];
      if (durations === distances && !optional) return sum([leaves, service, this.legs[node]]);
      return element(this.waysFrom(node, durations, service), next[node]).plus(leaves);
    };
    this.passOn(starts, ends, arrival, 'ge');
  }
}
