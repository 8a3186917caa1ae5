// A machine whose set-ups hold between direct successors. Any two tasks keep the least gap between their families, by
// whatever way round. That is all, unless a task in between can shorten a change-over.
import { FALSE, type Literal, MAX_VALUE, NONE } from '@tautline/core';
import type { Families } from '@tautline/flat';
import { type Changeovers, EdgeFinding, type Gaps, Setups, type Task } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { postOrdered, tasksOf } from './intervals';
import { postOrders } from './machine';
import { allOf, pairCount, reserveBooleans } from './pairs';

/** Past this many families, the least gaps are estimated. */
const MOST_FOR_PATHS = 128;
/** The Booleans that one machine may have for tasks that shorten a change-over. */
const MOST_SHORT_CUTS = 5000;

/** Two tasks whose gap is less than their set-up only if one of some others lies between them. */
interface ShortCut {
  readonly from: number;
  readonly to: number;
  readonly vias: readonly number[];
}

/** Posts guard -> the present tasks, which last at least 1, follow each other with their set-ups. */
export function* postSetups(compiler: Compiler, tasks: readonly Task[], families: Families, guard: Literal): Steps {
  const changeovers = yield* changeoversOf(compiler, tasks, families);
  const { of, least } = changeovers;
  let isPosted = false;
  if (reserveBooleans(compiler, pairCount(tasks.length))) {
    const gaps = yield* mapInSteps(compiler, of, of.length, (from) => of.map((to) => least[from][to]));
    isPosted = yield* postShortCuts(
      compiler,
      tasks,
      changeovers,
      yield* postOrders(compiler, tasks, gaps, guard),
      guard,
    );
  }
  if (!isPosted) yield* compiler.postLong(new Setups(yield* tasksOf(compiler, tasks), changeovers), guard);
  if (tasks.length < 3) return;
  const padded = yield* withLeastSetups(compiler, tasks, families);
  yield* compiler.postLong(new EdgeFinding(yield* tasksOf(compiler, padded)), guard);
}

function* changeoversOf(compiler: Compiler, tasks: readonly Task[], { of, times }: Families): Steps<Changeovers> {
  const work = tasks.map(({ duration }) => Math.max(1, compiler.engine.min(duration)));
  const shortest = times.map(() => Infinity);
  for (const [i, family] of of.entries()) shortest[family] = Math.min(shortest[family], work[i]);
  const longest = yield* mapInSteps(compiler, times, times.length, (row) => row.reduce((a, b) => Math.max(a, b)));
  const least = yield* (times.length > MOST_FOR_PATHS ? estimatedGaps : leastGaps)(compiler, times, shortest);
  return { of, work, direct: times, least, widest: longest.reduce((a, b) => Math.max(a, b)) };
}

/** By Floyd and Warshall's algorithm. */
function* leastGaps(compiler: Compiler, times: Gaps, work: readonly number[]): Steps<Gaps> {
  const least = times.map((row) => [...row]);
  for (const [via, onward] of least.entries()) {
    for (const row of least) {
      const reached = row[via] + work[via];
      for (let to = 0; to < row.length; to++) if (reached + onward[to] < row[to]) row[to] = reached + onward[to];
    }
    if (compiler.spend((times.length * times.length) >> 2)) yield;
  }
  return least;
}

/** A way round takes at least the shortest way out through another family, and the shortest way in from one. */
function* estimatedGaps(compiler: Compiler, times: Gaps, work: readonly number[]): Steps<Gaps> {
  const into = times.map(() => Infinity);
  const out = yield* mapInSteps(compiler, times, times.length, (row, from) => {
    let shortest = Infinity;
    for (let to = 0; to < row.length; to++) {
      if (to === from) continue;
      into[to] = Math.min(into[to], row[to]);
      shortest = Math.min(shortest, row[to] + work[to]);
    }
    return shortest;
  });
  return yield* mapInSteps(compiler, times, times.length, (row, from) =>
    row.map((time, to) => Math.min(time, out[from] + into[to])),
  );
}

/** Nothing, if they are too many. */
function* shortCutsOf(compiler: Compiler, { of, work, direct, least }: Changeovers): Steps<ShortCut[] | undefined> {
  const shortCuts: ShortCut[] = [];
  const all = [...of.keys()];
  let count = 0;
  for (const [from, a] of of.entries()) {
    for (const [to, b] of of.entries()) {
      if (from === to || direct[a][b] === least[a][b]) continue;
      const vias = all.filter(
        (k) => k !== from && k !== to && least[a][of[k]] + work[k] + least[of[k]][b] < direct[a][b],
      );
      shortCuts.push({ from, to, vias });
      count += 1 + vias.length;
      if (count > MOST_SHORT_CUTS) return undefined;
      if (compiler.spend(of.length)) yield;
    }
    if (compiler.spend(of.length)) yield;
  }
  return reserveBooleans(compiler, count, shortCutsOf) ? shortCuts : undefined;
}

/** States the whole set-ups by the order Booleans, if there is room, so that what is learned names no times. */
function* postShortCuts(
  compiler: Compiler,
  tasks: readonly Task[],
  changeovers: Changeovers,
  orders: readonly Int32Array[],
  guard: Literal,
): Steps<boolean> {
  const { of, direct } = changeovers;
  const shortCuts = yield* shortCutsOf(compiler, changeovers);
  const before = (i: number, j: number): Literal[] =>
    orders[i][j] === NONE ? [guard, tasks[i].present, tasks[j].present] : [orders[i][j]];
  for (const { from, to, vias } of shortCuts ?? []) {
    if (orders[from][to] === FALSE) continue;
    const between = vias.map((via) => allOf(compiler, [...before(from, via), ...before(via, to)]));
    const isWhole = allOf(compiler, [...before(from, to), ...between.map((literal) => literal ^ 1)]);
    postOrdered(compiler, tasks[from].end, tasks[to].start, direct[of[from]][of[to]], isWhole);
    if (compiler.spend(100 * (1 + vias.length))) yield;
  }
  return shortCuts !== undefined;
}

/** Tasks of fixed length, grown at both ends by what every set-up after and before them takes. They still lie apart. */
function* withLeastSetups(compiler: Compiler, tasks: readonly Task[], { of, times }: Families): Steps<Task[]> {
  const { engine } = compiler;
  const members = times.map(() => 0);
  for (const family of of) members[family]++;
  const before = times.map(() => Infinity);
  const after = yield* mapInSteps(compiler, times, 3 * times.length, (row, from) => {
    const next = members[from] === 0 ? [] : [...row.keys()].filter((to) => members[to] > Number(to === from));
    const least = next.reduce((shortest, to) => Math.min(shortest, row[to]), Infinity);
    for (const to of next) before[to] = Math.min(before[to], row[to] - least);
    return least;
  });
  return yield* mapInSteps(compiler, tasks, 10, (task, i): Task => {
    const { start, end, duration, present } = task;
    const length = before[of[i]] + engine.min(duration) + after[of[i]];
    const canGrow = start.x === end.x && engine.isFixed(duration) && engine.min(duration) > 0 && length <= MAX_VALUE;
    if (!canGrow) return task;
    return {
      start: { x: start.x, offset: start.offset - before[of[i]] },
      end: { x: end.x, offset: end.offset + after[of[i]] },
      duration: compiler.variable(length),
      present,
    };
  });
}
