// Heads and tails: the bounds of all variables under the arcs of a network, by Bellman and Ford's algorithm.
import { type Clock, NONE, type Steps, type Var } from '@tautline/core';
import type { FlatModel, View } from '@tautline/flat';
import { Rule } from './arcs';
import type { Network } from './network';

/** Every step is sound, so propagation may stop after this many visits for each arc. */
const MOST_VISITS = 20;

export class Windows {
  /** The variables whose bounds the current trial has raised, some of them more than once. */
  readonly changed: Var[] = [];
  private readonly former: number[] = [];
  private readonly lb: Float64Array;
  private readonly queue: Var[] = [];
  private readonly isQueued: Uint8Array;
  private trial = { x: NONE as Var, max: 0, visits: 0, holds: true };

  constructor(
    flat: FlatModel,
    private readonly network: Network,
    private readonly clock: Clock,
  ) {
    this.lb = new Float64Array(flat.varEnd);
    this.isQueued = new Uint8Array(flat.varEnd);
    for (let x = 0; x < flat.varEnd; x++) {
      this.lb[x] = flat.min(x);
      // Arcs mostly lead to later variables, and so to the negations of earlier ones.
      this.enqueue((x & 1) === 0 ? x : flat.varEnd - x);
    }
    clock.spend(flat.varEnd);
  }

  min(x: Var): number {
    return this.lb[x];
  }

  max(x: Var): number {
    return 0 - this.lb[x ^ 1];
  }

  /** The least value of a time that is at or after each of these. */
  earliest(times: readonly View[]): number {
    let earliest = -Infinity;
    for (const { x, offset } of times) earliest = Math.max(earliest, this.lb[x] + offset);
    return earliest;
  }

  latest(times: readonly View[]): number {
    let latest = Infinity;
    for (const { x, offset } of times) latest = Math.min(latest, offset - this.lb[x ^ 1]);
    return latest;
  }

  /** Ends the trial, and takes x >= min as proved. False if no solution is left. */
  *settle(x: Var, min: number): Steps<boolean> {
    this.undo();
    const holds = this.raise(x, min) && (yield* this.propagate(Infinity));
    this.changed.length = this.former.length = 0;
    return holds;
  }

  /** Begins a trial of x <= max, in place of the last. If this fails, the bounds so far still follow from it. */
  *assume(x: Var, max: number, visits = Infinity): Steps<boolean> {
    const { trial } = this;
    if (trial.x === x && trial.max === max && trial.visits === visits) return trial.holds;
    this.undo();
    const holds = this.raise(x ^ 1, 0 - max) && (yield* this.propagate(visits));
    this.trial = { x, max, visits, holds };
    return holds;
  }

  undo(): void {
    const { changed, former, lb } = this;
    while (changed.length > 0) lb[changed.pop() as Var] = former.pop() as number;
    this.trial.x = NONE;
  }

  private *propagate(most: number): Steps<boolean> {
    const { queue, isQueued, lb, network, clock } = this;
    let visits = Math.min(most, MOST_VISITS * network.size);
    let holds = true;
    for (let next = 0; next < queue.length; next++) {
      const x = queue[next];
      isQueued[x] = 0;
      let ticks = 2;
      for (const arc of network.from(x)) {
        if (!holds || visits-- <= 0) break;
        holds = this.raise(arc.to, arc.reach(lb[x]));
        ticks += arc.rule === Rule.Lag ? 2 : 8 * (arc.ways?.length ?? 1);
      }
      if (clock.spend(ticks)) yield;
    }
    queue.length = 0;
    return holds;
  }

  private raise(x: Var, bound: number): boolean {
    const { lb } = this;
    if (bound <= lb[x]) return true;
    if (bound + lb[x ^ 1] > 0) return false;
    this.changed.push(x);
    this.former.push(lb[x]);
    lb[x] = bound;
    this.enqueue(x);
    return true;
  }

  private enqueue(x: Var): void {
    if (this.isQueued[x] === 1 || this.network.from(x).length === 0) return;
    this.isQueued[x] = 1;
    this.queue.push(x);
  }
}
