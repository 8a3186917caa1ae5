import { checkInteger, describeValue } from '@tautline/core';
import { checkList, checkOptions } from '../expressions/operands';

/** A place that a vehicle is to call at. */
export interface RouteStop {
  /** Its row and column in the matrices. Stops may share a place. */
  readonly place: number;
  /** What it takes of a vehicle's capacity. The default is 0. */
  readonly demand?: number;
  /** How long the vehicle stays. The default is 0. */
  readonly service?: number;
  /** The earliest and the latest time for service to start. A vehicle that is early waits. */
  readonly window?: readonly [from: number, to: number];
  /** Whether it may be left out. */
  readonly optional?: boolean;
}

/** A vehicle, which drives one route or none. */
export interface Vehicle {
  /** The most that the demands of its stops may add up to. The default is no limit. */
  readonly capacity?: number;
  /** When it may leave, and when it must be back. By default it may leave at 0. */
  readonly shift?: readonly [from: number, to: number];
  /** The place that it leaves from, if not the depot. */
  readonly from?: number;
  /** The place that it ends at, if not the one that it leaves from. */
  readonly to?: number;
}

/** What `routes` is to plan. */
export interface RoutesOptions {
  /** `distances[a][b]` is the length of the way from place a to place b. */
  readonly distances: readonly (readonly number[])[];
  /** The time that each way takes. The default is `distances`. */
  readonly durations?: readonly (readonly number[])[];
  /** The place that vehicles leave from and return to. The default is 0. */
  readonly depot?: number;
  /** There must be one at least. */
  readonly vehicles: readonly Vehicle[];
  /** Each is served once, by one vehicle. */
  readonly stops: readonly RouteStop[];
}

/** The options with every default filled in. A limit that was not given is infinite. */
export interface RoutesProblem extends Required<Omit<RoutesOptions, 'depot'>> {
  readonly vehicles: readonly Required<Vehicle>[];
  readonly stops: readonly Required<RouteStop>[];
  /** Whether anything was said of time. */
  readonly isTimed: boolean;
}

function checkAmount(value: unknown, place: string): number {
  const amount = checkInteger(value, place);
  if (amount < 0) throw new RangeError(`${place} must not be negative, but is ${amount}`);
  return amount;
}

/** Returns `value` if it is an index into a list of `count` things, and throws otherwise. */
export function checkIndex(value: unknown, place: string, count: number, things: string): number {
  const index = checkInteger(value, place);
  if (index >= 0 && index < count) return index;
  throw new RangeError(`${place} is ${index}, but there are ${count} ${things}, counted from 0`);
}

function checkSpan(value: unknown, place: string): [number, number] {
  if (!Array.isArray(value) || value.length !== 2) {
    throw new TypeError(`${place} must be a pair [from, to], but is ${describeValue(value)}`);
  }
  const [from, to] = [
    checkInteger(value[0], `${place} starts at a time that`),
    checkInteger(value[1], `${place} ends at a time that`),
  ];
  if (from > to) throw new RangeError(`${place} starts at ${from}, after its end at ${to}`);
  return [from, to];
}

function checkMatrix(value: unknown, name: string, size?: number): number[][] {
  const rows = checkList(value, `the ${name} of routes()`, (row) => row);
  const count = size ?? rows.length;
  const checkLength = (list: readonly unknown[], place: string): void => {
    if (list.length !== count)
      throw new RangeError(`${place} must have ${count} entries, one for each place, but has ${list.length}`);
  };
  checkLength(rows, `The matrix of ${name} of routes()`);
  return rows.map((row, a) => {
    const entries = checkList(row, `row ${a} of the ${name} of routes()`, checkAmount);
    checkLength(entries, `Row ${a} of the ${name} of routes()`);
    return entries;
  });
}

function checkRecords<T>(list: unknown, name: string, keys: readonly (keyof T & string)[]): T[] {
  return checkList(list, `the ${name} of routes()`, (item, place) => {
    checkOptions(item ?? null, place, keys);
    return item as T;
  });
}

export function checkRoutes(options: RoutesOptions): RoutesProblem {
  checkOptions(options ?? null, 'routes()', ['distances', 'durations', 'depot', 'vehicles', 'stops']);
  const distances = checkMatrix(options.distances, 'distances');
  const places = distances.length;
  const durations = options.durations === undefined ? distances : checkMatrix(options.durations, 'durations', places);
  const checkPlace = (value: unknown, place: string): number => checkIndex(value, place, places, 'places');
  const depot = checkPlace(options.depot ?? 0, 'The depot of routes()');
  const givenVehicles = checkRecords<Vehicle>(options.vehicles, 'vehicles', ['capacity', 'shift', 'from', 'to']);
  const givenStops = checkRecords<RouteStop>(options.stops, 'stops', [
    'place',
    'demand',
    'service',
    'window',
    'optional',
  ]);
  if (givenVehicles.length === 0) throw new RangeError('routes() needs at least one vehicle');
  const vehicles = givenVehicles.map(({ capacity, shift, from = depot, to = from }, k): Required<Vehicle> => {
    const of = `of vehicle ${k} of routes()`;
    return {
      capacity: capacity === undefined ? Infinity : checkAmount(capacity, `The capacity ${of}`),
      shift: shift === undefined ? [0, Infinity] : checkSpan(shift, `The shift ${of}`),
      from: checkPlace(from, `The place "from" ${of}`),
      to: checkPlace(to, `The place "to" ${of}`),
    };
  });
  const stops = givenStops.map(
    ({ place, demand = 0, service = 0, window, optional = false }, i): Required<RouteStop> => {
      const of = `of stop ${i} of routes()`;
      if (typeof optional !== 'boolean')
        throw new TypeError(`"optional" ${of} must be true or false, but is ${describeValue(optional)}`);
      return {
        place: checkPlace(place, `The place ${of}`),
        demand: checkAmount(demand, `The demand ${of}`),
        service: checkAmount(service, `The service ${of}`),
        window: window === undefined ? [-Infinity, Infinity] : checkSpan(window, `The window ${of}`),
        optional,
      };
    },
  );
  const isTimed =
    options.durations !== undefined ||
    givenVehicles.some(({ shift }) => shift !== undefined) ||
    givenStops.some(({ service, window }) => service !== undefined || window !== undefined);
  return { distances, durations, vehicles, stops, isTimed };
}
