// The rows of a flat model that tie times together, as arcs. Leaving a row out only weakens what follows from them.
import {
  append,
  type Clock,
  FALSE,
  type Literal,
  NONE,
  type Range,
  type Steps,
  signed,
  TRUE,
  threshold,
  type Var,
} from '@tautline/core';
import { type FlatModel, forEachShortSum, Kind, type Row, ticksOf, type View } from '@tautline/flat';
import type { TimeSpan } from '@tautline/propagators';
import { Arc, Hours, Rule } from './arcs';
import type { Choices } from './choices';
import type { Claim } from './claims';

/** A set of starts with more ranges than this is not read. */
const MOST_RANGES = 1000;
/** Sums of a few numbers up to this size are exact. */
const MOST_GAP = 2 ** 51;
const NO_ARCS: readonly Arc[] = [];

/** A variable plus `offset` is what a calendar shows at `time`. */
interface Reading {
  readonly hours: Hours;
  readonly time: View;
  readonly offset: number;
}

export class Network {
  /** How many arcs always hold. */
  size = 0;
  private readonly outgoing: (Arc[] | undefined)[];
  private readonly guarded = new Map<Literal, Arc[]>();
  private readonly readings = new Map<Var, Reading>();
  private readonly hours = new Map<unknown, Hours>();
  private readonly durations = new Set<number>();

  /** Bounds that a literal stands for are read only for `costs`, which are variables halved. */
  constructor(
    private readonly flat: FlatModel,
    private readonly choices: Choices,
    private readonly costs: ReadonlySet<number>,
  ) {
    this.outgoing = new Array(flat.varEnd).fill(undefined);
  }

  *read(claims: readonly Claim[], clock: Clock): Steps {
    const { flat } = this;
    const starts = new Set<Var>();
    for (const { start, duration } of claims) {
      this.durations.add(duration.x >> 1);
      if (flat.hasHoles(start.x) && !starts.has(start.x))
        clock.spend(this.addSet({ x: start.x, offset: 0 }, flat.domain(start.x).ranges(), TRUE));
      starts.add(start.x);
      if (clock.spend(10)) yield;
    }
    for (const row of flat.rows) {
      if (row.kind === Kind.Function) this.readFunction(row, row.operator.name, row.offsets, row.data);
      else if (row.kind === Kind.Global && row.operator.name === 'in' && starts.has(row.vars[0]))
        clock.spend(this.addSet({ x: row.vars[0], offset: row.offsets[0] }, row.data as Range[], row.guard));
      if (clock.spend(row.kind === Kind.Function ? 2 * ticksOf(row) : 2)) yield;
    }
    for (const row of flat.rows) {
      forEachShortSum(row, this.readSum);
      if (clock.spend(row.kind === Kind.Linear ? 60 : 2)) yield;
    }
    for (const literals of this.choices.lists) if (clock.spend(this.merge(literals))) yield;
  }

  /** The arcs from x that always hold. */
  from(x: Var): readonly Arc[] {
    return this.outgoing[x] ?? NO_ARCS;
  }

  /** The arcs that hold where a literal of a choice is true. */
  under(literal: Literal): readonly Arc[] {
    return this.guarded.get(literal) ?? NO_ARCS;
  }

  private readFunction({ vars }: Row, name: string, offsets: readonly number[], data: unknown): void {
    const last = vars.length - 1;
    if (name === 'workingTime') {
      const hours = this.hours.get(data) ?? new Hours(data as TimeSpan[]);
      this.hours.set(data, hours);
      this.readings.set(vars[1], { hours, time: { x: vars[0], offset: offsets[0] }, offset: offsets[1] });
    } else if (name === 'max' || name === 'min') {
      const sign = Number(name === 'min');
      for (let i = 0; i < last; i++)
        this.addLag(vars[i] ^ sign, vars[last] ^ sign, signed(sign, offsets[i] - offsets[last]), NONE, TRUE);
    }
  }

