// The rows that tie tasks together: differences of their times as arcs, sums over their modes as budgets, and the jobs
// that keep one order.
import { NONE, type Steps, TRUE } from '@tautline/core';
import { Kind, type LinearRow, type LiteralRow, type Row, type Terms, ticksOf } from '@tautline/flat';
import type { Project } from '../project';
import type { Choices } from './choices';
import { rangeOf } from './modes';
import { type Case, isCall, type Source } from './source';
import { LONGEST_LINK, type Times } from './times';

/** An arc whose lag depends on the mode of the task that it leaves. It is -Infinity where it does not hold. */
interface VaryingArc {
  readonly from: number;
  readonly to: number;
  readonly lags: number[];
  readonly whenTo: Uint8Array | null;
}

export class LinkReader {
  private readonly varying = new Map<string, VaryingArc>();

  constructor(
    private readonly source: Source,
    private readonly times: Times,
    private readonly choices: Choices,
    private readonly project: Project,
  ) {}

  *read(): Steps {
    const { source, times } = this;
    for (const [place, row] of source.flat.rows.entries()) {
      if (source.isKnown[place] === 0) {
        if (isCall(row, 'max') && row.kind === Kind.Function) this.readMaximum(row);
        else if (isCall(row, 'sameOrder') && row.guard === TRUE) this.readOrder(row, place);
        else if (row.kind === Kind.Linear && row.vars.some((x) => times.isTime(x))) this.readDifference(row, place);
        else if (row.kind <= Kind.Linear && row.guard === TRUE) yield* this.readBudget(row as LinearRow, place);
      }
      if (source.clock.spend(ticksOf(row))) yield;
    }
    for (const arc of this.varying.values()) {
      this.addVarying(arc);
      if (source.clock.spend(20 * arc.lags.length)) yield;
    }
  }

  private readDifference(row: LinearRow, place: number): void {
    if (row.vars.length > LONGEST_LINK) return;
    const { points, factors, constant, rest } = this.times.reduce(row);
    if (points.length !== 2 || factors[0] * factors[1] !== -1 || points[0] >> 1 === points[1] >> 1) return;
    const [added, taken] = factors[0] > 0 ? points : [points[1], points[0]];
    for (const each of this.source.casesOf(row)) {
      const [low, high] = rangeOf(row, each.holds) ?? [Number.NaN, Number.NaN];
      const isRead = [
        low === -Infinity || this.link(taken, added, low - constant, rest, -1, each),
        high === Infinity || this.link(added, taken, constant - high, rest, 1, each),
      ];
      if (isRead[0] && isRead[1]) this.source.isKnown[each.clause ?? place] = 1;
    }
  }

  /** Adds that `to` comes at least `lag`, plus `sign` times some terms, after `from`, if the two modes settle the rest. */
  private link(from: number, to: number, lag: number, terms: Terms, sign: number, { literals }: Case): boolean {
    const { choices } = this;
    if (Number.isNaN(lag)) return false;
    if (literals.length === 0 && terms.vars.length === 0) {
      this.project.arcs.push({ from, to, lag, whenFrom: null, whenTo: null });
      return true;
    }
    const others = literals.filter((literal) => choices.maskOf(from >> 1, [literal]) === undefined);
    const own = literals.filter((literal) => !others.includes(literal));
    const whenTo = choices.maskOf(to >> 1, others);
    const lags = (choices.maskOf(from >> 1, own) as boolean[]).map((holds) => (holds ? lag : -Infinity));
    if (whenTo === undefined || !choices.addTerms(from >> 1, terms, sign, lags)) return false;
    const key = `${from} ${to} ${others}`;
    const known = this.varying.get(key);
    if (known === undefined) this.varying.set(key, { from, to, lags, whenTo: maskFrom(whenTo) });
    else for (let m = 0; m < lags.length; m++) known.lags[m] = Math.max(known.lags[m], lags[m]);
    return true;
  }

