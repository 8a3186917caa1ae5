import { type Facts, type Literal, type Setup, type Store, TRUE, type Var, Wake } from '@tautline/core';

/** The time `x + offset`. */
export interface Instant {
  readonly x: Var;
  readonly offset: number;
}

/** An interval that may be absent. Other constraints keep end = start + duration, and a present duration from 0 up. */
export interface Task {
  readonly start: Instant;
  readonly end: Instant;
  readonly duration: Var;
  readonly present: Literal;
}

/** Tasks in typed arrays. A rule written for earliest starts serves latest ends when it is given the mirror image. */
export class Tasks {
  readonly count: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly durations: Int32Array;
  readonly presences: Int32Array;
  readonly startOffsets: Float64Array;
  readonly endOffsets: Float64Array;

  constructor(private readonly list: readonly Task[]) {
    this.count = list.length;
    this.starts = new Int32Array(list.map(({ start }) => start.x));
    this.ends = new Int32Array(list.map(({ end }) => end.x));
    this.durations = new Int32Array(list.map(({ duration }) => duration));
    this.presences = new Int32Array(list.map(({ present }) => present));
    this.startOffsets = new Float64Array(list.map(({ start }) => start.offset));
    this.endOffsets = new Float64Array(list.map(({ end }) => end.offset));
  }

  /** The same tasks with time running backwards. */
  mirrored(): Tasks {
    const negated = ({ x, offset }: Instant): Instant => ({ x: x ^ 1, offset: 0 - offset });
    return new Tasks(
      this.list.map(({ start, end, duration, present }) => ({
        start: negated(end),
        end: negated(start),
        duration,
        present,
      })),
    );
  }

  variables(): Var[] {
    return this.list.flatMap(({ start, end, duration, present }) =>
      start.x === end.x ? [start.x, duration, present] : [start.x, end.x, duration, present],
    );
  }

  watch(setup: Setup, i: number, token?: number): void {
    setup.watch(this.starts[i], Wake.Bounds, token);
    if (this.ends[i] !== this.starts[i]) setup.watch(this.ends[i], Wake.Bounds, token);
    setup.watch(this.durations[i], Wake.Min, token);
    setup.watch(this.presences[i], Wake.Min, token);
  }

  earliestStart(store: Store, i: number): number {
    return store.lb[this.starts[i]] + this.startOffsets[i];
  }

  latestStart(store: Store, i: number): number {
    return this.startOffsets[i] - store.lb[this.starts[i] ^ 1];
  }

  earliestEnd(store: Store, i: number): number {
    return store.lb[this.ends[i]] + this.endOffsets[i];
  }

  latestEnd(store: Store, i: number): number {
    return this.endOffsets[i] - store.lb[this.ends[i] ^ 1];
  }

  /** Makes task i start at `time` or later. */
  delay(store: Store, i: number, time: number, reason: number): boolean {
    return store.setMin(this.starts[i], time - this.startOffsets[i], reason);
  }

  // Facts for reasons

  startsFrom(why: Facts, i: number, time: number): void {
    why.atLeast(this.starts[i], time - this.startOffsets[i]);
  }

  startsBy(why: Facts, i: number, time: number): void {
    why.atMost(this.starts[i], time - this.startOffsets[i]);
  }

  endsFrom(why: Facts, i: number, time: number): void {
    why.atLeast(this.ends[i], time - this.endOffsets[i]);
  }

  endsBy(why: Facts, i: number, time: number): void {
    why.atMost(this.ends[i], time - this.endOffsets[i]);
  }

  lasts(why: Facts, i: number, duration: number): void {
    if (this.starts[i] !== this.ends[i]) why.atLeast(this.durations[i], duration);
  }

  isThere(why: Facts, i: number): void {
    if (this.presences[i] !== TRUE) why.holds(this.presences[i]);
  }
}
