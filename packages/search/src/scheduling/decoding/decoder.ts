// Serial schedule generation: each task of a list in turn gets the earliest start that those before it leave. Where
// that breaks a maximum lag, the task at its other end is put off, and all from there on are placed again.
// Sources: Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited", 1996; Franck,
// Neumann and Schwindt, "Truncated branch-and-bound, schedule-construction, and schedule-improvement procedures for
// resource-constrained project scheduling", 2001.
import { type Clock, NONE, type Steps } from '@tautline/core';
import { type Arc, hingeCost, type Mode, Plan, type Project } from '../project';
import { Board } from './board';
import type { Precedences } from './precedences';
import { later } from './shifts';
import type { MachineTimeline } from './timelines';

const STEPS_BETWEEN_PAUSES = 4096;

export enum Progress {
  Unfinished = 0,
  Complete = 1,
  /** The tasks placed so far already cost more than the limit. */
  TooDear = 2,
}

export class Decoder {
  /** The tasks, each after those with a firm arc to it. */
  readonly list: Int32Array;
  /** By task: the mode that it is to have, or NONE for the one that ends first; and a time before which it waits. */
  readonly wishes: Int32Array;
  readonly holds: Float64Array;
  /** The plan being made. A task that is not placed has the time -Infinity. */
  readonly plan: Plan;
  readonly board: Board;
  /** What a unit of violation, and of work beyond the least, adds to the score. */
  penalty = 1;
  workWeight = 0;
  /** In the choice of a mode: the time that a unit of its length or set-up, and of its cost, is worth. */
  thrift = 1;
  timePerCost = 1;
  /** How often one task may send the decoder back before its lags are left broken. */
  mostReturns = 0;
  /** How many of the list are placed. */
  placed = 0;

  /** By number of tasks placed: their cost, makespan, violation and work. */
  private readonly sums: Float64Array;
  /** The tasks that are placed, in order, and the place of each. The list may have changed since. */
  private readonly stack: Int32Array;
  private readonly places: Int32Array;
  /** By point: the time that a loose arc has put it off to. By task: how often it has sent the decoder back. */
  private readonly floors: Float64Array;
  private readonly returns: Int32Array;
  private readonly pushed: number[] = [];
  private hasReturned = false;
  /** By tie: its value, and the task that has settled it. */
  private readonly tieValues: Float64Array;
  private readonly tieOwners: Int32Array;
  /** By task of a classic shop: the machine of each mode. */
  private soleMachines: (MachineTimeline[] | null)[] = [];
  private readonly isOptional: Uint8Array;
  /** What `fit` has found. */
  private readonly span = new Float64Array(2);

  constructor(
    readonly project: Project,
    readonly precedences: Precedences,
    private readonly clock: Clock,
  ) {
    const { size } = project;
    this.list = precedences.order.slice();
    this.wishes = new Int32Array(size).fill(NONE);
    this.holds = new Float64Array(size).fill(-Infinity);
    this.plan = new Plan(size);
    this.plan.times.fill(-Infinity);
    this.board = new Board(project);
    this.sums = new Float64Array(4 * size + 4);
    this.sums[1] = project.leastMakespan;
    this.sums[2] = Number(this.board.isOverbooked);
    this.stack = new Int32Array(size);
    this.places = new Int32Array(size);
    this.floors = new Float64Array(2 * size).fill(-Infinity);
    this.returns = new Int32Array(size);
    this.tieValues = new Float64Array(project.tieCount);
    this.tieOwners = new Int32Array(project.tieCount).fill(NONE);
    this.isOptional = Uint8Array.from(project.tasks, (modes) => Number(modes.some(({ isAbsent }) => isAbsent)));
    this.review();
  }

  /** Is to be called when modes have changed. */
  review(): void {
    const { board, precedences } = this;
    this.soleMachines = this.project.tasks.map((modes, i) => {
      const [{ earliest, latestEnd }] = modes;
      // Only where the dates are the same is the mode that ends first also the one that keeps them best.
      const isPlain = (mode: Mode): boolean =>
        mode.ties.length === 0 && mode.earliest === earliest && mode.latestEnd === latestEnd && mode.latest >= earliest;
      const machines = modes.flatMap((mode) => (isPlain(mode) && board.soleMachineOf(mode)) || []);
      return machines.length === modes.length && precedences.special[i].length === 0 ? machines : null;
    });
  }

