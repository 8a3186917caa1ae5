import { Model, routes, Solver, type Status } from 'tautline';
import { dice } from '../dice';

/** In units of 10 m. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Stop extends Point {
  readonly parcels: number;
}

/** A van's stops in order, and how far it drives. */
export interface Tour {
  readonly stops: readonly Stop[];
  readonly kilometres: number;
}

export const TOWN = { width: 1000, height: 750 };
export const DEPOT: Point = { x: 500, y: 375 };
export const VANS = 6;
export const CAPACITY = 30;

/** No two stops lie closer than this, so that each can be picked on a small screen. */
const SPACING = 72;
const MARGIN = 40;
const TRIES = 500;

export function distance(a: Point, b: Point): number {
  return Math.round(Math.hypot(a.x - b.x, a.y - b.y));
}

/** Stops at random places. The same seed gives the same town. */
export class Town {
  readonly stops: Stop[] = [];
  private readonly below: (limit: number) => number;

  constructor(seed: number, size: number) {
    this.below = dice(Math.imul(seed, 0x9e3779b9));
    for (let i = 0; i < size; i++) this.addAnywhere();
  }

  /** Returns false if the place is too near another, or the edge. */
  add({ x, y }: Point): boolean {
    const isInside = Math.min(x, y, TOWN.width - x, TOWN.height - y) >= MARGIN / 2;
    if (!isInside || [DEPOT, ...this.stops].some((other) => distance(other, { x, y }) < SPACING)) return false;
    this.stops.push({ x, y, parcels: 1 + this.below(5) });
    return true;
  }

  addAnywhere(): boolean {
    const within = (length: number): number => MARGIN + this.below(length - 2 * MARGIN);
    for (let i = 0; i < TRIES; i++) if (this.add({ x: within(TOWN.width), y: within(TOWN.height) })) return true;
    return false;
  }
}

/** Reports ever shorter tours until none has come for a while, and says what is known of the last. */
export async function planTours(
  stops: readonly Stop[],
  signal: AbortSignal,
  onTours: (tours: Tour[]) => void,
): Promise<Status> {
  const places = [DEPOT, ...stops];
  const model = new Model();
  const plan = routes(model, {
    distances: places.map((from) => places.map((to) => distance(from, to))),
    vehicles: Array.from({ length: VANS }, () => ({ capacity: CAPACITY })),
    stops: stops.map(({ parcels }, i) => ({ place: i + 1, demand: parcels })),
  });
  model.add(plan);
  model.minimize(plan.distance);
  const solver = new Solver(model);
  solver.on('solution', (solution) => {
    const driven = plan.read(solution).filter((route) => route.length > 0);
    onTours(driven.map((route) => tourOf(route.map((stop) => stops[stop]))));
  });
  return (await solver.solve({ signal, stallMs: 1000, timeLimitMs: 10_000 })).status;
}

function tourOf(stops: readonly Stop[]): Tour {
  const length = [...stops, DEPOT].reduce((total, place, i) => total + distance(stops[i - 1] ?? DEPOT, place), 0);
  return { stops, kilometres: length / 100 };
}
