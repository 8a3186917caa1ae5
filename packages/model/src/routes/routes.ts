import { describeValue } from '@tautline/core';
import { Condition, type Constraint, type Expr, type IntVar } from '../expressions/nodes';
import { AND } from '../expressions/operators/logic';
import { Model } from '../model';
import { Solution } from '../solver/solution';
import { GiantTour } from './giant-tour';
import { checkIndex, checkRoutes, type RoutesOptions } from './problem';

/** The constraint that `routes` makes, with the terms for an objective and for further rules. */
export interface Routes extends Constraint {
  /** The distance that all vehicles drive. One with no stops drives none. */
  readonly distance: Expr;
  /** A stop is served. */
  visits(stop: number): Constraint;
  /** A vehicle has a stop. */
  uses(vehicle: number): Constraint;
  /** The vehicle that serves a stop, or -1. */
  vehicleOf(stop: number): IntVar;
  /** When service starts at a stop. */
  startOf(stop: number): IntVar;
  /** A time by which a vehicle has ended its route. */
  endOf(vehicle: number): IntVar;
  /** For each vehicle, the stops that it serves, in order. */
  read(solution: Solution): number[][];
}

class RoutesCondition extends Condition<null> implements Routes {
  readonly distance: Expr;

  constructor(private readonly tour: GiantTour) {
    super(AND, tour.rules, null);
    this.distance = tour.distance;
  }

  visits(stop: number): Constraint {
    return this.tour.visits[this.checkStop(stop, 'visits')];
  }

  uses(vehicle: number): Constraint {
    const { next, visits } = this.tour;
    return next[visits.length + this.checkVehicle(vehicle, 'uses')].ne(this.tour.endNode(vehicle));
  }

  vehicleOf(stop: number): IntVar {
    return this.tour.vehicleOf[this.checkStop(stop, 'vehicleOf')];
  }

  startOf(stop: number): IntVar {
    return this.tour.starts[this.checkStop(stop, 'startOf')] ?? refuseTime('startOf');
  }

  endOf(vehicle: number): IntVar {
    return this.tour.ends[this.checkVehicle(vehicle, 'endOf')] ?? refuseTime('endOf');
  }

  read(solution: Solution): number[][] {
    if (!(solution instanceof Solution)) {
      throw new TypeError(`read() takes a result's solution, but got ${describeValue(solution)}`);
    }
    if (solution.value(this as Constraint) === 0) {
      throw new Error('The solution does not keep to these routes; add them to the model with model.add()');
    }
    const next = solution.value(this.tour.next);
    const count = this.tour.visits.length;
    return next.slice(count).map((first) => {
      const stops: number[] = [];
      for (let stop = first; stop < count; stop = next[stop]) stops.push(stop);
      return stops;
    });
  }

  private checkStop(stop: unknown, method: string): number {
    return checkIndex(stop, `The stop of ${method}()`, this.tour.visits.length, 'stops');
  }

  private checkVehicle(vehicle: unknown, method: string): number {
    const { next, visits } = this.tour;
    return checkIndex(vehicle, `The vehicle of ${method}()`, next.length - visits.length, 'vehicles');
  }
}

function refuseTime(method: string): never {
  throw new Error(`${method}() needs routes with times; give routes() durations, a window, a service or a shift`);
}

/**
 * Vehicles serve the stops, each on one route from its depot and back, within capacities and time windows. It makes
 * its variables in `model`, and holds once it is added to it.
 */
export function routes(model: Model, options: RoutesOptions): Routes {
  if (!(model instanceof Model)) {
    throw new TypeError(`The first argument of routes() must be a Model, but is ${describeValue(model)}`);
  }
  return new RoutesCondition(new GiantTour(checkRoutes(options), (values, name) => model.int(values, name)));
}