  /** The cost of the tasks that are placed. */
  get cost(): number {
    const { sums, project, placed } = this;
    return project.constant + sums[4 * placed] + project.makespanWeight * sums[4 * placed + 1];
  }

  get violation(): number {
    return this.sums[4 * this.placed + 2];
  }

  /** Their time on resources, set-ups included, beyond the least that they could take. */
  get work(): number {
    return this.sums[4 * this.placed + 3];
  }

  /** The score of the first so many tasks that are placed. */
  scoreAt(count: number): number {
    const { sums, project } = this;
    const cost = project.constant + sums[4 * count] + project.makespanWeight * sums[4 * count + 1];
    return cost + this.penalty * sums[4 * count + 2] + this.workWeight * sums[4 * count + 3];
  }

  /** Places the whole list afresh. */
  *decode(): Steps {
    this.rewind(0);
    while (this.advance(Infinity) === Progress.Unfinished) if (this.clock.spend(0)) yield;
    if (this.clock.spend(0)) yield;
  }

  /** Takes back all but the first `count` tasks, and forgets what loose arcs have asked of the others. */
  rewind(count: number): void {
    this.unplace(count);
    if (!this.hasReturned) return;
    this.hasReturned = false;
    this.floors.fill(-Infinity);
    this.returns.fill(0);
  }

  /** Puts the list's tasks up to a place where another plan of the same list has them. */
  replay({ times, modes }: Plan, count: number): void {
    this.clock.ticks += 3 * Math.max(0, count - this.placed);
    while (this.placed < count) {
      const i = this.list[this.placed];
      this.occupy(i, modes[i], times[2 * i], times[2 * i + 1]);
      this.checkLoose(i, false);
    }
  }

  /** Places some more tasks, for as long as their score keeps to a limit. */
  advance(limit: number, until: number = this.list.length): Progress {
    const { list } = this;
    const { meter } = this.board;
    const { hasLoose } = this.precedences;
    let progress = Progress.Unfinished;
    let count = 0;
    for (; 4 * count + meter.steps < STEPS_BETWEEN_PAUSES && progress === Progress.Unfinished; count++) {
      if (this.placed >= until) progress = Progress.Complete;
      else {
        const i = list[this.placed];
        this.place(i);
        if (hasLoose) this.checkLoose(i, true);
        if (this.scoreAt(this.placed) > limit) progress = Progress.TooDear;
      }
    }
    this.clock.ticks += 5 * count + Math.floor(meter.steps / 2);
    meter.steps = 0;
    this.plan.cost = this.cost;
    this.plan.violation = this.violation;
    return progress;
  }

  private place(i: number): void {
    const { times } = this.plan;
    const { sources, lags } = this.precedences;
    const { first, items } = sources;
    const { span } = this;
    const modes = this.project.tasks[i];
    let from = later(this.holds[i], this.floors[2 * i]);
    for (let at = first[i], end = first[i + 1]; at < end; at++) from = later(from, times[items[at]] + lags[at]);
    this.board.meter.steps += (first[i + 1] - first[i]) >> 1;
    const wish = modes.length === 1 ? 0 : this.wishes[i];
    const machines = this.soleMachines[i];
    if (machines !== null) this.placeOnMachine(i, wish, from, machines);
    else if (modes.length === 1 || (wish !== NONE && this.keepsTies(modes[wish]))) {
      this.fit(i, wish, from, Infinity);
      if (this.isOptional[i] === 1 && overrun(modes[wish], span[0], span[1]) > 0) this.placeBest(i, from);
      else this.occupy(i, wish, span[0], span[1]);
    } else this.placeBest(i, from);
  }

