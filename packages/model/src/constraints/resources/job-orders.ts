// The Booleans for the order of jobs that `sameOrder` has made, so that its machines need none of their own.
import { type Literal, NONE } from '@tautline/core';
import type { Task } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';

/** Where a task stands in a `sameOrder` that must hold. */
export interface Place {
  readonly job: number;
  /** The same object for the tasks of one machine. `orders[b][a]` says that job a < b comes first. */
  readonly machine: { readonly orders: readonly (readonly Literal[])[] };
}

function keyOf({ start, duration }: Task): string {
  return `${start.x} ${start.offset} ${duration}`;
}

function placesOf(compiler: Compiler): Map<string, Place> {
  return compiler.singleton(placesOf, () => new Map<string, Place>());
}

/** Whether the order of two such tasks follows from their starts. */
export function isSolid({ engine }: Compiler, { present, duration }: Task): boolean {
  return engine.isTrue(present) && engine.min(duration) > 0;
}

export function notePlace(compiler: Compiler, task: Task, place: Place): void {
  const places = placesOf(compiler);
  if (isSolid(compiler, task) && !places.has(keyOf(task))) compiler.remember(places, keyOf(task), place);
}

export function placeOf(compiler: Compiler, task: Task): Place | undefined {
  return isSolid(compiler, task) ? placesOf(compiler).get(keyOf(task)) : undefined;
}

/** The literal under which the first task ends before the second starts, as it does the other way round, or NONE. */
export function knownOrder(first: Place | undefined, second: Place | undefined): Literal {
  if (first === undefined || first.machine !== second?.machine || first.job === second.job) return NONE;
  const { orders } = first.machine;
  return first.job < second.job ? orders[second.job][first.job] : orders[first.job][second.job] ^ 1;
}