  /** Lags that vary with a task's length are one lag from its end. */
  private addVarying({ from, to, lags, whenTo }: VaryingArc): void {
    const modes = this.project.tasks[from >> 1];
    const distinct = (list: number[]): number[] => [...new Set(list)].filter((lag) => lag > -Infinity);
    const isRigid = (from & 1) === 0 && modes.every((mode) => mode.shortest === mode.longest && mode.shifts === null);
    const fromEnd = lags.map((lag, m) => lag - modes[m].shortest);
    const isFromEnd = isRigid && distinct(fromEnd).length < distinct(lags).length;
    const kept = isFromEnd ? fromEnd : lags;
    for (const lag of distinct(kept)) {
      const whenFrom = maskFrom(kept.map((each) => each >= lag));
      this.project.arcs.push({ from: from + Number(isFromEnd), to, lag, whenFrom, whenTo });
    }
  }

  /** A maximum that is a task comes no earlier than its items. */
  private readMaximum({ vars, offsets }: Extract<Row, { offsets: number[] }>): void {
    const { times, project } = this;
    const last = vars.length - 1;
    const task = times.taskOf(vars[last]);
    if (task === NONE || times.tasks[task].start !== vars[last]) return;
    for (let k = 0; k < last; k++) {
      const { points, factors, constant, rest } = times.reduce({ vars: [vars[k]], weights: [1] });
      const lag = constant + offsets[k] - offsets[last];
      if (points.length === 1 && factors[0] === 1)
        project.arcs.push({ from: points[0], to: 2 * task, lag, whenFrom: null, whenTo: null });
      else if (points.length + rest.vars.length === 0)
        for (const mode of project.tasks[task]) mode.earliest = Math.max(mode.earliest, lag);
    }
  }

  private readOrder({ vars, data }: Extract<Row, { offsets: number[] }>, place: number): void {
    const { project } = this;
    const width = 3 * (data as { machines: number }).machines;
    for (let first = 0; first < vars.length; first += width) {
      const starts = vars.slice(first, first + width).filter((_, k) => k % 3 === 0);
      const tasks = starts.map((x) => this.times.taskOf(x)).filter((task) => task !== NONE);
      project.orderedJobs.push(tasks);
      for (const task of tasks)
        for (const { uses } of project.tasks[task])
          for (const { resource } of uses) project.orderedMachines.add(resource);
    }
    this.source.isKnown[place] = 1;
  }

  private *readBudget(row: LinearRow | LiteralRow, place: number): Steps {
    const { choices, project, source } = this;
    const { vars } = row;
    const owners = vars.map((x) => (source.flat.isFixed(x) ? 0 : this.times.isTime(x) ? NONE : choices.taskOf(x)));
    if (owners.includes(NONE) || project.size === 0) return;
    const amounts = new Map<number, number[]>();
    for (const [k, x] of vars.entries()) {
      const values = choices.valuesIn(owners[k], x);
      if (values === undefined) return;
      const sums = amounts.get(owners[k]) ?? values.map(() => 0);
      for (let m = 0; m < sums.length; m++)
        sums[m] += row.kind === Kind.Linear ? row.weights[k] * values[m] : values[m] + (x & 1);
      amounts.set(owners[k], sums);
      if (source.clock.spend(10)) yield;
    }
    const low = row.kind === Kind.Linear ? row.low : row.kind === Kind.AtMostOne ? -Infinity : 1;
    const high = row.kind === Kind.Linear ? row.high : row.kind === Kind.Clause ? Infinity : 1;
    this.addBudget(amounts, 1, high);
    this.addBudget(amounts, -1, 0 - low);
    source.isKnown[place] = 1;
  }

  /** What a task must take at least is taken off the limit. A budget that cannot be broken is left out. */
  private addBudget(amounts: ReadonlyMap<number, number[]>, sign: number, limit: number): void {
    const { tasks, budgets } = this.project;
    const leastOf = (list: number[], factor: number): number =>
      list.reduce((a, b) => Math.min(a, factor * b), Infinity);
    let [least, most] = [0, 0];
    for (const list of amounts.values()) {
      least += leastOf(list, sign);
      most -= leastOf(list, 0 - sign);
    }
    if (most <= limit) return;
    for (const [task, list] of amounts) {
      const base = leastOf(list, sign);
      for (const [m, amount] of list.entries())
        if (sign * amount > base) tasks[task][m].spending.push(budgets.length, sign * amount - base);
    }
    budgets.push(limit - least);
  }
}

function maskFrom(truth: readonly boolean[]): Uint8Array | null {
  return truth.includes(false) ? Uint8Array.from(truth, Number) : null;
}
