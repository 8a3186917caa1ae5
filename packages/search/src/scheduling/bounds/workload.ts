// What every solution asks of the resources: for each task, the work of one of its modes within a window of time.
import { append, type Clock, FALSE, type Literal, NONE, type Steps, TRUE, type Var } from '@tautline/core';
import {
  EXACT,
  type FlatModel,
  type Implications,
  isEquation,
  Kind,
  type Row,
  ticksOf,
  type View,
} from '@tautline/flat';
import { type Arc, type Hours, Rule } from './arcs';
import type { Choices } from './choices';
import type { Claim, ClaimList } from './claims';
import type { Network } from './network';
import { Resource } from './resource';

const MOST_BUDGETS = 64;
/** A claim reads no more than this of the arcs at its start, and of those under its mode. */
const MOST_ARCS = 64;

/** A part of a claim that holds `demand` of a resource for `work` or more of the time in which that is open. */
export interface Use {
  readonly resource: Resource;
  /** Its place among the resource's claims, and in how many modes that is present. */
  readonly claim: number;
  readonly modes: number;
  readonly demand: number;
  readonly work: number;
  /** It begins at or after each of the first, and ends by each of the second. */
  readonly starts: readonly View[];
  readonly ends: readonly View[];
  /** The start of the claim, and the least time to its end. */
  readonly start: View;
  readonly length: number;
  /** The part of the work that is a set-up, which lies before the start. */
  readonly lead: number;
}

export interface Mode {
  readonly literal: Literal;
  readonly uses: Use[];
  readonly spending: { readonly budget: number; readonly amount: number }[];
}

export type Task = readonly Mode[];

/** A use before the set-ups are known, with the hours in which it works: those of a calendar, each made longer. */
type Draft = Omit<Use, 'resource' | 'lead'> & {
  readonly mode: Mode;
  readonly hours: Hours | null;
  readonly more: number;
};

export class Workload {
  readonly tasks: Task[] = [];
  readonly resources: Resource[] = [];
  /** What the modes may spend of each budget. */
  readonly budgets: number[] = [];
  /** By start: equations that give it an end, as `start + duration = end`. */
  private readonly sums = new Map<Var, { readonly duration: Var; readonly end: View }[]>();
  private readonly byChoice = new Map<number, Task>();
  private readonly byLiteral = new Map<Literal, Mode>();
  /** By the variable of a start, a duration or a demand: a choice that has a say in it. */
  private readonly choiceOf = new Map<Var, number>();

  constructor(
    private readonly flat: FlatModel,
    private readonly choices: Choices,
    private readonly implications: Implications,
    private readonly network: Network,
  ) {}

  *read(lists: readonly ClaimList[], clock: Clock): Steps {
    const { flat, choices, network, choiceOf } = this;
    for (const [choice, literals] of choices.lists.entries()) {
      for (const { rule, from } of network.under(literals[0])) if (rule === Rule.Work) choiceOf.set(from, choice);
      for (const literal of literals) for (const { x } of this.implications.boundsIf(literal)) choiceOf.set(x, choice);
      if (clock.spend(40 * literals.length)) yield;
    }
    const durations = new Set<Var>();
    for (const { claims } of lists) {
      for (const { start, duration, present } of claims) {
        if (choices.indexOf(present) !== NONE) choiceOf.set(start.x, choices.indexOf(present));
        durations.add(duration.x);
        if (clock.spend(10)) yield;
      }
    }
    for (const row of flat.rows) {
      this.readSum(row, durations);
      if (clock.spend(4)) yield;
    }
    for (const list of lists) yield* this.readResource(list, clock);
    for (const row of flat.rows) {
      this.readBudget(row);
      if (clock.spend(row.kind === Kind.Linear ? ticksOf(row) : 1)) yield;
    }
  }

  private readSum(row: Row, durations: ReadonlySet<Var>): void {
    if (!isEquation(row) || row.vars.length !== 3 || row.weights.some((weight) => weight !== 1)) return;
    for (const [i, x] of row.vars.entries()) {
      const sign = Number(!durations.has(x));
      if (!durations.has(x ^ sign)) continue;
      const [y, z] = [row.vars[(i + 1) % 3] ^ sign, row.vars[(i + 2) % 3] ^ sign];
      const offset = sign === 0 ? row.low : 0 - row.low;
      append(this.sums, y, { duration: x ^ sign, end: { x: z ^ 1, offset } });
      append(this.sums, z, { duration: x ^ sign, end: { x: y ^ 1, offset } });
    }
  }

