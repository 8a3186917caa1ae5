// Small changes to what the decoder is given: the order of the units, the wishes for modes, and the holds.
import { NONE } from '@tautline/core';
import type { Units } from '../decoding/units';
import type { Workshop } from '../decoding/workshop';
import { type Plan, Sharing } from '../project';

const LONGEST_BLOCK = 12;
const REPAIR_STEPS = 12;

export enum Move {
  /** A unit comes forward, or is put off, or two change places. */
  Pull = 0,
  Push = 1,
  Swap = 2,
  /** The same with several units in a row. */
  PullBlock = 3,
  PushBlock = 4,
  Mode = 5,
  Hold = 6,
}

export class Moves {
  /** The units in the order of the list. */
  readonly order: Int32Array;
  /** The first place of the list that the last move has changed. */
  first = 0;
  /** The place after the last that it has changed. */
  last = 0;
  /** By rank, and by task: the place in the list. A move leaves them as they were until it is kept. */
  private readonly starts: Int32Array;
  readonly places: Int32Array;
  /** What `undo` needs: the ranks that have changed, and each task with its wish and hold. */
  private readonly saved: Int32Array;
  private from = 0;
  private to = 0;
  private readonly log: number[] = [];
  private logged = 0;
  /** By unit: a bit for each resource that it may compete for. */
  private readonly masks: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly held: Int32Array;
  private readonly modes: Int32Array;
  private readonly hasModes: boolean;
  private readonly isFine: boolean;

  constructor(
    private readonly workshop: Workshop,
    private readonly units: Units,
    /** The plan that the moves start from. */
    private readonly current: Plan,
  ) {
    const { tasks, resources, size } = workshop.project;
    this.order = new Int32Array(units.count);
    this.starts = new Int32Array(units.count + 1);
    this.places = new Int32Array(size);
    this.saved = new Int32Array(units.count);
    this.masks = new Int32Array(units.count);
    this.marks = new Int32Array(units.count);
    this.held = new Int32Array(units.count);
    this.modes = new Int32Array(size);
    this.hasModes = tasks.some((modes) => modes.length > 1);
    this.isFine = units.count === size;
    tasks.forEach((modes, i) => {
      for (const mode of modes) {
        const sharing = workshop.project.machineOf(mode) === NONE ? Sharing.Pool : Sharing.Machine;
        for (const { resource } of mode.uses)
          if (resources[resource].sharing === sharing) this.masks[units.of[i]] |= 1 << (resource % 31);
      }
    });
  }

  get mayWait(): boolean {
    const { traits, judge } = this.workshop;
    return traits.hasEarliness || judge?.hasTimes === true;
  }

  /** The kinds of move that can matter. */
  get kinds(): Move[] {
    const reorderings = [Move.Pull, Move.Push, Move.Swap, Move.PullBlock, Move.PushBlock];
    return [...reorderings, ...(this.hasModes ? [Move.Mode] : []), ...(this.mayWait ? [Move.Hold] : [])];
  }

  /** Writes the whole order into the list. */
  load(): void {
    this.from = 0;
    this.to = this.units.count;
    this.workshop.list(this.units, this.order);
    this.keep();
  }

  /** Makes a move that changes nothing before a rank, unless a budget asks for it. Returns false if it finds none. */
  make(kind: Move, rank: number): boolean {
    const { random, decoder, project } = this.workshop;
    this.from = this.to = rank;
    this.first = this.last = this.starts[rank];
    this.logged = 0;
    const task = decoder.list[this.first + random.below(this.starts[rank + 1] - this.first)];
    if (kind === Move.Hold) this.changeHolds(task);
    else if (!(kind === Move.Mode ? this.changeMode(task) : this.reorder(kind, rank))) return false;
    return this.logged === 0 || project.budgets.length === 0 || this.balance();
  }

  keep(): void {
    const { starts, places, order, from, to } = this;
    const { list } = this.workshop.decoder;
    for (let rank = from; rank < to; rank++) starts[rank + 1] = starts[rank] + this.units.members.countOf(order[rank]);
    for (let place = starts[from]; place < starts[to]; place++) places[list[place]] = place;
  }

