// What each mode of a task takes, how long it lasts and when it may be: from its claims, the domains of its times, and
// the rows that concern it alone.
import { append, NONE, type Steps, type Var } from '@tautline/core';
import { Kind, type LinearRow, type Row, ticksOf, type View } from '@tautline/flat';
import { Shifts, type Spans } from '../decoding/shifts';
import { Mode, type Project, Sharing, type Use } from '../project';
import type { Choices } from './choices';
import { type Case, isCall, type Source } from './source';
import type { Times } from './times';

/** A variable that is the working time up to a point plus `offset`, less `shift`. */
interface Reading {
  readonly point: number;
  readonly offset: number;
  readonly shifts: Shifts;
  readonly shift: number;
}

/** The bounds on a mode's work under some shifts. */
type Work = Map<Shifts, [least: number, most: number]>;

export class ModeReader {
  private readonly readings = new Map<Var, Reading>();
  private readonly shifts = new Map<Spans, Shifts>();
  private readonly work = new Map<Mode, Work>();
  /** By mode: the shifts that it must start in. */
  private readonly startsIn = new Map<Mode, Shifts[]>();
  private readonly breaks = new Map<Spans | string, number>();

  constructor(
    private readonly source: Source,
    private readonly times: Times,
    private readonly choices: Choices,
    private readonly project: Project,
  ) {}

  *read(): Steps {
    const { source, times, project } = this;
    const { flat, clock } = source;
    for (let task = 0; task < times.tasks.length; task++) {
      project.tasks.push(this.modesOf(task));
      if (clock.spend(50)) yield;
    }
    for (let x = 2; x < flat.varEnd; x += 2) {
      if (times.isTime(x)) this.readDomain(x);
      if (clock.spend(times.isTime(x) ? 30 : 1)) yield;
    }
    for (const row of flat.rows) {
      if (isCall(row, 'workingTime')) this.noteReading(row);
      if (clock.spend(isCall(row, 'workingTime') ? 30 : 1)) yield;
    }
    for (const [place, row] of flat.rows.entries()) {
      if (row.kind === Kind.Linear && row.vars.length <= 3) this.readLinear(row, place);
      else if (isCall(row, 'in')) this.readMembership(row, place);
      if (clock.spend(row.vars.length <= 3 ? ticksOf(row) : 2)) yield;
    }
    for (let task = 0; task < project.size; task++) {
      this.finish(task);
      if (clock.spend(50)) yield;
    }
  }

  /** Lets a mode start only in some spans of time. */
  private confine(mode: Mode, spans: Spans, key: Spans | string = spans.join()): void {
    const gaps = (): Spans => spans.slice(1).map(([from], k) => [spans[k][1], from] as const);
    mode.earliest = Math.max(mode.earliest, spans[0]?.[0] ?? mode.earliest);
    mode.latest = Math.min(mode.latest, (spans.at(-1)?.[1] ?? mode.earliest) - 1);
    if (spans.length > 1) mode.uses.push({ resource: this.breaksFor(key, gaps), ...AT_START });
    this.source.clock.ticks += typeof key === 'string' ? 10 * spans.length : 0;
  }

  private breaksFor(key: Spans | string, spans: () => Spans): number {
    const { resources } = this.project;
    if (!this.breaks.has(key)) {
      const bookings = spans().flatMap(([from, to]) => (from < to ? { from, to, amount: 0 } : []));
      this.breaks.set(key, resources.push({ sharing: Sharing.Breaks, capacity: 1, setups: null, bookings }) - 1);
    }
    return this.breaks.get(key) as number;
  }

  private modesOf(task: number): Mode[] {
    const { choices } = this;
    const { flat } = this.source;
    const { start, span, claims } = this.times.tasks[task];
    const own = choices.tasks[task];
    const least = ({ x, offset }: View): number => {
      const value = choices.valueOf(x);
      return (Number.isNaN(value) ? this.leastOf(x) : value) + offset;
    };
    const modes: Mode[] = [];
    choices.forEachMode(task, (m) => {
      const mode = new Mode();
      const length = span === NONE ? 0 : choices.valueOf(span);
      mode.shortest = Number.isNaN(length) ? flat.min(span) : length;
      mode.longest = Number.isNaN(length) ? flat.max(span) : length;
      mode.earliest = flat.min(start);
      mode.latest = flat.max(start);
      mode.isAbsent = claims.length > 0 && claims.every(({ present }) => least(present) <= 0);
      for (const { resource, start: at, duration, demand, present, family, isStrict } of claims) {
        const { sharing, capacity } = this.project.resources[resource];
        const followsEnd = duration.x === span;
        const to = at.offset + (followsEnd ? duration.offset : least(duration));
        const amount = least(present) > 0 ? least(demand) : 0;
        if (amount <= 0 || (!isStrict && to + (followsEnd ? mode.longest : 0) <= at.offset)) continue;
        if (amount > capacity) mode.latest = mode.earliest - 1;
        else
          mode.uses.push({
            resource,
            from: at.offset,
            to,
            followsEnd,
            amount: sharing === Sharing.Pool ? amount : family,
          });
      }
      if (span === NONE && mode.uses.length > 0)
        mode.shortest = mode.longest = Math.max(
          0,
          mode.uses.reduce((first, { to }) => Math.min(first, to), Infinity),
        );
      if (span !== NONE && !Number.isNaN(length) && !flat.has(span, length)) mode.latest = mode.earliest - 1;
      for (const [k, { tie }] of own.choices.entries()) if (tie !== NONE) mode.ties.push(tie, own.picks[m][k]);
      modes.push(mode);
      this.source.clock.ticks += 20 + 4 * claims.length;
    });
    return modes;
  }

