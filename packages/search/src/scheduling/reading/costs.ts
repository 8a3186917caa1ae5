// The objective as costs of modes, hinges on starts and ends, and a makespan, which the decoder adds up as it goes.
// Any other term is left to be worked out from its rows.
import { NONE, type Steps, signed, type Var } from '@tautline/core';
import { isEquation, isReified, Kind, type LinearRow, type Row, type Terms } from '@tautline/flat';
import { Lists } from '../decoding/graph';
import { type Hinge, type Project, shortestOf } from '../project';
import type { Choices } from './choices';
import type { Completion } from './completion';
import { isCall, type Source } from './source';
import { LONGEST_LINK, type Times } from './times';

const DEEPEST = 4;

/** `sign` times a point, plus an offset for each mode of its task, which is -Infinity where it does not count. */
interface Item {
  readonly point: number;
  readonly sign: number;
  readonly offsets: number[];
  /** What it counts under, if not always. */
  readonly literal: Var | undefined;
}

/** The greatest of a floor and some items. */
interface Maximum {
  floor: number;
  items: Item[];
}

export class CostReader {
  /** The terms that the project lacks. Their least values are in its constant. */
  readonly rest: Terms = { vars: [], weights: [] };
  private arcsFrom: Lists | undefined;
  private readonly maxima: { readonly x: Var; readonly weight: number; readonly maximum: Maximum }[] = [];

  constructor(
    private readonly source: Source,
    private readonly times: Times,
    private readonly choices: Choices,
    private readonly completion: Completion,
    private readonly project: Project,
  ) {}

  *read(): Steps {
    const { flat, clock } = this.source;
    const { maxima, project } = this;
    const terms = (flat.objective?.vars ?? []).map((x, k) => ({ x, weight: (flat.objective as Terms).weights[k] }));
    const opened = new Set<Row>();
    for (const { x, weight } of terms) {
      const row = this.completion.definerOf(x);
      if (clock.spend(50)) yield;
      if (this.readTerm(x, weight)) continue;
      if (row === undefined || !isEquation(row) || opened.has(row)) this.leave(x, weight);
      else {
        const flip = Number(row.vars.includes(x));
        opened.add(row);
        project.constant += weight * signed(flip ^ 1, row.low);
        for (const [k, y] of row.vars.entries())
          if (y >> 1 !== x >> 1) terms.push({ x: y ^ flip, weight: weight * row.weights[k] });
      }
    }
    for (const { maximum } of maxima.length > 1 ? maxima : []) yield* this.dropFollowed(maximum);
    const late = maxima.filter(({ maximum }) => maximum.items.every(({ sign }) => sign > 0));
    const widest = late.reduce((a, b) => (b.maximum.items.length > a.maximum.items.length ? b : a), late[0]);
    for (const each of maxima) {
      const { x, weight, maximum } = each;
      if (each === widest && (maxima.length === 1 || maximum.items.length > 1)) this.addMakespan(maximum, weight);
      else if (!this.addHinges(maximum, weight)) this.leave(x, weight);
      if (clock.spend(20 * maximum.items.length)) yield;
    }
    for (const modes of project.tasks) {
      const least = modes.reduce((cost, mode) => Math.min(cost, mode.cost), Infinity);
      for (const mode of modes) mode.cost -= least;
      project.constant += least;
      if (clock.spend(5 * modes.length)) yield;
    }
  }

  private leave(x: Var, weight: number): void {
    this.rest.vars.push(x);
    this.rest.weights.push(weight);
    this.project.constant += weight * this.source.flat.min(x);
  }

  private readTerm(x: Var, weight: number): boolean {
    const { project, choices } = this;
    const { flat } = this.source;
    if (flat.isFixed(x)) {
      project.constant += weight * flat.min(x);
      return true;
    }
    const task = this.times.isTime(x) ? NONE : choices.taskOf(x);
    const values = task === NONE ? undefined : choices.valuesIn(task, x);
    for (const [m, value] of values?.entries() ?? []) project.tasks[task][m].cost += weight * value;
    if (values !== undefined || this.readStep(x, weight)) return true;
    const maximum = { floor: flat.min(x), items: [] };
    return this.gather(x, 0, undefined, maximum, 0) && this.maxima.push({ x, weight, maximum }) > 0;
  }

