import { Chains } from './chains';
import type { OrderOptions, Resource, ScheduleOptions, TaskOptions } from './options';
import { localIsoString } from './problem/clock';
import { list, natural, record, reject, text } from './problem/fields';
import { Line } from './problem/line';
import { NameMap } from './problem/name-map';
import { Orders } from './problem/orders';
import { checkSameResource } from './problem/same-resource';
import { validClock, validTime } from './problem/times';
import type {
  Clock,
  ModeData,
  OrderData,
  PrecedenceData,
  PrecedenceOptions,
  PreviousPlan,
  ResourceData,
  ScheduleObjective,
  ScheduleProblem,
  TaskData,
} from './problem/types';
import { MODE_TERMS, TASK_TERMS, validOrder, validPrecedence, validResource, validTask } from './problem/validate';

/** A problem being written: it takes a planner's options, checks them, and keeps them as data. */
export class Draft implements ScheduleProblem {
  readonly name?: string;
  readonly clock?: Clock;
  readonly horizon?: number;
  readonly resources: ResourceData[] = [];
  readonly tasks: TaskData[] = [];
  readonly precedences: PrecedenceData[] = [];
  readonly sameResource: (readonly number[])[] = [];
  readonly orders: OrderData[] = [];
  previous?: PreviousPlan;
  objective?: ScheduleObjective;
  /** The handles given out, each with the index of its resource. */
  readonly handles = new Map<Resource, number>();
  #pairsOfModes = 0;
  readonly #orders = new Orders(this);
  readonly #chains = new Chains(this.#orders, this.precedences);
  readonly #orderNames = new NameMap<true>();
  readonly #lines: Line[] = [];
  readonly #resourceNames = new NameMap<true>();
  readonly #taskNames = new NameMap<true>();

  constructor(options: ScheduleOptions) {
    const keys = ['name', 'origin', 'unit', 'timeZone', 'horizon'];
    const { name, origin, unit, timeZone, horizon } = record(options, 'Schedule', keys);
    if (name !== undefined) this.name = text(name, 'Schedule.name');
    if (origin !== undefined || unit !== undefined || timeZone !== undefined) {
      const isDate = origin instanceof Date && !Number.isNaN(origin.getTime());
      this.clock = validClock({ origin: isDate ? localIsoString(origin) : origin, unit, timeZone }, 'Schedule');
    }
    if (horizon === undefined) return;
    this.horizon = natural(validTime(horizon, 'Schedule.horizon', this.clock, Math.floor), 'Schedule.horizon');
  }

  get sameOrder(): ScheduleProblem['sameOrder'] {
    return this.#lines.length > 0 ? this.#lines.map((line) => line.machines) : undefined;
  }

  /** Adds a resource. `given` is what the planner passed as arguments of their own. */
  addResource(kind: ResourceData['kind'], name: string, options: object, given: object = {}): Resource {
    const place = `${kind} "${text(name, `The name of a ${kind}`)}"`;
    return this.keepResource(validResource({ ...record(options, place), ...given, kind, name }, place, this));
  }

