import type { Resource, ScheduleOptions, TaskOptions } from './options';
import { localIsoString } from './problem/clock';
import { list, natural, record, reject, text } from './problem/fields';
import { Line } from './problem/line';
import { NameMap } from './problem/name-map';
import type {
  Clock,
  ModeData,
  PrecedenceData,
  PrecedenceOptions,
  ResourceData,
  ScheduleObjective,
  ScheduleProblem,
  TaskData,
} from './problem/types';
import { TASK_TERMS, validClock, validPrecedence, validResource, validTask, validTime } from './problem/validate';

/** A chain links each task to those before the optional ones in front of it, which grows with their square. */
const MAX_BRIDGES = 1_000_000;

/** A problem being written: it takes a planner's options, checks them, and keeps them as data. */
export class Draft implements ScheduleProblem {
  readonly name?: string;
  readonly clock?: Clock;
  readonly horizon?: number;
  readonly resources: ResourceData[] = [];
  readonly tasks: TaskData[] = [];
  readonly precedences: PrecedenceData[] = [];
  objective?: ScheduleObjective;
  /** The handles given out, each with the index of its resource. */
  readonly handles = new Map<Resource, number>();
  readonly #lines: Line[] = [];
  readonly #resourceNames = new NameMap<true>();
  readonly #taskNames = new NameMap<true>();

  constructor(options: ScheduleOptions) {
    const { name, origin, unit, horizon } = record(options, 'Schedule', ['name', 'origin', 'unit', 'horizon']);
    if (name !== undefined) this.name = text(name, 'Schedule.name');
    if (origin !== undefined || unit !== undefined) {
      const isDate = origin instanceof Date && !Number.isNaN(origin.getTime());
      this.clock = validClock({ origin: isDate ? localIsoString(origin) : origin, unit }, 'Schedule');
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
    claimName(this.#resourceNames, data.name, 'resource');
    const handle = Object.freeze({ name: data.name, kind: data.kind });
    this.handles.set(handle, this.resources.push(data) - 1);
    return handle;
  }

  /** Adds a task and returns its index. */
  addTask(name: string, options: TaskOptions): number {
    const place = `task "${text(name, 'The name of a task')}"`;
    const { duration, uses, modes, ...terms } = record(options, place, ['duration', 'uses', 'modes', ...TASK_TERMS]);
    const common = this.#uses(uses, place);
    const modeData = list(modes ?? [{}], `${place}.modes`, (mode, at) => {
      const own = record(mode, at, ['duration', 'uses']);
      return { duration: own.duration ?? duration, uses: [...common, ...this.#uses(own.uses, at)] };
    });
    return this.keepTask(validTask({ ...terms, name, modes: modeData }, place, this, modes === undefined));
  }

  /** Adds a task that is known to be valid, and returns its index. */
  keepTask(data: TaskData): number {
    for (const line of this.#lines) line.check(data, 'sameOrder()');
    claimName(this.#taskNames, data.name, 'task');
    for (const line of this.#lines) line.add(data, this.tasks.length);
    return this.tasks.push(data) - 1;
  }

  /** Keeps the jobs in one order on some machines, given by their indices. */
  addSameOrder(machines: readonly number[]): void {
    this.#lines.push(Line.of(machines, this, 'sameOrder()'));
  }

  /** Links each of the tasks, given by their indices, to the next, and past those that may be absent. */
  addChain(tasks: readonly number[], options: PrecedenceOptions): void {
    const needsBridges = tasks.length > 2 && bridgesHold(options);
    if (needsBridges) this.#limitBridges(tasks);
    for (let i = 1; i < tasks.length; i++) {
      const [from, to] = [tasks[i - 1], tasks[i]];
      const place = `precedence("${this.tasks[from].name}", "${this.tasks[to].name}")`;
      const link = validPrecedence({ ...record(options, place), from, to }, place, this.tasks.length);
      this.precedences.push(link);
      const { maxLag: _, ...bridge } = link;
      if (!needsBridges) continue;
      for (let under = i - 1; under > 0 && this.tasks[tasks[under]].optional; under--) {
        this.precedences.push({ ...bridge, from: tasks[under - 1] });
      }
    }
  }

  /** The problem as it stands, untouched by later additions. */
  snapshot(): ScheduleProblem {
    const { name, clock, horizon, sameOrder, objective } = this;
    return {
      ...(name && { name }),
      ...(clock && { clock }),
      ...(horizon !== undefined && { horizon }),
      resources: [...this.resources],
      tasks: [...this.tasks],
      precedences: [...this.precedences],
      ...(sameOrder && { sameOrder }),
      ...(objective && { objective }),
    };
  }

  #limitBridges(chain: readonly number[]): void {
    let [bridges, optionalRun] = [0, 0];
    for (const task of chain.slice(1, -1)) {
      optionalRun = this.tasks[task].optional ? optionalRun + 1 : 0;
      bridges += optionalRun;
    }
    if (bridges <= MAX_BRIDGES) return;
    throw new RangeError(`The chain would need over ${MAX_BRIDGES} links past its optional tasks. Split it up.`);
  }

  #uses(uses: unknown, place: string): ModeData['uses'] {
    return list(uses ?? [], `${place}.uses`, (use, at) => {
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

/** A bridge over optional tasks must ask nothing new while they are present. */
function bridgesHold(options: PrecedenceOptions | null): boolean {
  return (options?.minLag ?? 0) >= 0 && options?.type !== 'startToEnd';
}

function claimName(names: NameMap<true>, name: string, kind: string): void {
  if (names.has(name)) throw new TypeError(`There is a ${kind} named "${name}" already. Each needs a name of its own.`);
  names.set(name, true);
}