  /** A literal that says whether a point is past a date or off it, perhaps together with its task's mode. */
  private readStep(x: Var, weight: number): boolean {
    const { project, choices } = this;
    const row = this.completion.definerOf(x);
    const isClause = row?.kind === Kind.Clause && isReified(row);
    // Either x is true if one of the literals is, or else if all of them are.
    const isAny = isClause && row.guard === x;
    const literals = isClause ? row.vars.map((y) => (isAny ? y : y ^ 1)) : [x];
    const steps = literals.map((literal) => this.stepsOf(literal, weight));
    const step = steps.find((each) => each !== undefined);
    const others = literals.filter((_, k) => steps[k] === undefined).map((y) => (isAny ? y ^ 1 : y));
    const mask = step && others.length === literals.length - 1 ? choices.maskOf(step.task, others) : undefined;
    if (step === undefined || mask === undefined) return false;
    for (const [m, mode] of project.tasks[step.task].entries()) {
      if (mask[m]) mode.hinges.push(...step.hinges);
      else if (isAny) mode.cost += weight;
      if (mask[m] && step.hinges.length === 2 && !step.hinges[0].isAtEnd) mode.wanted = step.hinges[0].pivot;
    }
    project.constant -= weight * (x & 1);
    return true;
  }

  /** The hinges that come to `weight` where a literal on one point is true. */
  private stepsOf(literal: Var, weight: number): { task: number; hinges: Hinge[] } | undefined {
    const row = this.completion.definerOf(literal);
    if (row?.kind !== Kind.Linear || !isReified(row)) return undefined;
    const { points, factors, constant, rest } = this.times.reduce(row);
    if (points.length !== 1 || Math.abs(factors[0]) !== 1 || rest.vars.length > 0) return undefined;
    // The row fails where `side` times its terms is above `edge`.
    const sides = [
      [1, row.high],
      [-1, 0 - row.low],
    ].filter(([, edge]) => edge < Infinity);
    if (row.guard === literal && sides.length > 1) return undefined;
    const hinges = sides.map(([side, edge]) => {
      const [direction, limit] = row.guard === literal ? [0 - side, 0 - edge - 1] : [side, edge];
      const sign = direction * factors[0];
      return { isAtEnd: (points[0] & 1) === 1, sign, pivot: sign * (limit - direction * constant), weight, most: 1 };
    });
    return { task: points[0] >> 1, hinges };
  }

  /** Adds what `x + offset` is the greatest of, where a literal holds if one is given. Returns false if it cannot. */
  private gather(x: Var, offset: number, literal: Var | undefined, into: Maximum, depth: number): boolean {
    const { flat, clock } = this.source;
    const row = this.completion.definerOf(x);
    const bounds = this.completion.boundsOf(x);
    clock.ticks += 20;
    if (flat.isFixed(x) || this.times.isTime(x))
      return this.gatherSum({ vars: [x], weights: [1] }, offset, literal, into);
    if (depth === DEEPEST || (literal !== undefined && flat.min(x) + offset > into.floor)) return false;
    into.floor = Math.max(into.floor, flat.min(x) + offset);
    if (bounds !== undefined && !flat.isBoolean(x) && !flat.hasHoles(x) && literal === undefined)
      return bounds.every((bound) => bound.kind === Kind.Linear && this.gatherBound(bound, x, offset, into, depth));
    if (row !== undefined && isEquation(row) && row.vars.length <= LONGEST_LINK)
      return this.gatherBound(row, x, offset, into, depth, literal);
    if (row?.kind !== Kind.Function) return false;
    const { vars, offsets } = row;
    const last = vars.length - 1;
    const flip = Number(vars[last] !== x);
    const base = offset - signed(flip, offsets[last]);
    const item = (k: number, sign: number, condition = literal): boolean =>
      this.gather(vars[k] ^ sign, base + signed(sign, offsets[k]), condition, into, depth + 1);
    if (isCall(row, flip === 0 ? 'max' : 'min')) return vars.every((_, k) => k === last || item(k, flip));
    if (flip === 1) return false;
    if (isCall(row, 'abs')) return item(0, 0) && item(0, 1);
    const k = vars.findIndex((y, at) => at < last && flat.isBoolean(y) && offsets[at] === (y & 1));
    if (!isCall(row, 'times') || k < 0 || literal !== undefined || flat.min(vars[1 - k]) + offsets[1 - k] < 0)
      return false;
    into.floor = Math.max(into.floor, base);
    return item(1 - k, 0, vars[k]);
  }