  private *readResource(list: ClaimList, clock: Clock): Steps {
    const { flat } = this;
    const resource = new Resource(this.resources.length, list);
    const drafts: Draft[] = [];
    for (const [index, claim] of list.claims.entries()) {
      const { start, duration, demand, present } = claim;
      const least = ({ x, offset }: View): number => flat.min(x) + offset;
      if (present === TRUE && flat.isFixed(start.x) && flat.isFixed(duration.x))
        resource.book(least(start), least(start) + least(duration), least(demand));
      else {
        const modes = this.modesOf(claim);
        for (const mode of modes) {
          const draft = this.draft(claim, index, mode, modes.length);
          if (draft.work > 0 && draft.demand > 0) drafts.push(draft);
          if (clock.spend(120)) yield;
        }
      }
      if (clock.spend(10)) yield;
    }
    const leads = drafts.every(({ hours }) => hours !== null) ? undefined : yield* resource.leastSetups(clock);
    const leadOf = (claim: number): number => leads?.[claim] ?? 0;
    let [from, to] = [Infinity, -Infinity];
    for (const { starts, ends, claim, hours, more } of drafts) {
      from = Math.min(from, flat.min(starts[0].x) + starts[0].offset - leadOf(claim));
      to = Math.max(to, flat.max(ends[0].x) + ends[0].offset);
      resource.workIn(hours, more);
    }
    if (drafts.length === 0 || list.capacity < 1 || list.capacity * (to - from) > EXACT) return;
    yield* resource.open(from, to, clock);
    this.resources.push(resource);
    for (const { mode, claim, modes, demand, work, starts, ends, start, length } of drafts) {
      const lead = leadOf(claim);
      const earlier = lead === 0 ? starts : starts.map(({ x, offset }) => ({ x, offset: offset - lead }));
      mode.uses.push({ resource, claim, modes, demand, work: work + lead, starts: earlier, ends, start, length, lead });
      if (clock.spend(20)) yield;
    }
  }

  /** The modes in which a claim is known to be present. One that always is may still depend on its task's mode. */
  private modesOf({ start, duration, demand, present }: Claim): readonly Mode[] {
    if (present === FALSE || present === NONE) return [];
    const isPlain = this.flat.isFixed(duration.x) && this.flat.isFixed(demand.x);
    const own = present === TRUE ? NONE : this.choices.indexOf(present);
    const { choiceOf } = this;
    const steering = choiceOf.get(duration.x) ?? choiceOf.get(demand.x) ?? choiceOf.get(start.x) ?? NONE;
    const choice = present !== TRUE || isPlain ? own : steering;
    if (present !== TRUE && choice === NONE) return [];
    let task = this.byChoice.get(choice);
    if (task === undefined) {
      task = (this.choices.lists[choice] ?? [TRUE]).map((literal) => ({ literal, uses: [], spending: [] }));
      this.tasks.push(task);
      if (choice !== NONE) this.byChoice.set(choice, task);
      for (const mode of choice === NONE ? [] : task) this.byLiteral.set(mode.literal, mode);
    }
    return present === TRUE ? task : [this.byLiteral.get(present) as Mode];
  }

  private draft({ start, duration, demand: amount }: Claim, claim: number, mode: Mode, modes: number): Draft {
    const { network } = this;
    const minOf = (x: Var): number => this.implications.minIf(mode.literal, x);
    const gapOf = ({ gap, span, spanMin }: Arc): number => (span === NONE ? gap : gap - spanMin + minOf(span));
    const length = minOf(duration.x) + duration.offset;
    const demand = minOf(amount.x) + amount.offset;
    const own = network.under(mode.literal).slice(0, MOST_ARCS);
    const starts = [start];
    for (const arc of own)
      if (arc.rule === Rule.Lag && arc.to === start.x) starts.push({ x: arc.from, offset: gapOf(arc) + start.offset });
    const ends: View[] = [{ x: start.x, offset: start.offset + length }];
    const sum = this.sums.get(start.x)?.find((each) => each.duration === duration.x);
    const end = sum && { x: sum.end.x, offset: sum.end.offset + start.offset + duration.offset };
    let hours: Hours | null = null;
    for (const arc of [...own, ...network.from(start.x).slice(0, MOST_ARCS)]) {
      const { rule, from, to, gap, before, after } = arc;
      if (from !== start.x) continue;
      if (rule === Rule.Lag && (gapOf(arc) > gap || own.includes(arc)))
        ends.push({ x: to, offset: start.offset + length - gapOf(arc) });
      if (rule !== Rule.Work || before !== start.offset || gap < 1) continue;
      // It stretches over breaks, or else starts only at some times.
      if (to === end?.x && after === end.offset && gap >= length)
        return { mode, claim, modes, demand, work: gap, starts, ends: [end], start, length, hours: arc.hours, more: 0 };
      if (to === from && after === before + 1) hours ??= arc.hours;
    }
    return { mode, claim, modes, demand, work: length, starts, ends, start, length, hours, more: length - 1 };
  }

  /** A sum that modes of several tasks add to. All its other terms count as their least. */
  private readBudget(row: Row): void {
    const { flat, byLiteral, choices } = this;
    if (row.kind !== Kind.Linear || row.guard !== TRUE || this.budgets.length === MOST_BUDGETS) return;
    const isMode = (x: Var): boolean => byLiteral.has(x) && !flat.isFixed(x);
    const first = row.vars.find(isMode);
    const isShared = (x: Var): boolean => isMode(x) && choices.indexOf(x) !== choices.indexOf(first as Var);
    if (first === undefined || !row.vars.some(isShared) || flat.reachOf(row) > EXACT) return;
    const [least, most] = flat.rangeOf(row);
    if (row.high >= most || row.high < least) return;
    const budget = this.budgets.push(row.high - least) - 1;
    for (const [i, x] of row.vars.entries())
      if (isMode(x)) byLiteral.get(x)?.spending.push({ budget, amount: row.weights[i] });
  }
}