  undo(): void {
    const { log, order, saved, from, to } = this;
    const { list, wishes, holds } = this.workshop.decoder;
    for (let rank = from; rank < to; rank++) order[rank] = saved[rank];
    this.units.spell(order, from, to, list, this.starts[from]);
    for (let at = this.logged - 3; at >= 0; at -= 3) {
      wishes[log[at]] = log[at + 1];
      holds[log[at]] = log[at + 2];
    }
  }

  private set(task: number, wish: number, hold: number): void {
    const { wishes, holds } = this.workshop.decoder;
    this.log[this.logged++] = task;
    this.log[this.logged++] = wishes[task];
    this.log[this.logged++] = holds[task];
    wishes[task] = wish;
    holds[task] = hold;
    this.first = Math.min(this.first, this.places[task]);
    this.last = Math.max(this.last, this.places[task] + 1);
  }

  private wish(task: number, mode: number): void {
    this.set(task, mode, this.workshop.decoder.holds[task]);
  }

  private changeMode(task: number): boolean {
    const { random, project, decoder } = this.workshop;
    const modes = project.tasks[task];
    if (modes.length === 1) return false;
    const other = (): number => (this.current.modes[task] + 1 + random.below(modes.length - 1)) % modes.length;
    const [one, two] = [other(), other()];
    const isFreed = decoder.wishes[task] !== NONE && random.below(3) === 0;
    this.wish(task, isFreed ? NONE : modes[two].extraWork < modes[one].extraWork ? two : one);
    return true;
  }

  /** Changes other modes so that the budgets hold. Returns false if they are then broken by more than before. */
  private balance(): boolean {
    const { modes, current } = this;
    const { budgets, decoder, random } = this.workshop;
    const { spenders } = budgets;
    const { wishes } = decoder;
    for (let k = 0; k < spenders.length; k++)
      modes[spenders[k]] = wishes[spenders[k]] === NONE ? current.modes[spenders[k]] : wishes[spenders[k]];
    const excess = budgets.repair(modes, this.log[0], REPAIR_STEPS, random);
    for (let k = 0; k < spenders.length; k++)
      if (modes[spenders[k]] !== current.modes[spenders[k]]) this.wish(spenders[k], modes[spenders[k]]);
    return excess <= current.violation;
  }

  /** Lets a task wait for the time that suits it, or for none, or shifts it with some of those that follow it. */
  private changeHolds(task: number): void {
    const { random, decoder, project, traits } = this.workshop;
    const { times, modes } = this.current;
    const { wishes, holds, list } = decoder;
    const kind = random.below(4);
    const by = Math.round((4 * traits.length) ** random.fraction()) * (random.below(2) === 0 ? 1 : -1);
    if (kind === 0)
      this.set(task, wishes[task], holds[task] === -Infinity ? times[2 * task] + Math.abs(by) : -Infinity);
    else if (kind === 1) {
      const hinge = project.tasks[task][modes[task]].hinges.find(isEarliness);
      const length = hinge?.isAtEnd ? times[2 * task + 1] - times[2 * task] : 0;
      this.set(task, wishes[task], hinge === undefined ? -Infinity : hinge.pivot - length);
    } else {
      const end = this.places[task] + Math.floor((list.length - this.places[task] + 1) ** random.fraction());
      this.set(task, wishes[task], times[2 * task] + by);
      for (let place = this.places[task] + 1; place < end; place++) {
        const i = list[place];
        if (holds[i] > -Infinity) this.set(i, wishes[i], Math.min(holds[i], times[2 * i]) + by);
      }
    }
  }

