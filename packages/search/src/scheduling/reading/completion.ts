// Turns a plan into a value for every variable. Those of its tasks come first, and then what rows make functions of
// them. A slack, such as a makespan that ends come before, gets the best value that its rows leave. What follows from
// nothing is foreign, and keeps the value that the latest solution gave it.
import { FALSE, NONE, type Steps, signed, type Var } from '@tautline/core';
import { forEachVariable, isEquation, isReified, isTrueIn, Kind, type Row, ticksOf, valueIn } from '@tautline/flat';
import { Plan, type Project } from '../project';
import { apply, type Choices } from './choices';
import { derive, isInRange, violationOf } from './derive';
import type { Source } from './source';
import type { Times } from './times';

/** The variables and tasks that some values rest on. */
export interface Cone {
  /** Halved, each after those that it depends on. */
  readonly variables: number[];
  readonly tasks: number[];
  readonly hasTimes: boolean;
  /** What it costs to work out. */
  readonly ticks: number;
}

export class Completion {
  readonly values: Float64Array;
  /** By variable, halved: whether it is foreign, or rests on one that is. */
  readonly isForeign: Uint8Array;
  private readonly definers: (Row | undefined)[];
  private readonly slackRows = new Map<number, Row[]>();
  /** The variables that follow from others, and the place of each among them. */
  private readonly order: number[] = [];
  private readonly ranks: Int32Array;
  /** By variable, halved: the task that sets it, or NONE. */
  private readonly owners: Int32Array;
  private readonly foreigners: number[] = [];

  private constructor(
    private readonly source: Source,
    private readonly times: Times,
    private readonly choices: Choices,
    /** The variables, halved, that are better high. */
    private readonly rising: ReadonlySet<number>,
  ) {
    const count = source.flat.varEnd >> 1;
    this.values = new Float64Array(count);
    this.isForeign = new Uint8Array(count);
    this.definers = new Array(count).fill(undefined);
    this.ranks = new Int32Array(count).fill(NONE);
    this.owners = new Int32Array(count).fill(NONE);
  }

  /** `goals` are the objective's terms. */
  static *of(source: Source, times: Times, choices: Choices, goals: readonly Var[]): Steps<Completion> {
    const rising = new Set(goals.filter((x) => (x & 1) === 1).map((x) => x >> 1));
    const completion = new Completion(source, times, choices, rising);
    yield* completion.sort();
    return completion;
  }

  definerOf(x: Var): Row | undefined {
    return this.definers[x >> 1];
  }

  /** The rows that bound a slack, if the objective would have x low. */
  boundsOf(x: Var): readonly Row[] | undefined {
    return this.rising.has(x >> 1) === ((x & 1) === 1) ? this.slackRows.get(x >> 1) : undefined;
  }

  /** Sets every value. */
  *complete(plan: Plan): Steps {
    const { clock } = this.source;
    for (let task = 0; task < plan.modes.length; task++) {
      this.write(task, plan.modes[task], plan.times[2 * task], plan.times[2 * task + 1]);
      if (clock.spend(5)) yield;
    }
    for (const v of this.order) {
      this.compute(v);
      if (clock.spend(this.ticksFor(v))) yield;
    }
  }

  write(task: number, mode: number, from: number, to: number): void {
    const { values } = this;
    const { start, span } = this.times.tasks[task];
    const { defaults, settings } = this.choices.tasks[task];
    apply(defaults, values);
    apply(settings[mode], values);
    if (start > FALSE) values[start >> 1] = signed(start, from);
    if (span !== NONE) values[span >> 1] = signed(span, to - from);
  }

  compute(v: number): void {
    const row = this.definers[v];
    if (row === undefined) this.settleSlack(v, this.slackRows.get(v) as Row[]);
    else if (isInRange(this.source.flat, row, this.values)) derive(row, v, this.values);
  }

  /** The plan that a solution follows. Its foreign values are kept for the plans to come. */
  planOf(solution: Float64Array, { tasks }: Project): Plan {
    const plan = new Plan(tasks.length);
    for (const v of this.foreigners) if (!Number.isNaN(solution[v])) this.values[v] = solution[v];
    this.times.tasks.forEach(({ start, span }, i) => {
      const fits = (settings: number[]): boolean =>
        settings.every((v, k) => k % 2 === 1 || solution[v] === settings[k + 1]);
      const mode = Math.max(0, this.choices.tasks[i].settings.findIndex(fits));
      plan.modes[i] = mode;
      plan.times[2 * i] = valueIn(solution, start);
      plan.times[2 * i + 1] = plan.times[2 * i] + (span === NONE ? tasks[i][mode].shortest : valueIn(solution, span));
    });
    this.source.clock.ticks += 10 * tasks.length;
    return plan;
  }

  coneOf(roots: Iterable<Var>): Cone {
    const seen = new Set<number>();
    const tasks = new Set<number>();
    const visit = (x: Var): unknown => seen.add(x >> 1);
    for (const x of roots) visit(x);
    let [ticks, hasTimes] = [0, false];
    for (const v of seen) {
      const row = this.definers[v];
      for (const each of row === undefined ? (this.slackRows.get(v) ?? []) : [row]) forEachVariable(each, visit);
      if (this.owners[v] !== NONE) tasks.add(this.owners[v]);
      hasTimes ||= this.times.isTime(2 * v);
      ticks += this.ranks[v] === NONE ? 1 : this.ticksFor(v);
    }
    this.source.clock.ticks += 30 * seen.size;
    const variables = [...seen].filter((v) => this.ranks[v] !== NONE).sort((a, b) => this.ranks[a] - this.ranks[b]);
    return { variables, tasks: [...tasks], hasTimes, ticks: ticks + 2 * tasks.size };
  }