  private gatherBound(row: LinearRow, x: Var, offset: number, into: Maximum, depth: number, given?: Var): boolean {
    const place = row.vars.findIndex((y) => y >> 1 === x >> 1);
    const flip = Number(row.vars[place] === x);
    const limit = flip === 1 ? row.low : 0 - row.high;
    if (limit === -Infinity) return true;
    if (place < 0 || row.weights[place] !== 1) return false;
    const vars = row.vars.filter((_, k) => k !== place).map((y) => y ^ flip);
    const weights = row.weights.filter((_, k) => k !== place);
    const literal = this.source.isTrue(row.guard) ? given : row.guard;
    if (vars.length === 1 && weights[0] === 1) return this.gather(vars[0], offset + limit, literal, into, depth + 1);
    return this.gatherSum({ vars, weights }, offset + limit, literal, into);
  }

  private gatherSum(terms: Terms, offset: number, literal: Var | undefined, into: Maximum): boolean {
    const { points, factors, constant, rest } = this.times.reduce(terms);
    if (points.length === 0 && rest.vars.length === 0) {
      if (literal === undefined) into.floor = Math.max(into.floor, offset + constant);
      return offset + constant <= into.floor;
    }
    if (points.length !== 1 || Math.abs(factors[0]) !== 1) return false;
    const task = points[0] >> 1;
    const mask = this.choices.maskOf(task, literal === undefined ? [] : [literal]);
    const offsets = mask?.map((counts) => (counts ? offset + constant : -Infinity));
    if (offsets === undefined || !this.choices.addTerms(task, rest, 1, offsets)) return false;
    into.items.push({ point: points[0], sign: factors[0], offsets, literal });
    return true;
  }

  /** Takes out the items that an arc keeps below another, as it does the earlier tasks of an order. */
  private *dropFollowed(maximum: Maximum): Steps {
    const { project, source } = this;
    const { arcs, tasks, size } = project;
    if (maximum.items.length < 2) return;
    this.arcsFrom ??= new Lists(
      2 * size,
      arcs.map(({ from }) => from),
      [...arcs.keys()],
    );
    const { arcsFrom } = this;
    const rising = new Map(maximum.items.flatMap((item) => (item.sign > 0 ? [[item.point >> 1, item]] : [])));
    const covers = (when: Uint8Array | null, { offsets }: Item): boolean =>
      when === null || when.every((holds, m) => holds === 1 || offsets[m] === -Infinity);
    const isFollowed = (item: Item): boolean =>
      arcsFrom.of(item.point).some((k) => {
        const { to, lag, whenFrom, whenTo } = arcs[k];
        const next = rising.get(to >> 1);
        if (next === undefined || next.point < to || next.literal !== item.literal) return false;
        const gap = Math.min(...next.offsets.filter(Number.isFinite)) - Math.max(...item.offsets);
        const lead = lag + (next.point > to ? shortestOf(tasks[to >> 1]) : 0) + gap;
        return lead > 0 && covers(whenFrom, item) && covers(whenTo, next);
      });
    maximum.items = maximum.items.filter((item) => item.sign < 0 || !isFollowed(item));
    if (source.clock.spend(50 * rising.size)) yield;
  }

  private addMakespan({ floor, items }: Maximum, weight: number): void {
    const { project } = this;
    project.makespanWeight = weight;
    project.leastMakespan = floor;
    for (const { point, offsets } of items) {
      for (const [m, mode] of project.tasks[point >> 1].entries()) {
        if ((point & 1) === 1) mode.endTail = Math.max(mode.endTail, offsets[m]);
        else mode.startTail = Math.max(mode.startTail, offsets[m]);
      }
    }
  }

  /** Items of one task are hinges if in each mode at most one is above the floor, as of the two sides of a distance. */
  private addHinges({ floor, items }: Maximum, weight: number): boolean {
    if (items.some(({ point }) => point >> 1 !== items[0].point >> 1)) return false;
    const modes = items.length === 0 ? [] : this.project.tasks[items[0].point >> 1];
    const byMode = modes.map((_, m) => items.filter(({ offsets }) => offsets[m] > -Infinity));
    const areApart = ([one, two, more]: Item[], m: number): boolean =>
      two === undefined ||
      (!more && one.point === two.point && one.sign !== two.sign && one.offsets[m] + two.offsets[m] <= 2 * floor);
    if (!byMode.every(areApart)) return false;
    this.project.constant += weight * floor;
    for (const [m, own] of byMode.entries()) {
      for (const { point, sign, offsets } of own)
        modes[m].hinges.push({
          isAtEnd: (point & 1) === 1,
          sign,
          pivot: sign * (floor - offsets[m]),
          weight,
          most: Infinity,
        });
    }
    return true;
  }
}