  /** The short way for a task of a classic shop. */
  private placeOnMachine(i: number, wish: number, from: number, machines: readonly MachineTimeline[]): void {
    const { thrift } = this;
    const modes = this.project.tasks[i];
    const ready = later(from, modes[0].earliest);
    let chosen = wish;
    for (let m = 0, best = Infinity; wish === NONE && m < modes.length; m++) {
      const { shortest, cost, uses } = modes[m];
      const price = (1 + thrift) * shortest + this.timePerCost * cost;
      if (ready + price > best) continue;
      const value =
        machines[m].firstRoom(ready, ready, shortest, uses[0].amount) + price + thrift * machines[m].addedSetup;
      // Of two machines that are as good, the one that stands idle for less is taken.
      if (value > best || (value === best && machines[m].freeSince <= machines[chosen].freeSince)) continue;
      best = value;
      chosen = m;
    }
    const mode = modes[chosen];
    const machine = machines[chosen];
    const start = machine.firstRoom(ready, ready, mode.shortest, mode.uses[0].amount);
    machine.take(start, start + mode.shortest, mode.uses[0].amount);
    this.record(i, chosen, start, start + mode.shortest, machine.addedSetup);
  }

  /** A task is left out only if it must be. */
  private placeBest(i: number, from: number): void {
    const { span, thrift, board } = this;
    const modes = this.project.tasks[i];
    let chosen = NONE;
    let start = 0;
    let end = 0;
    let best = Infinity;
    let least = Infinity;
    for (let m = 0; m < modes.length; m++) {
      const mode = modes[m];
      const price = thrift * mode.shortest + this.timePerCost * mode.cost;
      const limit = least === 0 ? best - price : Infinity;
      if (from + mode.shortest >= limit || !this.keepsTies(mode) || !this.fit(i, m, from, limit)) continue;
      const excess = mode.isAbsent ? 0.5 : overrun(mode, span[0], span[1]);
      const value = span[1] + price + thrift * board.setupOf(mode);
      if (excess > least || (excess === least && value >= best)) continue;
      chosen = m;
      start = span[0];
      end = span[1];
      best = value;
      least = excess;
    }
    if (chosen !== NONE) this.occupy(i, chosen, start, end);
    else {
      this.fit(i, 0, from, Infinity);
      this.occupy(i, 0, span[0], span[1]);
    }
  }

  /** Finds a mode's earliest span, unless that ends at `limit` or later. */
  private fit(i: number, m: number, from: number, limit: number): boolean {
    const { times, modes } = this.plan;
    const mode = this.project.tasks[i][m];
    const special = this.precedences.special[i];
    let start = later(from, mode.earliest);
    let end = later(mode.earliestEnd, this.floors[2 * i + 1]);
    for (let k = 0; k < special.length; k++) {
      const arc = special[k];
      if (!holds(arc, modes[arc.from >> 1], m)) continue;
      if ((arc.to & 1) === 0) start = later(start, times[arc.from] + arc.lag);
      else end = later(end, times[arc.from] + arc.lag);
    }
    this.board.meter.steps += 12 + 2 * special.length;
    this.span[0] = start;
    this.span[1] = end;
    return this.board.fit(mode, this.span, limit);
  }

  private occupy(i: number, m: number, start: number, end: number): void {
    this.record(i, m, start, end, this.board.book(this.project.tasks[i][m], start, end));
  }

  private record(i: number, m: number, start: number, end: number, setup: number): void {
    const { sums, plan } = this;
    const mode = this.project.tasks[i][m];
    const at = 4 * this.placed;
    plan.times[2 * i] = start;
    plan.times[2 * i + 1] = end;
    plan.modes[i] = m;
    sums[at + 4] = sums[at] + mode.cost + hingeCost(mode, start, end);
    sums[at + 5] = later(sums[at + 1], later(start + mode.startTail, end + mode.endTail));
    sums[at + 6] = sums[at + 2] + overrun(mode, start, end);
    sums[at + 7] = sums[at + 3] + mode.extraWork + setup;
    this.places[i] = this.placed;
    this.stack[this.placed++] = i;
    if (mode.ties.length > 0) this.settleTies(i, mode);
  }

