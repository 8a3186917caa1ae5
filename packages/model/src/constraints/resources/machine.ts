import { type Literal, ONE, type Var } from '@tautline/core';
import { EdgeFinding, type Gaps, Separation, type Task, Tasks } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { adviseOf } from './advice';
import { bothWays, pairCount, postOneWay, reserveBooleans } from './pairs';

/** Posts guard -> of any two tasks that are present, one ends before the other starts, set-up included. */
export function postMachine(compiler: Compiler, tasks: readonly Task[], setup: Gaps | null, guard: Literal): void {
  const claims = tasks.map((task) => ({ ...task, demand: ONE }));
  adviseOf(compiler, { claims, capacity: ONE, isMachine: true, setup }, guard);
  if (reserveBooleans(compiler, pairCount(tasks.length))) {
    const firstBoolean = compiler.engine.varEnd;
    tasks.forEach((task, j) => {
      for (let i = 0; i < j; i++) postOneWay(compiler, bothWays(tasks[i], task, setup?.[i][j], setup?.[j][i]), guard);
    });
    putOrdersFirst(compiler, tasks, firstBoolean);
  } else compiler.post(new Separation([new Tasks(tasks)], setup), guard);
  if (tasks.length > 2) compiler.post(new EdgeFinding(new Tasks(tasks)), guard);
}

/**
 * Has search decide the Booleans from `firstBoolean` on before the times. Times can come last of all only with learning:
 * depth-first search would meet the same failure among them under every choice for the model's other helpers.
 */
function putOrdersFirst(compiler: Compiler, tasks: readonly Task[], firstBoolean: Var): void {
  const { engine, advice } = compiler;
  if (engine.learning) {
    for (const x of new Set(tasks.flatMap(({ start, end }) => [start.x, end.x]))) compiler.append(advice.deferred, x);
  } else for (let x = firstBoolean; x < engine.varEnd; x += 2) compiler.append(advice.decisive, x);
}
