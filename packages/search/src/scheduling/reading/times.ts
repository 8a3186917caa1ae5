// Which variables are times. Claims that share a start are one task, and any other variable that differences tie to a
// time is a task without claims. A variable that an equation makes a task's start, end or length stands for that.
import { NONE, type Steps, signed, type Var } from '@tautline/core';
import { isEquation, Kind, type LinearRow, type Row, type Terms, type View } from '@tautline/flat';
import type { Claim } from './claims';
import { isCall, type Source } from './source';

/** A longer row is no precedence. */
export const LONGEST_LINK = 64;

export interface TaskVariables {
  readonly start: Var;
  /** Its end less its start, or NONE if no variable is. */
  span: Var;
  /** Its end, if a variable is. */
  end: View | undefined;
  readonly claims: readonly Claim[];
}

/** A variable as `atStart` times the start of a task, plus `atEnd` times its end, plus a constant. */
interface Form {
  readonly task: number;
  readonly atStart: number;
  readonly atEnd: number;
  readonly constant: number;
}

/** A sum of weighted points, a constant, and the terms that are no times. */
export interface Reduced {
  readonly points: number[];
  readonly factors: number[];
  constant: number;
  readonly rest: Terms;
}

export class Times {
  readonly tasks: TaskVariables[] = [];
  /** By variable, halved. */
  private readonly forms: (Form | undefined)[];
  /** The variables whose rows are still to be followed. */
  private readonly pending: Var[] = [];

  private constructor(
    private readonly source: Source,
    private readonly goals: ReadonlySet<number>,
  ) {
    this.forms = new Array(source.flat.varEnd >> 1).fill(undefined);
  }

  /** `goals` are the objective's terms. They follow the tasks, and are none themselves unless a task follows them. */
  static *of(source: Source, groups: readonly Claim[][], goals: readonly Var[]): Steps<Times> {
    const { clock } = source;
    const times = new Times(source, new Set(goals.map((x) => x >> 1)));
    for (const claims of groups) times.addTask(claims[0].start.x, claims);
    for (let i = 0; i < groups.length; i++) {
      times.findSpan(i);
      if (clock.spend(30)) yield;
    }
    // All that stands for a claim's times must be known before anything else is taken for a task.
    for (const x of times.pending) {
      source.forEachRow(x, (row) => times.followEquation(row));
      if (clock.spend(10)) yield;
    }
    for (const x of times.pending) {
      source.forEachRow(x, (row) => times.followEquation(row) || times.followLink(row, x));
      if (clock.spend(10)) yield;
    }
    return times;
  }

  isTime(x: Var): boolean {
    return this.forms[x >> 1] !== undefined;
  }

  /** The task whose time a variable is, or NONE. */
  taskOf(x: Var): number {
    return this.forms[x >> 1]?.task ?? NONE;
  }

  /** Writes some terms in points. A start that is fixed counts as a constant. */
  reduce({ vars, weights }: Terms): Reduced {
    const { flat } = this.source;
    const sum: Reduced = { points: [], factors: [], constant: 0, rest: { vars: [], weights: [] } };
    for (let k = 0; k < vars.length; k++) {
      const form = this.forms[vars[k] >> 1];
      if (flat.isFixed(vars[k])) sum.constant += weights[k] * flat.min(vars[k]);
      else if (form === undefined) {
        sum.rest.vars.push(vars[k]);
        sum.rest.weights.push(weights[k]);
      } else {
        const weight = signed(vars[k], weights[k]);
        const { start } = this.tasks[form.task];
        if (flat.isFixed(start)) sum.constant += weight * form.atStart * flat.min(start);
        else addPoint(sum, 2 * form.task, weight * form.atStart);
        addPoint(sum, 2 * form.task + 1, weight * form.atEnd);
        sum.constant += weight * form.constant;
      }
    }
    return sum;
  }

  private addTask(start: Var, claims: readonly Claim[]): number {
    const task = this.tasks.push({ start, span: NONE, end: undefined, claims }) - 1;
    if (start >> 1 !== 0) this.note(start, task, 1, 0, 0);
    return task;
  }

  private note(x: Var, task: number, atStart: number, atEnd: number, constant: number): void {
    if (this.isTime(x)) return;
    this.forms[x >> 1] = { task, atStart: signed(x, atStart), atEnd: signed(x, atEnd), constant: signed(x, constant) };
    if (atStart === 0) this.tasks[task].end ??= { x: x ^ Number(atEnd < 0), offset: 0 - atEnd * constant };
    this.pending.push(x);
  }