  private unplace(count: number): void {
    const { times, modes } = this.plan;
    const { tasks } = this.project;
    this.clock.ticks += Math.max(0, this.placed - count);
    if (count === 0 && this.placed > this.project.resources.length) {
      this.board.clear();
      times.fill(-Infinity);
      this.tieOwners.fill(NONE);
      this.placed = 0;
    }
    while (this.placed > count) {
      const i = this.stack[--this.placed];
      const machines = this.soleMachines[i];
      times[2 * i] = times[2 * i + 1] = -Infinity;
      if (machines !== null) {
        machines[modes[i]].unbook();
        continue;
      }
      const mode = tasks[i][modes[i]];
      const { ties } = mode;
      this.board.unbook(mode);
      for (let k = 0; k < ties.length; k += 2) if (this.tieOwners[ties[k]] === i) this.tieOwners[ties[k]] = NONE;
    }
  }

  private keepsTies({ ties }: Mode): boolean {
    for (let k = 0; k < ties.length; k += 2)
      if (this.tieOwners[ties[k]] !== NONE && this.tieValues[ties[k]] !== ties[k + 1]) return false;
    return true;
  }

  private settleTies(i: number, { ties }: Mode): void {
    for (let k = 0; k < ties.length; k += 2) {
      if (this.tieOwners[ties[k]] === NONE) {
        this.tieOwners[ties[k]] = i;
        this.tieValues[ties[k]] = ties[k + 1];
      } else if (this.tieValues[ties[k]] !== ties[k + 1]) this.sums[4 * this.placed + 2]++;
    }
  }

  /** By how much the task at the end of an arc, if it is placed, comes too early. */
  private shortfall(arc: Arc): number {
    const { times, modes } = this.plan;
    if (times[arc.to] === -Infinity || !holds(arc, modes[arc.from >> 1], modes[arc.to >> 1])) return 0;
    return later(0, times[arc.from] + arc.lag - times[arc.to]);
  }

  private checkLoose(i: number, mayReturn: boolean): void {
    const { times, modes } = this.plan;
    const arcs = this.precedences.loose[i];
    let broken = 0;
    let canReturn = mayReturn && this.returns[i] < this.mostReturns;
    for (let k = 0; k < arcs.length; k++) {
      const { to } = arcs[k];
      const shortfall = this.shortfall(arcs[k]);
      if (shortfall === 0) continue;
      const { latest, latestEnd } = this.project.tasks[to >> 1][modes[to >> 1]];
      broken += shortfall;
      canReturn &&= times[to] + shortfall <= ((to & 1) === 0 ? latest : latestEnd);
    }
    this.board.meter.steps += 2 * arcs.length;
    if (broken > 0 && canReturn) this.putOff(i);
    else this.sums[4 * this.placed + 2] += broken;
  }

  /** Puts off what the loose arcs from a task lead to, and what theirs lead to, and goes back to the first of those. */
  private putOff(cause: number): void {
    const { pushed, floors } = this;
    const { times, modes } = this.plan;
    let first = this.places[cause];
    this.returns[cause]++;
    this.hasReturned = true;
    pushed[0] = cause;
    for (let next = 0, count = 1; next < count && next <= 2 * this.placed; next++) {
      const arcs = this.precedences.loose[pushed[next]];
      this.board.meter.steps += 4 + 2 * arcs.length;
      for (let k = 0; k < arcs.length; k++) {
        const shortfall = this.shortfall(arcs[k]);
        if (shortfall === 0) continue;
        const { to } = arcs[k];
        const i = to >> 1;
        const { shortest, longest, shifts } = this.project.tasks[i][modes[i]];
        floors[to] = times[to] += shortfall;
        if ((to & 1) === 0) times[to + 1] = later(times[to + 1], times[to] + shortest);
        else if (shifts === null) floors[to - 1] = times[to - 1] = later(times[to - 1], times[to] - longest);
        first = Math.min(first, this.places[i]);
        pushed[count++] = i;
      }
    }
    this.unplace(first);
  }
}

function holds({ whenFrom, whenTo }: Arc, fromMode: number, toMode: number): boolean {
  return (whenFrom === null || whenFrom[fromMode] === 1) && (whenTo === null || whenTo[toMode] === 1);
}

function overrun({ latest, latestEnd }: Mode, start: number, end: number): number {
  return later(0, later(start - latest, end - latestEnd));
}
