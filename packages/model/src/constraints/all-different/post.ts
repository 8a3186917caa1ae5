import { Domain, type Literal, type Range } from '@tautline/core';
import { HallIntervals, HallSets, SHORT_MATCHING, Throttled, ValueElimination } from '@tautline/propagators';
import type { Compiler, Views } from '../../compile/compiler';
import { mapInSteps, type Steps } from '../../expressions/steps';

/** No constraint makes more "x = v" literals than this for the sake of learning alone. */
export const MOST_VALUE_LITERALS = 1 << 16;
const MOST_UNTHROTTLED = 256;
/** Under learning each value removed gets a literal for good. An entry with more than its share is pruned by bounds. */
const MOST_REMOVALS = 1 << 21;
const RANGES_PER_MERGE = 2048;

/** The literal "entry = value" of each entry; FALSE where it lacks the value. */
export function valueLiterals(compiler: Compiler, { vars, offsets }: Views, value: number): Steps<Literal[]> {
  return mapInSteps(compiler, vars, 0, (x, i) => compiler.equalsLiteral(x, value - offsets[i]));
}

/** All values that the entries can take. */
export function* valuesOf(compiler: Compiler, { vars, offsets }: Views): Steps<Domain> {
  const { engine } = compiler;
  let ranges: Range[] = [];
  let merged = 0;
  for (let i = 0; i < vars.length; i++) {
    const x = vars[i];
    const hasHoles = engine.size(x) <= engine.max(x) - engine.min(x);
    const own: Range[] = hasHoles ? engine.domain(x).ranges() : [[engine.min(x), engine.max(x)]];
    for (const [min, max] of own) {
      const last = ranges.at(-1);
      const run: Range = [min + offsets[i], max + offsets[i]];
      if (last === undefined || run[0] < last[0] || run[1] > last[1]) ranges.push(run);
    }
    if (ranges.length > 2 * merged + RANGES_PER_MERGE) {
      ranges = Domain.ofRanges(ranges).ranges();
      merged = ranges.length;
    }
    if (compiler.spend(30 + 60 * own.length)) yield;
  }
  return Domain.ofRanges(ranges);
}

/** Whether a variable that is not fixed stands in more than one entry, with whatever sign and offset. */
export function repeatsVariable({ engine }: Compiler, { vars }: Views): boolean {
  const open = vars.filter((x) => !engine.isFixed(x)).map((x) => x >> 1);
  return new Set(open).size < open.length;
}

/** Posts guard -> all different. The caller vouches that the entries then lie among `values`. */
export function* postDistinct(compiler: Compiler, entries: Views, values: Domain, guard: Literal): Steps {
  const count = entries.vars.length;
  const { engine } = compiler;
  const { learning } = engine;
  const isWide = yield* mapInSteps(
    compiler,
    entries.vars,
    20,
    (x) => learning && Math.min(engine.size(x), values.size) * count > MOST_REMOVALS,
  );
  const hasWide = isWide.includes(true);
  if (values.size < count) compiler.clause([guard ^ 1]);
  yield* compiler.postLong(new ValueElimination(entries, null, guard, hasWide ? isWide : null));
  // That a permutation takes each value is more than learning can cheaply find by itself.
  const takesEach = learning && values.size === count && count * count <= MOST_VALUE_LITERALS;
  if (takesEach)
    for (const value of values) compiler.clause([guard ^ 1, ...(yield* valueLiterals(compiler, entries, value))]);
  // Under learning, intervals make good clauses and cost little beside them, unless those on values do their work.
  const alwaysPays = learning && !takesEach && count > 3 && count <= MOST_UNTHROTTLED;
  if (hasWide || alwaysPays) yield* compiler.postLong(new HallIntervals(entries), guard);
  else if (count > 3) yield* compiler.postLong(new Throttled(new HallIntervals(entries)), guard);
  postHallSets(compiler, entries, null, guard);
}

/** Adds matching to entries that something else keeps apart. It needs them to change independently. */
export function postHallSets(
  compiler: Compiler,
  entries: Views,
  exempt: ReadonlySet<number> | null,
  guard: Literal,
): void {
  const count = entries.vars.length;
  if (count < 3 || count > SHORT_MATCHING || repeatsVariable(compiler, entries)) return;
  compiler.post(new Throttled(new HallSets(entries, exempt, 'domain')), guard);
}
