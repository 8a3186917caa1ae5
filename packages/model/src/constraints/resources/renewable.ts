import { type Literal, MAX_VALUE, type Var } from '@tautline/core';
import { EdgeFinding, Overload, type Task, TimeTable } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { mapInSteps, type Steps, sortInSteps } from '../../expressions/steps';
import { tasksOf } from './intervals';
import { postMachine } from './machine';
import { bothWays, postOneWay, reserveBooleans } from './pairs';

/** A task that takes a part of a resource. */
export interface Load extends Task {
  readonly demand: Var;
}

/** Posts guard -> the loads fit the capacity together. Other constraints must see to it that each fits alone. */
export function* postRenewable(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): Steps {
  const { engine } = compiler;
  // The demands are read once, since they may rise during a pause.
  const lasting = loads
    .filter((load) => engine.min(load.duration) > 0)
    .map((load) => ({ load, least: engine.min(load.demand) }));
  const ranked = yield* sortInSteps(compiler, lasting, 3, (a, b) => b.least - a.least);
  const sorted = ranked.map(({ load }) => load);
  // Each load clashes with a run of those before it, and the runs get shorter.
  let reach = sorted.length;
  const clashes = ranked.map(({ least }, j) => {
    while (reach > 0 && ranked[reach - 1].least + least <= engine.max(capacity)) reach--;
    return Math.min(j, reach);
  });
  const clique = sorted.filter((_, j) => clashes[j] === j);
  if (clique.length === loads.length) {
    yield* postMachine(compiler, loads, null, guard);
    return;
  }
  yield* postTimeTable(compiler, loads, capacity, guard);
  yield* postOverload(compiler, loads, capacity, guard);
  if (clique.length > 2) yield* compiler.postLong(new EdgeFinding(yield* tasksOf(compiler, clique)), guard);
  if (engine.learning) yield* postClashingPairs(compiler, sorted, clashes, guard);
}

/** Posts time-tabling alone. */
export function* postTimeTable(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): Steps {
  yield* compiler.postLong(new TimeTable(yield* tasksOf(compiler, loads), demandsOf(loads), capacity), guard);
}

/** Posts overload checking, unless energies could be too large to be exact. */
function* postOverload(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): Steps {
  const { engine } = compiler;
  const [from, to] = spanOf(compiler, loads);
  if (engine.max(capacity) * (to - from) > MAX_VALUE) return;
  yield* compiler.postLong(new Overload(yield* tasksOf(compiler, loads), demandsOf(loads), capacity, from), guard);
}

/** The earliest start and the latest end of all. */
export function spanOf({ engine }: Compiler, tasks: readonly Task[]): [from: number, to: number] {
  return [
    tasks.reduce((from, { start }) => Math.min(from, engine.min(start.x) + start.offset), Infinity),
    tasks.reduce((to, { end }) => Math.max(to, engine.max(end.x) + end.offset), -Infinity),
  ];
}

/** Gives a precedence Boolean to each load j and each of the first `clashes[j]`, unless another resource has done so. */
function* postClashingPairs(
  compiler: Compiler,
  loads: readonly Load[],
  clashes: readonly number[],
  guard: Literal,
): Steps {
  const count = clashes.reduce((total, each) => total + each, 0);
  if (count === 0 || !reserveBooleans(compiler, count)) return;
  const posted = compiler.singleton(postClashingPairs, () => new Map<string, true>());
  const names = yield* mapInSteps(
    compiler,
    loads,
    30,
    ({ start, duration, present }) => `${start.x} ${start.offset} ${duration} ${present}`,
  );
  for (const [j, load] of loads.entries()) {
    for (let i = 0; i < clashes[j]; i++) {
      if (compiler.spend(60)) yield;
      const key = names[i] < names[j] ? `${names[i]} ${names[j]} ${guard}` : `${names[j]} ${names[i]} ${guard}`;
      if (posted.has(key)) continue;
      compiler.remember(posted, key, true);
      postOneWay(compiler, bothWays(loads[i], load), guard);
    }
  }
}

function demandsOf(loads: readonly Load[]): Int32Array {
  return new Int32Array(loads.map(({ demand }) => demand));
}
