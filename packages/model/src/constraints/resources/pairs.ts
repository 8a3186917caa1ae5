import { FALSE, type Literal, NONE, TRUE } from '@tautline/core';
import type { Task } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { postOrdered } from './intervals';

/** One way to keep two tasks apart. */
export interface Way {
  readonly first: Task;
  readonly second: Task;
  readonly gap: number;
}

/** For all the resources of a model: enough for one machine with 300 tasks, or for 40 with 50 each. */
export const MOST_BOOLEANS = 50_000;

/** Whether a resource may have this many more precedence Booleans. If so they are counted as made, for a `purpose`. */
export function reserveBooleans(compiler: Compiler, count: number, purpose: unknown = reserveBooleans): boolean {
  const totals = compiler.singleton(purpose, (): number[] => [0]);
  const total = totals[totals.length - 1] + count;
  if (total > MOST_BOOLEANS) return false;
  compiler.append(totals, total);
  return true;
}

export function pairCount(items: number): number {
  return (items * (items - 1)) / 2;
}

export function bothWays(a: Task, b: Task, gapAfterA = 0, gapAfterB = 0): Way[] {
  return [
    { first: a, second: b, gap: gapAfterA },
    { first: b, second: a, gap: gapAfterB },
  ];
}

function excess({ first: { end }, second: { start }, gap }: Way): number {
  return end.offset + gap - start.offset;
}

export function isOpen({ engine }: Compiler, way: Way): boolean {
  return engine.min(way.first.end.x) + excess(way) <= engine.max(way.second.start.x);
}

/** A literal that is true exactly when all of these are. */
export function allOf(compiler: Compiler, literals: readonly Literal[]): Literal {
  const { engine } = compiler;
  const open = [...new Set(literals)].filter((each) => !engine.isTrue(each));
  if (open.some((each) => engine.isFalse(each))) return FALSE;
  if (open.length < 2) return open[0] ?? TRUE;
  const all = engine.newBool();
  for (const each of open) compiler.clause([all ^ 1, each]);
  compiler.clause([all, ...open.map((each) => each ^ 1)]);
  return all;
}

/**
 * Posts that one of the ways is taken where the guard is true and both tasks are present, with a Boolean for each.
 * Returns those, by way: NONE for a way that is sure to be taken there, and FALSE for one that is not needed.
 */
export function postOneWay(compiler: Compiler, ways: readonly Way[], guard: Literal): Literal[] {
  const { engine } = compiler;
  compiler.spend(100);
  const conditions = [guard, ways[0].first.present, ways[0].second.present].filter((each) => !engine.isTrue(each));
  const isSure = (way: Way): boolean => engine.max(way.first.end.x) + excess(way) <= engine.min(way.second.start.x);
  if (conditions.some((each) => engine.isFalse(each))) return ways.map(() => FALSE);
  if (ways.some(isSure)) return ways.map((way) => (isSure(way) ? NONE : FALSE));
  const open = ways.filter((way) => isOpen(compiler, way));
  const literals: Literal[] = [];
  if (conditions.length === 0 && open.length === 1) literals.push(TRUE);
  else if (conditions.length === 0 && open.length === 2) {
    const order = engine.newBool();
    literals.push(order, order ^ 1);
  } else {
    for (const _ of open) literals.push(engine.newBool());
    // Where the pair does not matter its Booleans are false, and search need not decide them.
    for (const literal of literals) for (const condition of conditions) compiler.clause([literal ^ 1, condition]);
    compiler.clause([...conditions.map((condition) => condition ^ 1), ...literals]);
    for (let k = 1; k < open.length; k++) {
      if (areOpposed(compiler, open[k - 1], open[k])) compiler.clause([literals[k - 1] ^ 1, literals[k] ^ 1]);
    }
  }
  for (let k = 0; k < open.length; k++) {
    postOrdered(compiler, open[k].first.end, open[k].second.start, open[k].gap, literals[k]);
  }
  return ways.map((way) => literals[open.indexOf(way)] ?? FALSE);
}

function areOpposed({ engine }: Compiler, a: Way, b: Way): boolean {
  return a.first === b.second && engine.min(a.first.duration) + engine.min(b.first.duration) + a.gap + b.gap > 0;
}
