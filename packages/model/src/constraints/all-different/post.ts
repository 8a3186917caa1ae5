import { Domain, type Literal, type Range } from '@tautline/core';
import { HallIntervals, HallSets, SHORT_MATCHING, Throttled, ValueElimination } from '@tautline/propagators';
import type { Compiler, Views } from '../../compile/compiler';

/** No constraint makes more "x = v" literals than this for the sake of learning alone. */
export const MOST_VALUE_LITERALS = 1 << 16;

/** The literal "entry = value" of each entry; FALSE where it lacks the value. */
export function valueLiterals({ engine }: Compiler, { vars, offsets }: Views, value: number): Literal[] {
  return vars.map((x, i) => engine.equalsLiteral(x, value - offsets[i]));
}

/** All values that the entries can take. */
export function valuesOf({ engine }: Compiler, { vars, offsets }: Views): Domain {
  const ranges: Range[] = [];
  vars.forEach((x, i) => {
    for (const [min, max] of engine.domain(x).ranges()) ranges.push([min + offsets[i], max + offsets[i]]);
  });
  return Domain.ofRanges(ranges);
}

/** Whether a variable that is not fixed stands in more than one entry, with whatever sign and offset. */
export function repeatsVariable({ engine }: Compiler, { vars }: Views): boolean {
  const open = vars.filter((x) => !engine.isFixed(x)).map((x) => x >> 1);
  return new Set(open).size < open.length;
}

/** Posts guard -> all different, with the dearer propagators running as far as they pay. */
export function postDistinct(
  compiler: Compiler,
  entries: Views,
  exempt: ReadonlySet<number> | null,
  guard: Literal,
): void {
  const count = entries.vars.length;
  compiler.post(new ValueElimination(entries, exempt, guard));
  if (count < 3) return;
  if (exempt === null && count > 3) compiler.post(new Throttled(new HallIntervals(entries)), guard);
  postHallSets(compiler, entries, exempt, guard);
}

/** Adds matching to entries that something else keeps apart. It needs them to change independently. */
export function postHallSets(
  compiler: Compiler,
  entries: Views,
  exempt: ReadonlySet<number> | null,
  guard: Literal,
): void {
  if (entries.vars.length > SHORT_MATCHING || repeatsVariable(compiler, entries)) return;
  compiler.post(new Throttled(new HallSets(entries, exempt, 'domain')), guard);
}

/** For a permutation of `values`: the clauses that each is taken, which learning cannot cheaply find by itself. */
export function postEachTaken(compiler: Compiler, entries: Views, values: Domain, guard: Literal): void {
  if (!compiler.engine.learning || entries.vars.length * values.size > MOST_VALUE_LITERALS) return;
  for (const value of values) compiler.clause([guard ^ 1, ...valueLiterals(compiler, entries, value)]);
}
