import { type Literal, ONE } from '@tautline/core';
import { EdgeFinding, type Gaps, Separation, type Task, Tasks } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { adviseOf } from './advice';
import { bothWays, pairCount, postOneWay, reserveBooleans } from './pairs';

/** Posts guard -> of any two tasks that are present, one ends before the other starts, set-up included. */
export function postMachine(compiler: Compiler, tasks: readonly Task[], setup: Gaps | null, guard: Literal): void {
  const claims = tasks.map((task) => ({ ...task, demand: ONE }));
  adviseOf(compiler, { claims, capacity: ONE, isMachine: true, setup }, guard);
  if (reserveBooleans(compiler, pairCount(tasks.length))) {
    tasks.forEach((task, j) => {
      for (let i = 0; i < j; i++) postOneWay(compiler, bothWays(tasks[i], task, setup?.[i][j], setup?.[j][i]), guard);
      compiler.append(compiler.advice.deferred, task.start.x);
      if (task.end.x !== task.start.x) compiler.append(compiler.advice.deferred, task.end.x);
    });
  } else compiler.post(new Separation([new Tasks(tasks)], setup), guard);
  if (tasks.length > 2) compiler.post(new EdgeFinding(new Tasks(tasks)), guard);
}
