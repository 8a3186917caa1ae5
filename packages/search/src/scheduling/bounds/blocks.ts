// Tasks that lie at fixed distances from each other, as those of a job that may not wait, move as one block. Two blocks
// that share several machines may have to keep further apart than any one of those asks.
import { append, type Clock, type Steps, type Var } from '@tautline/core';
import type { View } from '@tautline/flat';
import { Rule } from './arcs';
import type { Network } from './network';
import type { Resource } from './resource';
import type { Task, Use } from './workload';

/** A block of more tasks than this is cut short, and a start with more arcs is not followed. */
const MOST_MEMBERS = 64;
const MOST_ARCS = 64;

/** By machine: the times for which a block is sure to hold it, from the block's root. */
type Block = Map<Resource, { readonly from: number; readonly to: number }[]>;

export class Blocks {
  /** By variable: the root of its block and its distance from that. */
  private readonly roots = new Map<Var, View>();
  private readonly blocks = new Map<Var, Block>();

  constructor(private readonly network: Network) {}

  *read(tasks: readonly Task[], clock: Clock): Steps {
    for (const task of tasks) {
      for (const { resource, start, length } of task.length === 1 ? task[0].uses : []) {
        if (resource.list.capacity > 1) continue;
        if (!this.roots.has(start.x)) clock.spend(this.explore(start.x));
        const { x, offset } = this.placeOf(start);
        const block: Block = this.blocks.get(x) ?? new Map();
        this.blocks.set(x, block);
        if (block.size < MOST_MEMBERS && (block.get(resource)?.length ?? 0) < 4)
          append(block, resource, { from: offset, to: offset + length });
      }
      if (clock.spend(40)) yield;
    }
  }

  /** How many machines the block of a use holds. */
  sizeOf({ start }: Use): number {
    return this.blocks.get(this.placeOf(start).x)?.size ?? 0;
  }

  /** The least time from the start of one use to that of another, if it is at least `least`. */
  distance(first: Use, second: Use, least: number): number {
    const [a, b] = [this.placeOf(first.start), this.placeOf(second.start)];
    const [early, late] = [this.blocks.get(a.x), this.blocks.get(b.x)];
    if (early === undefined || late === undefined || early === late) return least;
    let shift = least + a.offset - b.offset;
    for (let pass = 0, before = Number.NaN; pass < 4 && shift !== before; pass++) {
      before = shift;
      for (const [machine, spans] of early)
        for (const other of late.get(machine) ?? [])
          for (const { from, to } of spans)
            if (other.from + shift < to && from < other.to + shift) shift = to - other.from;
    }
    return shift - a.offset + b.offset;
  }

  private placeOf({ x, offset }: View): View {
    const root = this.roots.get(x);
    return root === undefined ? { x, offset } : { x: root.x, offset: root.offset + offset };
  }

  /** Follows the lags that hold both ways. Returns the ticks. */
  private explore(root: Var): number {
    const { roots, network } = this;
    const found = [root];
    let ticks = 0;
    roots.set(root, { x: root, offset: 0 });
    for (const x of found) {
      for (const { rule, to, gap } of network.from(x).slice(0, MOST_ARCS)) {
        if (rule !== Rule.Lag || roots.has(to) || found.length >= 2 * MOST_MEMBERS) continue;
        const back = network.from(to).slice(0, MOST_ARCS);
        ticks += 10 + back.length;
        if (!back.some((arc) => arc.rule === Rule.Lag && arc.to === x && arc.gap === 0 - gap)) continue;
        roots.set(to, { x: root, offset: (roots.get(x) as View).offset + gap });
        found.push(to);
      }
    }
    return ticks;
  }
}