  private ticksFor(v: number): number {
    const row = this.definers[v];
    return row === undefined ? 4 + 3 * (this.slackRows.get(v) as Row[]).length : 3 + (row.vars.length >> 1);
  }

  private settleSlack(v: number, rows: readonly Row[]): void {
    const { values } = this;
    const { flat } = this.source;
    const x = 2 * v + Number(this.rising.has(v));
    let least = flat.min(x);
    values[v] = signed(x, least);
    if (flat.isBoolean(x)) {
      let gain = 0;
      for (let k = 0; k < rows.length; k++) gain += violationOf(rows[k], values);
      if (gain === 0) return;
      values[v] = 1 - values[v];
      for (let k = 0; k < rows.length; k++) gain -= violationOf(rows[k], values);
      if (gain <= 0) values[v] = 1 - values[v];
      return;
    }
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      if (row.kind !== Kind.Linear || row.guard === FALSE || !isTrueIn(values, row.guard)) continue;
      let [rest, weight] = [0, 0];
      for (let at = 0; at < row.vars.length; at++) {
        if (row.vars[at] >> 1 === v) weight = row.vars[at] === x ? row.weights[at] : 0 - row.weights[at];
        else rest += row.weights[at] * valueIn(values, row.vars[at]);
      }
      least = Math.max(least, Math.ceil(((weight > 0 ? row.low : row.high) - rest) / weight));
    }
    least = Math.min(least, flat.max(x));
    if (least < flat.max(x) && !flat.has(x, least)) least = firstFrom(flat.domain(x).ranges(), least);
    values[v] = signed(x, least);
  }

  /** Finds out in which order the variables follow from those of the tasks. */
  private *sort(): Steps {
    const { source, owners, isForeign } = this;
    const { flat, definitions, clock } = source;
    const { first, items } = source.lists;
    const count = flat.varEnd >> 1;
    const isSet = new Uint8Array(count);
    /** By row: how many of its variables are not set, and their sum, which names the last. */
    const waiting = new Int32Array(flat.rows.length);
    const last = new Float64Array(flat.rows.length);
    const queue: number[] = [];
    const slacks: number[] = [];
    const set = (v: number, rows: readonly Row[]): void => {
      isSet[v] = 1;
      queue.push(v);
      if (rows.length > 0) this.ranks[v] = this.order.push(v) - 1;
      if (this.foreigners.length === 0) return;
      for (const row of rows) forEachVariable(row, (x) => (isForeign[v] |= isForeign[x >> 1]));
    };
    const look = (place: number): void => {
      const v = last[place];
      if (waiting[place] !== 1 || isSet[v] === 1) return;
      const row = flat.rows[place];
      const definition = definitions.rowOf(2 * v);
      if (definition === row || settles(row, v)) {
        this.definers[v] = row;
        set(v, [row]);
      } else if (definition === undefined && row.kind !== Kind.Opaque) slacks.push(v);
    };
    for (let v = 0; v < count; v++) {
      this.values[v] = this.rising.has(v) ? flat.max(2 * v) : flat.min(2 * v);
      // Probing may have fixed it since its rows were listed.
      if (flat.isFixed(2 * v)) set(v, []);
      for (let at = first[v]; at < first[v + 1]; at++) {
        waiting[items[at]]++;
        last[items[at]] += v;
      }
      if (clock.spend(3 + first[v + 1] - first[v])) yield;
    }
    for (const [task, { start, span }] of this.times.tasks.entries()) {
      const chosen = this.choices.tasks[task].defaults.filter((_, k) => k % 2 === 0);
      for (const v of [start >> 1, ...(span === NONE ? [] : [span >> 1]), ...chosen]) {
        if (isSet[v] === 1) continue;
        owners[v] = task;
        set(v, []);
      }
      if (clock.spend(20)) yield;
    }
    for (let place = 0; place < waiting.length; place++) look(place);
    for (let done = 0, tried = 0, foreign = 0; done < count; ) {
      if (done < queue.length) {
        const v = queue[done++];
        for (let at = first[v]; at < first[v + 1]; at++) {
          waiting[items[at]]--;
          last[items[at]] -= v;
          look(items[at]);
        }
        if (clock.spend(5 + 5 * (first[v + 1] - first[v]))) yield;
      } else if (tried < slacks.length) {
        const v = slacks[tried++];
        if (isSet[v] === 1) continue;
        const rows = [...source.lists.of(v)].flatMap((place) =>
          waiting[place] === 1 && flat.rows[place].kind !== Kind.Opaque ? flat.rows[place] : [],
        );
        this.slackRows.set(v, rows);
        set(v, rows);
        clock.ticks += rows.reduce((ticks, row) => ticks + ticksOf(row), 20);
      } else {
        // Once all that is undefined is set, the rest follows.
        const v = foreign++ % count;
        if (isSet[v] === 1 || (definitions.rowOf(2 * v) !== undefined && foreign <= count)) continue;
        isForeign[v] = 1;
        this.foreigners.push(v);
        set(v, []);
      }
    }
  }
}

/** Whether a row leaves its one open variable a single value. */
function settles(row: Row, v: number): boolean {
  const place = row.vars.findIndex((x) => x >> 1 === v);
  if (row.kind === Kind.Function) return place === row.vars.length - 1;
  if (place < 0) return isReified(row);
  return row.kind === Kind.ExactlyOne || (isEquation(row) && row.weights[place] === 1);
}

function firstFrom(ranges: readonly (readonly [number, number])[], value: number): number {
  return Math.max(value, (ranges.find(([, high]) => high >= value) as readonly number[])[0]);
}
