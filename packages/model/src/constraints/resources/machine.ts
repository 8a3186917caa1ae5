import { type Literal, NONE, TRUE } from '@tautline/core';
import { EdgeFinding, type Gaps, Separation, type Task } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import type { Steps } from '../../expressions/steps';
import { postOrdered, tasksOf } from './intervals';
import { knownOrder, placeOf } from './job-orders';
import { bothWays, pairCount, postOneWay, reserveBooleans } from './pairs';

/** Posts guard -> of any two tasks that are present, one ends before the other starts, set-up included. */
export function* postMachine(compiler: Compiler, tasks: readonly Task[], setup: Gaps | null, guard: Literal): Steps {
  if (reserveBooleans(compiler, pairCount(tasks.length))) yield* postOrders(compiler, tasks, setup, guard);
  else yield* compiler.postLong(new Separation([yield* tasksOf(compiler, tasks)], setup), guard);
  if (tasks.length > 2) yield* compiler.postLong(new EdgeFinding(yield* tasksOf(compiler, tasks)), guard);
}

/**
 * Gives each pair Booleans for its order, which search decides before the times. Times can come last of all only with
 * learning: depth-first search would meet the same failure among them under every choice for the model's other helpers.
 * Returns them by first and second task, as `postOneWay` does.
 */
export function* postOrders(
  compiler: Compiler,
  tasks: readonly Task[],
  setup: Gaps | null,
  guard: Literal,
): Steps<Int32Array[]> {
  const { engine, advice } = compiler;
  const orders = tasks.map(() => new Int32Array(tasks.length));
  const places = tasks.map((task) => (guard === TRUE ? placeOf(compiler, task) : undefined));
  for (let j = 1; j < tasks.length; j++) {
    const firstBoolean = engine.varEnd;
    for (let i = 0; i < j; i++) {
      const ways = bothWays(tasks[i], tasks[j], setup?.[i][j], setup?.[j][i]);
      const known = knownOrder(places[i], places[j]);
      [orders[i][j], orders[j][i]] = known === NONE ? postOneWay(compiler, ways, guard) : [known, known ^ 1];
      for (const [k, { first, second, gap }] of known === NONE ? [] : ways.entries())
        if (gap > 0) postOrdered(compiler, first.end, second.start, gap, known ^ k);
    }
    if (!engine.learning) for (let x = firstBoolean; x < engine.varEnd; x += 2) compiler.append(advice.decisive, x);
    if (compiler.spend(0)) yield;
  }
  if (!engine.learning) return orders;
  for (const x of new Set(tasks.flatMap(({ start, end }) => [start.x, end.x]))) compiler.append(advice.deferred, x);
  return orders;
}