  private readonly readSum = (vars: readonly Var[], limit: number, guard: Literal): void => {
    if (vars.length === 1) {
      if (guard <= FALSE || !this.costs.has(guard >> 1)) return;
      this.addThreshold(guard, threshold(guard), vars[0] ^ 1, 0 - limit);
      this.addThreshold(vars[0], limit + 1, guard ^ 1, threshold(guard ^ 1));
    } else if (vars.length === 2) {
      const [x, y] = vars;
      if (!this.addReadings(x, y ^ 1, 0 - limit, guard) && !this.addReadings(y, x ^ 1, 0 - limit, guard))
        this.addLag(x, y ^ 1, 0 - limit, NONE, guard);
    } else if (vars.length === 3) {
      const widthOf = (x: Var): number => (this.durations.has(x >> 1) ? -1 : this.flat.width(x));
      const [span, x, y] = [...vars].sort((a, b) => widthOf(a) - widthOf(b));
      this.addLag(x, y ^ 1, 0 - limit, span, guard);
    }
  };

  private addLag(from: Var, to: Var, gap: number, span: Var, guard: Literal): void {
    if (!this.isOfUse(guard, gap)) return;
    const spanMin = span === NONE ? 0 : this.flat.min(span);
    for (const arc of [
      new Arc(Rule.Lag, from, to, gap + spanMin),
      new Arc(Rule.Lag, to ^ 1, from ^ 1, gap + spanMin),
    ]) {
      arc.span = span;
      arc.spanMin = spanMin;
      this.add(arc, guard);
    }
  }

  private addThreshold(from: Var, least: number, to: Var, bound: number): void {
    const arc = new Arc(Rule.Threshold, from, to, bound);
    arc.before = least;
    this.add(arc, TRUE);
  }

  /** Reads from + gap <= to as work between two times, if both are readings of one calendar. */
  private addReadings(from: Var, to: Var, gap: number, guard: Literal): boolean {
    const [first, second] = [this.readings.get(from), this.readings.get(to)];
    if (first === undefined || first.hours !== second?.hours || Math.abs(gap) > MOST_GAP) return false;
    this.addWork(first.hours, first.time, second.time, gap - first.offset + second.offset, guard);
    return true;
  }

  /** A time is in a set if a calendar that runs during the set runs for the unit after it. Returns the ticks. */
  private addSet({ x, offset }: View, ranges: readonly Range[], guard: Literal): number {
    if (ranges.length > MOST_RANGES) return 0;
    const key = ranges.join();
    const hours = this.hours.get(key) ?? new Hours(ranges.map(([min, max]) => [min, max + 1]));
    this.hours.set(key, hours);
    this.addWork(hours, { x, offset }, { x, offset: offset + 1 }, 1, guard);
    return 20 * ranges.length;
  }

  private addWork(hours: Hours, start: View, end: View, work: number, guard: Literal): void {
    if (!this.isOfUse(guard, work)) return;
    const arcs = [new Arc(Rule.Work, start.x, end.x, work), new Arc(Rule.WorkBackwards, end.x ^ 1, start.x ^ 1, work)];
    for (const arc of arcs) {
      arc.hours = hours;
      arc.before = start.offset;
      arc.after = end.offset;
      this.add(arc, guard);
    }
  }

  private isOfUse(guard: Literal, gap: number): boolean {
    return Math.abs(gap) <= MOST_GAP && (this.isTrue(guard) || this.choices.indexOf(guard) !== NONE);
  }

  private isTrue(guard: Literal): boolean {
    return this.flat.min(guard) >= threshold(guard);
  }

  private add(arc: Arc, guard: Literal): void {
    if (!this.isTrue(guard)) append(this.guarded, guard, arc);
    else {
      if (this.outgoing[arc.from]?.push(arc) === undefined) this.outgoing[arc.from] = [arc];
      this.size++;
    }
  }

  /** Joins two variables that each literal of a choice joins. Returns the ticks. */
  private merge(literals: readonly Literal[]): number {
    const byEnds = new Map<number, Arc[][]>();
    let ticks = 10;
    for (const [place, literal] of literals.entries()) {
      for (const arc of this.under(literal)) {
        const key = arc.from * this.outgoing.length + arc.to;
        const ways = byEnds.get(key) ?? [];
        byEnds.set(key, ways);
        if (ways.length === place) ways.push([arc]);
        else ways[place]?.push(arc);
        ticks += 15;
      }
    }
    for (const ways of byEnds.values()) {
      if (ways.length < literals.length) continue;
      const arc = new Arc(Rule.Either, ways[0][0].from, ways[0][0].to, 0);
      arc.ways = ways;
      this.add(arc, TRUE);
    }
    return ticks;
  }
}
