import { type Literal, MAX_VALUE, type Var } from '@tautline/core';
import { EdgeFinding, Overload, type Task, Tasks, TimeTable } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { adviseOf } from './advice';
import { postMachine } from './machine';
import { bothWays, postOneWay, reserveBooleans } from './pairs';

/** A task that takes a part of a resource. */
export interface Load extends Task {
  readonly demand: Var;
}

/** Posts guard -> the loads fit the capacity together. Other constraints must see to it that each fits alone. */
export function postRenewable(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): void {
  const { engine } = compiler;
  const demandOf = (load: Load): number => engine.min(load.demand);
  const sorted = loads.filter((load) => engine.min(load.duration) > 0).sort((a, b) => demandOf(b) - demandOf(a));
  // Each load clashes with a run of those before it, and the runs get shorter.
  let reach = sorted.length;
  const clashes = sorted.map((load, j) => {
    while (reach > 0 && demandOf(sorted[reach - 1]) + demandOf(load) <= engine.max(capacity)) reach--;
    return Math.min(j, reach);
  });
  const clique = sorted.filter((_, j) => clashes[j] === j);
  if (clique.length === loads.length) {
    postMachine(compiler, loads, null, guard);
    return;
  }
  adviseOf(compiler, { claims: loads, capacity, isMachine: false, setup: null }, guard);
  postTimeTable(compiler, loads, capacity, guard);
  postOverload(compiler, loads, capacity, guard);
  if (clique.length > 2) compiler.post(new EdgeFinding(new Tasks(clique)), guard);
  if (engine.learning) postClashingPairs(compiler, sorted, clashes, guard);
}

/** Posts time-tabling alone. */
export function postTimeTable(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): void {
  compiler.post(new TimeTable(new Tasks(loads), demandsOf(loads), capacity), guard);
}

/** Posts overload checking, unless energies could be too large to be exact. */
function postOverload(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): void {
  const { engine } = compiler;
  const [from, to] = spanOf(compiler, loads);
  if (engine.max(capacity) * (to - from) > MAX_VALUE) return;
  compiler.post(new Overload(new Tasks(loads), demandsOf(loads), capacity, from), guard);
}

/** The earliest start and the latest end of all. */
export function spanOf({ engine }: Compiler, tasks: readonly Task[]): [from: number, to: number] {
  return [
    tasks.reduce((from, { start }) => Math.min(from, engine.min(start.x) + start.offset), Infinity),
    tasks.reduce((to, { end }) => Math.max(to, engine.max(end.x) + end.offset), -Infinity),
  ];
}

/** Gives a precedence Boolean to each load j and each of the first `clashes[j]`, unless another resource has done so. */
function postClashingPairs(
  compiler: Compiler,
  loads: readonly Load[],
  clashes: readonly number[],
  guard: Literal,
): void {
  const count = clashes.reduce((total, each) => total + each, 0);
  if (count === 0 || !reserveBooleans(compiler, count)) return;
  const posted = compiler.singleton(postClashingPairs, () => new Map<string, true>());
  const names = loads.map(({ start, duration, present }) => `${start.x} ${start.offset} ${duration} ${present}`);
  loads.forEach((load, j) => {
    for (let i = 0; i < clashes[j]; i++) {
      const key = names[i] < names[j] ? `${names[i]} ${names[j]} ${guard}` : `${names[j]} ${names[i]} ${guard}`;
      if (posted.has(key)) continue;
      compiler.remember(posted, key, true);
      postOneWay(compiler, bothWays(loads[i], load), guard);
    }
  });
}

function demandsOf(loads: readonly Load[]): Int32Array {
  return new Int32Array(loads.map(({ demand }) => demand));
}