  /** A claim's duration, or else what a row of three adds to the start. */
  private findSpan(i: number): void {
    const { source } = this;
    const task = this.tasks[i];
    const isFree = (x: Var): boolean => !this.isTime(x) && !source.flat.isFixed(x);
    const ranged = task.claims.find(({ duration }) => !source.flat.isFixed(duration.x));
    if (ranged !== undefined) task.span = isFree(ranged.duration.x) ? ranged.duration.x : NONE;
    else {
      source.forEachRow(task.start, (row) => {
        const others = isEquation(row) && isUnitRow(row, 3) ? besides(row, task.start) : [];
        const span = others.find((x) => (x & 1) === 0);
        const end = others.find((x) => (x & 1) === 1);
        if (task.span === NONE && span !== undefined && end !== undefined && isFree(span)) task.span = span;
      });
    }
    if (task.span !== NONE) this.note(task.span, i, -1, 1, 0);
  }

  /** Gives a form to the last variable of an equation that lacks one. */
  private followEquation(row: Row): boolean {
    if (!isEquation(row) || row.vars.length > 3) return false;
    const { points, factors, constant, rest } = this.reduce(row);
    if (rest.vars.length !== 1 || rest.weights[0] !== 1 || points.length === 0) return false;
    const task = points[0] >> 1;
    const isOwn = points.every((point, k) => point >> 1 === task && Math.abs(factors[k]) === 1);
    if (!isOwn || factors[0] === factors[1]) return false;
    const factorOf = (point: number): number => 0 - (factors[points.indexOf(point)] ?? 0);
    this.note(rest.vars[0], task, factorOf(2 * task), factorOf(2 * task + 1), row.low - constant);
    return true;
  }

  /** Makes a task of what a row sets against a time. */
  private followLink(row: Row, known: Var): void {
    const { flat, definitions } = this.source;
    if (isCall(row, 'max') && row.kind === Kind.Function && row.vars.at(-1) === known) {
      for (const x of row.vars) if (!flat.isBoolean(x)) this.addEvent(x, false);
    }
    if (row.kind !== Kind.Linear || row.vars.length > LONGEST_LINK) return;
    const { points, factors, rest } = this.reduce(row);
    const open = rest.vars.filter((x) => !flat.isBoolean(x));
    if (points.length !== 1 || Math.abs(factors[0]) !== 1 || open.length === 0 || open.length > 2) return;
    if (open.some((x) => rest.weights[rest.vars.indexOf(x)] !== 1)) return;
    // Each as a time, it stands against the known one.
    const opposed = open.map((x) => x ^ Number(factors[0] > 0));
    if (opposed.some((x) => (x & 1) === 1)) return;
    const isBefore = factors[0] > 0 ? row.low > -Infinity : row.high < Infinity;
    const [x] = opposed.sort((a, b) => flat.max(b) - flat.max(a) || a - b);
    const definition = definitions.rowOf(x);
    const isResult = definition?.kind === Kind.Function;
    if (isResult ? !(isBefore && isCall(definition, 'max')) : !isBefore && this.goals.has(x >> 1)) return;
    if (opposed.length === 1) this.addEvent(x, true);
    else if (isBefore) this.addSpanned(x, opposed[1]);
  }

  /** The variable may be the end of a task, as the sum of a start and a length. */
  private addEvent(x: Var, maySpan: boolean): void {
    const { source } = this;
    if (source.flat.isFixed(x)) return;
    source.forEachRow(x, (row) => {
      if (!isEquation(row) || !isUnitRow(row, 3) || row.vars.some((y) => this.isTime(y))) return;
      const others = besides(row, x);
      if (others.some((y) => (y & 1) === 0)) return;
      const [start, span] = others.map((y) => y ^ 1).sort((a, b) => a - b);
      this.addSpanned(start, span);
      this.followEquation(row);
    });
    if (this.isTime(x)) return;
    const task = this.addTask(x, []);
    if (maySpan) this.findSpan(task);
    source.forEachRow(x, (row) => this.followEquation(row));
  }

  private addSpanned(start: Var, span: Var): void {
    const task = this.addTask(start, []);
    this.tasks[task].span = span;
    this.note(span, task, -1, 1, 0);
  }
}

function addPoint({ points, factors }: Reduced, point: number, factor: number): void {
  const place = points.indexOf(point);
  if (factor === 0) return;
  if (place < 0) {
    points.push(point);
    factors.push(factor);
  } else if (factors[place] + factor !== 0) factors[place] += factor;
  else {
    points.splice(place, 1);
    factors.splice(place, 1);
  }
}

function isUnitRow({ vars, weights }: LinearRow, length: number): boolean {
  return vars.length === length && weights.every((weight) => weight === 1);
}

/** A row's other variables, with the signs that they have where x is added. */
function besides({ vars }: LinearRow, x: Var): Var[] {
  const flip = Number(!vars.includes(x));
  return vars.filter((y) => y >> 1 !== x >> 1).map((y) => y ^ flip);
}