  /** The least value of a duration or demand that only conditions bound, in the mode that is being looked at. */
  private leastOf(x: Var): number {
    const { source, choices } = this;
    let least = source.flat.min(x);
    source.forEachRow(x, (row) => {
      if (row.kind !== Kind.Linear || row.vars.length !== 1 || row.weights[0] !== 1 || row.vars[0] >> 1 !== x >> 1)
        return;
      for (const { holds, literals } of source.casesOf(row)) {
        if (holds && literals.every((literal) => choices.valueOf(literal & ~1) === 1 - (literal & 1)))
          least = Math.max(least, row.vars[0] === x ? row.low : 0 - row.high);
      }
    });
    return least;
  }

  private readDomain(x: Var): void {
    const { flat } = this.source;
    const modes = this.project.tasks[this.times.taskOf(x)];
    const { points, factors, constant } = this.times.reduce({ vars: [x], weights: [1] });
    for (const mode of modes) bound(mode, points, factors, flat.min(x) - constant, flat.max(x) - constant);
    if (!flat.hasHoles(x) || points.length !== 1 || (points[0] & 1) === 1) return;
    const signedX = x ^ Number(factors[0] < 0);
    const spans = spansOf(flat.domain(signedX).ranges(), factors[0] * constant);
    const key = spans.join();
    for (const mode of modes) this.confine(mode, spans, key);
  }

  private noteReading({ vars, offsets, data }: Extract<Row, { offsets: number[] }>): void {
    const { flat } = this.source;
    const { points, factors, constant } = this.times.reduce({ vars: [vars[0]], weights: [1] });
    if (points.length !== 1 || factors[0] !== 1) return;
    const spans = data as Spans;
    const shifts = this.shifts.get(spans) ?? new Shifts(spans);
    this.shifts.set(spans, shifts);
    const reading = { point: points[0], offset: constant + offsets[0], shifts, shift: offsets[1] };
    this.readings.set(vars[1], reading);
    for (const mode of this.project.tasks[points[0] >> 1])
      boundReading(mode, reading, flat.min(vars[1]), flat.max(vars[1]));
  }

  private readLinear(row: LinearRow, place: number): void {
    const { readings } = this;
    const { vars, weights } = row;
    if (weights.some((weight) => weight !== 1)) return;
    const added = readings.get(vars[0]) ?? readings.get(vars[1]);
    const taken = readings.get(vars[0] ^ 1) ?? readings.get(vars[1] ^ 1);
    if (vars.length === 1 && (added ?? taken) !== undefined) {
      const reading = (added ?? taken) as Reading;
      this.inModes(reading.point >> 1, row, place, (mode, low, high) =>
        added ? boundReading(mode, reading, low, high) : boundReading(mode, reading, 0 - high, 0 - low),
      );
    } else if (vars.length === 2 && added !== undefined && taken !== undefined) this.readWork(row, place, added, taken);
    else if (vars.every((x) => this.times.isTime(x) || this.source.flat.isFixed(x))) {
      const { points, factors, constant } = this.times.reduce(row);
      const task = points[0] >> 1;
      if (points.length === 0 || points.some((point) => point >> 1 !== task)) return;
      this.inModes(task, row, place, (mode, low, high) =>
        bound(mode, points, factors, low - constant, high - constant),
      );
    }
  }

  /** Reads a difference of two readings of one clock. */
  private readWork(row: LinearRow, place: number, added: Reading, taken: Reading): void {
    const { shifts } = added;
    if (shifts !== taken.shifts || added.point >> 1 !== taken.point >> 1) return;
    const isReversed = added.point === taken.point ? added.offset < taken.offset : added.point < taken.point;
    const [early, late] = isReversed ? [added, taken] : [taken, added];
    const isWhole = early.point < late.point && early.offset === 0 && late.offset === 0;
    const isFirstUnit =
      early.point === late.point && (early.point & 1) === 0 && early.offset === 0 && late.offset === 1;
    if (!isWhole && !isFirstUnit) return;
    this.inModes(added.point >> 1, row, place, (mode, low, high) => {
      const least = (isReversed ? 0 - high : low) + late.shift - early.shift;
      const most = (isReversed ? 0 - low : high) + late.shift - early.shift;
      if (isFirstUnit && least > 0) append(this.startsIn, mode, shifts);
      if (isFirstUnit) return;
      const work: Work = this.work.get(mode) ?? new Map();
      const [lower, upper] = work.get(shifts) ?? [0, Infinity];
      this.work.set(mode, work.set(shifts, [Math.max(lower, least), Math.min(upper, most)]));
    });
  }