  /** Adds a resource that is known to be valid. */
  keepResource(data: ResourceData): Resource {
    requireNew(this.#resourceNames, data.name, 'resource');
    this.#resourceNames.set(data.name, true);
    const handle = Object.freeze({ name: data.name, kind: data.kind });
    this.handles.set(handle, this.resources.push(data) - 1);
    return handle;
  }

  /** Adds a task and returns its index. */
  addTask(name: string, options: TaskOptions): number {
    const place = `task "${text(name, 'The name of a task')}"`;
    const keys = ['duration', 'uses', 'modes', ...TASK_TERMS, 'produces', 'cost'];
    const { duration, uses, produces, cost, modes, ...terms } = record(options, place, keys);
    const common = {
      uses: this.#amounts(uses, `${place}.uses`),
      produces: this.#amounts(produces, `${place}.produces`),
    };
    const modeData = list(modes ?? [{}], `${place}.modes`, (mode, at) => {
      const own = record(mode, at, MODE_TERMS);
      const both = (key: keyof typeof common): ModeData['uses'] => [
        ...common[key],
        ...this.#amounts(own[key], `${at}.${key}`),
      ];
      return {
        duration: own.duration ?? duration,
        uses: both('uses'),
        produces: both('produces'),
        cost: own.cost ?? cost,
      };
    });
    return this.keepTask(validTask({ ...terms, name, modes: modeData }, place, this, modes === undefined));
  }

  /** Adds a task that is known to be valid, and returns its index. */
  keepTask(data: TaskData): number {
    for (const line of this.#lines) line.check(data, 'sameOrder()');
    requireNew(this.#taskNames, data.name, 'task');
    this.#taskNames.set(data.name, true);
    for (const line of this.#lines) line.add(data, this.tasks.length);
    return this.tasks.push(data) - 1;
  }

  /** Keeps the jobs in one order on some machines, given by their indices. */
  addSameOrder(machines: readonly number[]): void {
    this.#lines.push(Line.of(machines, this, 'sameOrder()'));
  }

  /** Adds an order of tasks, given by their indices. `accept` may still refuse it by throwing. */
  addOrder(name: string, tasks: readonly number[], options: OrderOptions, accept?: (order: OrderData) => void): void {
    const place = `order "${text(name, 'The name of an order')}"`;
    const terms = record(options, place, ['release', 'due', 'deadline', 'weight', 'optional']);
    const order = validOrder({ ...terms, name, tasks }, place, this, this.#orders);
    accept?.(order);
    requireNew(this.#orderNames, name, 'order');
    this.#chains.admit(order);
    this.#orderNames.set(name, true);
    this.orders.push(order);
  }

  /** Keeps two tasks, given by their indices, on the same resource. */
  addSameResource(pair: readonly number[]): void {
    this.#pairsOfModes = checkSameResource(this, pair, 'sameResource()', this.#pairsOfModes);
    this.sameResource.push(pair);
  }

  /** Links each of the tasks, given by their indices, to the next, and past those that may be absent. */
  addChain(tasks: readonly number[], options: PrecedenceOptions): void {
    const links = tasks.slice(1).map((to, i) => {
      const place = `precedence("${this.tasks[tasks[i]].name}", "${this.tasks[to].name}")`;
      return validPrecedence({ ...record(options, place), from: tasks[i], to }, place, this.tasks.length);
    });
    this.#chains.add(tasks, links);
  }

  /** The problem as it stands, untouched by later additions. */
  snapshot(): ScheduleProblem {
    const { name, clock, horizon, sameOrder, sameResource, orders, previous, objective } = this;
    return {
      ...(name && { name }),
      ...(clock && { clock }),
      ...(horizon !== undefined && { horizon }),
      resources: [...this.resources],
      tasks: [...this.tasks],
      precedences: [...this.precedences],
      ...(sameOrder && { sameOrder }),
      ...(sameResource.length > 0 && { sameResource: [...sameResource] }),
      ...(orders.length > 0 && { orders: [...orders] }),
      ...(previous && { previous }),
      ...(objective && { objective }),
    };
  }

  #amounts(amounts: unknown, place: string): ModeData['uses'] {
    return list(amounts ?? [], place, (use, at) => {
      const hasAmount = typeof use === 'object' && use !== null && 'resource' in use;
      const { resource, amount } = hasAmount ? record(use, at, ['resource', 'amount']) : { resource: use, amount: 1 };
      const expected = 'a resource of this schedule, or { resource, amount }';
      return {
        resource: this.handles.get(resource as Resource) ?? reject(at, expected, resource),
        amount: natural(amount, `${at}.amount`),
      };
    });
  }
}

function requireNew(names: NameMap<true>, name: string, kind: string): void {
  if (names.has(name))
    throw new TypeError(
      `There is ${kind === 'order' ? 'an' : 'a'} ${kind} named "${name}" already. Each needs a name of its own.`,
    );
}
