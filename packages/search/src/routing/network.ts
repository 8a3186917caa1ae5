// What the route moves know of a model. Matrices are by arc, `tail * size + head`; the arc from a node to itself stands
// for leaving the node out.
import type { Clock, Domain, Steps } from '@tautline/core';

/**
 * A quantity that builds up along a tour, such as time or load. It reaches a node with what it left the last one with
 * plus the arc's `transit`, which may be `close` at most, and leaves with `stay` more, or `ready` if that is greater.
 */
export interface Dimension {
  /** -Infinity where an arc carries nothing over, as is `stay` where a node does not. */
  readonly transit: Float64Array;
  readonly close: Float64Array;
  readonly stay: Float64Array;
  readonly ready: Float64Array;
  /** Whether it only passes a number on, such as that of a vehicle. */
  readonly isLabel: boolean;
  /** By node: the values that a label may have there, if they have holes. */
  readonly domains: readonly (Domain | undefined)[];
}

/** The value of a dimension on reaching or leaving a node, plus an offset. */
export interface Reading {
  readonly dimension: number;
  readonly node: number;
  readonly isLeaving: boolean;
  readonly offset: number;
}

/** A cost such as lateness or a makespan: `weight` times the greatest of `floor` and some readings. */
export interface Peak {
  readonly weight: number;
  readonly floor: number;
  readonly readings: readonly Reading[];
}

/** A gain for each unit by which a route can start later and yet end no later, as where working hours are paid for. */
export interface Delay {
  readonly dimension: number;
  readonly node: number;
  readonly weight: number;
  readonly most: number;
}

/** A node that comes before or after another, or shares its route, as a pick-up and its delivery do. */
export interface Tie {
  readonly node: number;
  readonly kind: 'before' | 'after' | 'together';
}

export interface Network {
  readonly size: number;
  /** The node that a tour is read from. It is never left out. */
  readonly root: number;
  /** It is `forbidden` for an arc that the model rules out, which is more than any tour without one costs. */
  readonly cost: Float64Array;
  readonly forbidden: number;
  /** What an arc is likely to cost, peaks included. */
  readonly guide: Float64Array;
  readonly dimensions: readonly Dimension[];
  readonly peaks: readonly Peak[];
  readonly delays: readonly Delay[];
  /** By node: whether every dimension starts anew there. */
  readonly isDepot: Uint8Array;
  /** By node. */
  readonly ties: readonly (readonly Tie[])[];
}

/** For each node, the `count` others that are nearest to it, nearest first. */
export function* nearestNodes(
  size: number,
  count: number,
  distance: (node: number, other: number) => number,
  clock: Clock,
): Steps<Int32Array[]> {
  const lists: Int32Array[] = [];
  const distances = new Float64Array(Math.min(count, size - 1));
  for (let node = 0; node < size; node++) {
    const list = new Int32Array(distances.length);
    distances.fill(Infinity);
    for (let step = 1; step < size; step++) {
      const other = (node + step) % size;
      const own = distance(node, other);
      let place = Math.min(step, list.length) - 1;
      if (own >= distances[place]) continue;
      for (; place > 0 && distances[place - 1] > own; place--) {
        distances[place] = distances[place - 1];
        list[place] = list[place - 1];
      }
      distances[place] = own;
      list[place] = other;
    }
    lists.push(list);
    if (clock.spend(2 * size + 20 * list.length)) yield;
  }
  return lists;
}