  private readMembership(row: Extract<Row, { offsets: number[] }>, place: number): void {
    const { points, factors, constant } = this.times.reduce({ vars: [row.vars[0]], weights: [1] });
    if (points.length !== 1 || factors[0] !== 1 || (points[0] & 1) === 1) return;
    const spans = spansOf(row.data as Spans, constant + row.offsets[0]);
    for (const each of this.source.casesOf(row))
      if (each.holds) for (const mode of this.modesUnder(points[0] >> 1, each, place)) this.confine(mode, spans);
  }

  /** Visits the modes in which a row, or its opposite, gives its terms a range. */
  private inModes(
    task: number,
    row: LinearRow,
    place: number,
    visit: (mode: Mode, low: number, high: number) => void,
  ): void {
    for (const each of this.source.casesOf(row)) {
      const range = rangeOf(row, each.holds);
      if (range !== undefined) for (const mode of this.modesUnder(task, each, place)) visit(mode, range[0], range[1]);
    }
  }

  private modesUnder(task: number, { literals, clause }: Case, place: number): Mode[] {
    const mask = this.choices.maskOf(task, literals);
    if (mask === undefined) return [];
    this.source.isKnown[clause ?? place] = 1;
    return this.project.tasks[task].filter((_, m) => mask[m]);
  }

  private finish(task: number): void {
    for (const mode of this.project.tasks[task]) {
      for (const [shifts, [least, most]] of this.work.get(mode) ?? []) {
        if (most === 0 && mode.longest > 0) {
          mode.uses.push({ resource: this.breaksFor(shifts.spans, () => shifts.spans), ...THROUGHOUT });
        } else if (most > 0) {
          [mode.shifts, mode.shortest, mode.longest] = [shifts, Math.max(least, Math.min(most, mode.shortest)), most];
        }
      }
      for (const shifts of this.startsIn.get(mode) ?? [])
        if (shifts !== mode.shifts) this.confine(mode, shifts.spans, `in ${[...this.shifts.values()].indexOf(shifts)}`);
      if (mode.longest < mode.shortest) [mode.longest, mode.latest] = [mode.shortest, mode.earliest - 1];
    }
  }
}

const AT_START: Omit<Use, 'resource'> = { from: 0, to: 1, followsEnd: false, amount: 0 };
const THROUGHOUT: Omit<Use, 'resource'> = { from: 0, to: 0, followsEnd: true, amount: 0 };

/** The range of a row's terms where it holds, or where it does not, if that is one range. */
export function rangeOf({ low, high }: LinearRow, holds: boolean): [number, number] | undefined {
  if (holds) return [low, high];
  if (low === -Infinity) return [high + 1, Infinity];
  return high === Infinity ? [-Infinity, low - 1] : undefined;
}

/** The spans of time in which the time plus `offset` lies in some ranges. */
function spansOf(ranges: Spans, offset: number): Spans {
  return ranges.map(([low, high]) => [low - offset, high + 1 - offset] as const);
}

/** Keeps a start, an end or a length, which is a sum of a task's points, in a range. */
function bound(mode: Mode, points: readonly number[], factors: readonly number[], low: number, high: number): void {
  const main = points.length === 2 ? Number(points[1] > points[0]) : 0;
  if (Math.abs(factors[main]) !== 1 || factors[0] === factors[1]) return;
  const [least, most] = factors[main] > 0 ? [low, high] : [0 - high, 0 - low];
  if (points.length === 2) {
    mode.shortest = Math.max(mode.shortest, least);
    mode.longest = Math.min(mode.longest, most);
  } else if ((points[0] & 1) === 1) {
    if (least < Infinity) mode.earliestEnd = Math.max(mode.earliestEnd, least);
    mode.latestEnd = Math.min(mode.latestEnd, least < Infinity ? Math.max(most, mode.earliest - 1) : mode.earliest - 1);
  } else {
    if (least < Infinity) mode.earliest = Math.max(mode.earliest, least);
    mode.latest = Math.min(mode.latest, least < Infinity ? Math.max(most, mode.earliest - 1) : mode.earliest - 1);
  }
}

function boundReading(mode: Mode, { point, offset, shifts, shift }: Reading, low: number, high: number): void {
  const [first, after] = [shifts.firstTimeWith(low + shift), shifts.firstTimeWith(high + shift + 1)];
  bound(mode, [point], [1], first - offset, after - 1 - offset);
}
