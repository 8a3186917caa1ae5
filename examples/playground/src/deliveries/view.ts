import { ARROWS, create, find, keepInTabOrder } from '../dom';
import { CAPACITY, DEPOT, distance, type Point, planTours, type Stop, TOWN, type Tour, Town, VANS } from './town';

const FIRST_STOPS = 36;
const STATES = {
  optimal: 'Proved shortest.',
  feasible: 'The shortest tours found.',
  infeasible: `The parcels do not fit into ${VANS} vans.`,
  unknown: 'No tours were found in time.',
};

const parcelsOf = (stops: readonly Stop[]): number => stops.reduce((total, { parcels }) => total + parcels, 0);

/** Which way a tour lies from the depot. Vans are numbered by it, so that they keep their colours from plan to plan. */
function bearingOf({ stops }: Tour): number {
  const offset = (axis: 'x' | 'y'): number => stops.reduce((total, stop) => total + stop[axis] - DEPOT[axis], 0);
  return Math.atan2(offset('y'), offset('x'));
}

function placed<T extends HTMLElement>(element: T, { x, y }: Point): T {
  element.style.left = `${(100 * x) / TOWN.width}%`;
  element.style.top = `${(100 * y) / TOWN.height}%`;
  return element;
}

/** A map of stops, and the vans' tours as the search shortens them. */
export class DeliveriesView {
  private seed = 0;
  private town!: Town;
  private readonly pins = new Map<Stop, HTMLButtonElement>();
  private readonly cancelled = new Set<Stop>();
  private controller?: AbortController;

  constructor(private readonly root: HTMLElement) {
    const map = find(root, '.map');
    placed(find(root, '.depot'), DEPOT);
    map.onclick = ({ target, clientX, clientY }) => {
      if (target instanceof HTMLButtonElement) return;
      const { left, top, width, height } = map.getBoundingClientRect();
      const point = { x: ((clientX - left) * TOWN.width) / width, y: ((clientY - top) * TOWN.height) / height };
      if (this.town.add(point)) this.plan();
      else this.say('That is too near another stop, or the edge.');
    };
    find(root, '.add').onclick = () => (this.town.addAnywhere() ? this.plan() : this.say('The town is full.'));
    find(root, '.another').onclick = () => {
      this.nextTown();
      this.plan();
    };
    // The search takes seconds, which the rest of the page should not pay for.
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      this.plan();
    });
    observer.observe(map);
    this.nextTown();
  }

  private nextTown(): void {
    for (const pin of this.pins.values()) pin.remove();
    this.pins.clear();
    this.cancelled.clear();
    this.town = new Town(++this.seed, FIRST_STOPS);
    for (const stop of this.town.stops) this.addPin(stop);
    this.draw([]);
  }

  private addPin(stop: Stop): void {
    const pin = create('button', {
      ariaLabel: `Stop ${this.pins.size + 1}, ${stop.parcels} ${stop.parcels === 1 ? 'parcel' : 'parcels'}`,
      ariaPressed: 'true',
      tabIndex: this.pins.size === 0 ? 0 : -1,
      textContent: `${stop.parcels}`,
      onfocus: () => keepInTabOrder([...this.pins.values()], pin),
      onkeydown: (event) => this.onKey(event, stop),
      onclick: () => {
        if (!this.cancelled.delete(stop)) this.cancelled.add(stop);
        pin.ariaPressed = `${!this.cancelled.has(stop)}`;
        this.plan();
      },
    });
    this.pins.set(stop, pin);
    find(this.root, '.map').append(placed(pin, stop));
  }

  /** An arrow goes to the nearest stop that lies its way. */
  private onKey(event: KeyboardEvent, from: Stop): void {
    if (!(event.key in ARROWS)) return;
    const [down, right] = ARROWS[event.key];
    const ahead = ({ x, y }: Stop): number => (x - from.x) * right + (y - from.y) * down;
    const detour = (stop: Stop): number => 2 * distance(from, stop) - ahead(stop);
    const [next] = this.town.stops.filter((stop) => ahead(stop) > 0).sort((a, b) => detour(a) - detour(b));
    this.pins.get(next)?.focus();
    event.preventDefault();
  }

  private async plan(): Promise<void> {
    this.controller?.abort();
    this.controller = new AbortController();
    const { signal } = this.controller;
    for (const stop of this.town.stops) if (!this.pins.has(stop)) this.addPin(stop);
    const stops = this.town.stops.filter((stop) => !this.cancelled.has(stop));
    this.say('Searching…');
    const status = await planTours(stops, signal, (tours) => signal.aborted || this.draw(tours));
    if (signal.aborted) return;
    if (status === 'infeasible' || status === 'unknown') this.draw([]);
    this.say(STATES[status]);
  }

  private draw(found: readonly Tour[]): void {
    const tours = [...found].sort((a, b) => bearingOf(a) - bearingOf(b));
    for (const pin of this.pins.values()) pin.className = '';
    const lines = tours.map(({ stops }, van) => {
      const line = document.createElementNS('http://www.w3.org/2000/svg', 'polygon');
      line.setAttribute('points', [DEPOT, ...stops].map(({ x, y }) => `${x},${y}`).join(' '));
      line.classList.add(`van${van}`);
      for (const stop of stops) this.pins.get(stop)?.classList.add(`van${van}`);
      return line;
    });
    find(this.root, 'svg').replaceChildren(...lines);
    const row = (className: string, name: string, ...figures: string[]): HTMLElement =>
      create(
        'tr',
        { className },
        create('th', { scope: 'row' }, name),
        ...figures.map((figure) => create('td', {}, figure)),
      );
    const rows = tours.map(({ stops, kilometres }, van) =>
      row(
        `van${van}`,
        `Van ${van + 1}`,
        `${stops.length}`,
        `${parcelsOf(stops)} of ${CAPACITY}`,
        kilometres.toFixed(1),
      ),
    );
    const served = tours.flatMap(({ stops }) => stops);
    const length = tours.reduce((total, { kilometres }) => total + kilometres, 0);
    find(this.root, 'tbody').replaceChildren(...rows);
    find(this.root, 'tfoot').replaceChildren(
      row('', 'In all', `${served.length}`, `${parcelsOf(served)}`, length.toFixed(1)),
    );
  }

  private say(state: string): void {
    find(this.root, '.state').textContent = state;
  }
}