  /** Moves the unit at a rank behind a later one that it competes with, or that one before it, or both. */
  private reorder(kind: Move, rank: number): boolean {
    const { random, decoder, clock } = this.workshop;
    const { order, saved, units } = this;
    const far = this.rivalOf(rank);
    if (far === NONE) return false;
    const [early, late] = [order[rank], order[far]];
    const length = kind >= Move.PullBlock ? Math.floor(2 * (LONGEST_BLOCK / 2) ** random.fraction()) : 1;
    const isPull = kind === Move.Pull || kind === Move.PullBlock;
    this.to = Math.min(units.count, far + (isPull ? length : 1));
    for (let k = rank; k < this.to; k++) saved[k] = order[k];
    if (kind === Move.Swap) {
      this.pull(rank, far, far + 1);
      this.push(order.indexOf(early, rank), 1, far + 1);
    } else if (isPull) this.pull(rank, far, this.to);
    else this.push(rank, Math.min(length, far - rank), far + 1);
    units.spell(order, rank, this.to, decoder.list, this.first);
    this.last = this.starts[this.to];
    clock.ticks += 2 * (this.to - rank) + ((this.starts[this.to] - this.first) >> 1);
    if (this.hasModes && length === 1) {
      if (kind === Move.Swap || isPull) this.join(late, early);
      if (kind === Move.Swap || !isPull) this.join(early, late);
    }
    return true;
  }

  /** A later rank whose unit may use the same resource. Near ones are likelier. */
  private rivalOf(rank: number): number {
    const { order, masks } = this;
    const { random, clock } = this.workshop;
    const mask = masks[order[rank]];
    const reach = rank + Math.floor((order.length - rank) ** random.fraction());
    let k = reach;
    // One that uses nothing can still stand in the way of those that follow it.
    while (k < order.length && mask !== 0 && (masks[order[k]] & mask) === 0) k++;
    clock.ticks += (k - reach) >> 2;
    return k > rank && k < order.length ? k : NONE;
  }

  /** Gives a unit that has moved next to another that one's machine, or lets the decoder choose its modes afresh. */
  private join(moved: number, neighbour: number): void {
    const { project, random, decoder } = this.workshop;
    const { first, items } = this.units.members;
    if (project.budgets.length > 0 && random.below(2) === 0) return;
    for (let at = first[moved]; at < first[moved + 1]; at++) {
      const task = items[at];
      const modes = project.tasks[task];
      if (decoder.wishes[task] === NONE || modes.length === 1 || modes[this.current.modes[task]].isAbsent) continue;
      const other = items[first[neighbour]];
      const machine = this.isFine ? project.machineOf(project.tasks[other][this.current.modes[other]]) : NONE;
      let wish = NONE;
      for (let m = 0; m < modes.length && machine !== NONE; m++)
        if (project.machineOf(modes[m]) === machine && (wish === NONE || random.below(2) === 0)) wish = m;
      if (wish !== NONE || project.budgets.length === 0) this.wish(task, random.below(4) === 0 ? NONE : wish);
    }
  }

  /** Brings the units from rank `from` up to `to`, and those that must come before them, forward to a rank. */
  private pull(rank: number, from: number, to: number): void {
    const { order, marks } = this;
    const { first, items } = this.units.before;
    const mark = this.nextMark();
    for (let k = to - 1; k >= rank; k--) {
      const unit = order[k];
      if (k >= from) marks[unit] = mark;
      if (marks[unit] === mark) for (let at = first[unit]; at < first[unit + 1]; at++) marks[items[at]] = mark;
    }
    this.partition(rank, to, true);
  }

  /** Puts some units from a rank on, and those that must come after them, behind all others before the rank `to`. */
  private push(rank: number, count: number, to: number): void {
    const { order, marks } = this;
    const { first, items } = this.units.after;
    const mark = this.nextMark();
    for (let k = rank; k < to; k++) {
      const unit = order[k];
      if (k < rank + count) marks[unit] = mark;
      if (marks[unit] === mark) for (let at = first[unit]; at < first[unit + 1]; at++) marks[items[at]] = mark;
    }
    this.partition(rank, to, false);
  }

  private nextMark(): number {
    if (this.mark === 2 ** 30) this.mark = this.marks.fill(0)[0];
    return ++this.mark;
  }

  private partition(from: number, to: number, markedFirst: boolean): void {
    const { order, marks, mark, held } = this;
    let count = 0;
    let free = from;
    for (let k = from; k < to; k++) {
      if ((marks[order[k]] === mark) === markedFirst) order[free++] = order[k];
      else held[count++] = order[k];
    }
    for (let k = 0; k < count; k++) order[free++] = held[k];
  }
}

function isEarliness({ sign }: { readonly sign: number }): boolean {
  return sign < 0;
}
