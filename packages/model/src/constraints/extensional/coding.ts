// A table's rows with their values numbered. That is done once for a solver, however many constraints, engines and
// fragments use them, and cutting the coded rows down to what some domains allow is one pass with no sorting.

import { type Clock, NONE } from '@tautline/core';
import { CodedRows, type Table } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import type { Pace, Steps } from '../../expressions/steps';
import { distinctInOrder } from '../linear/membership';

export type Rows = readonly (readonly number[])[];

/** Some of the rows and columns of a table, with the entry that each of their entries was. */
interface Selection {
  readonly rows: CodedRows;
  readonly sources: Int32Array;
}

/** What is asked of a row. Equal cuts select the same. */
interface Cut {
  /** By column: itself if it stays, NONE if it is fixed, or the earlier column that has its variable. */
  readonly leaders: readonly number[];
  /** By entry: whether its variable has that value. */
  readonly allowed: Uint8Array;
}

interface Coded {
  readonly rows: CodedRows;
  readonly values: Float64Array;
  latest?: Cut & Selection;
}

/** A smaller table is coded again rather than kept. */
const LEAST_CELLS_KEPT = 64;
/** The rows that are worked through between two looks at the clock have about so many cells. */
const CELLS_PER_STEP = 4096;

/** By a solver's clock, since what another solver has done must not change the ticks of this one. */
const codings = /* @__PURE__ */ new WeakMap<Clock, WeakMap<Rows, Coded>>();

/** The rows that the domains allow, sorted, over the variables that are not fixed, each of them once. */
export function* tableOf(compiler: Compiler, columns: readonly View[], all: Rows): Steps<Table> {
  const { engine } = compiler;
  const known = codings.get(engine.clock) ?? new WeakMap<Rows, Coded>();
  codings.set(engine.clock, known);
  const coded = known.get(all) ?? (yield* code(compiler, all, columns.length));
  if (all.length * columns.length >= LEAST_CELLS_KEPT) known.set(all, coded);

  const firstWith = new Map<number, number>();
  const leaders = columns.map(({ x }, column) => {
    if (!firstWith.has(x >> 1)) firstWith.set(x >> 1, column);
    return engine.isFixed(x) ? NONE : (firstWith.get(x >> 1) as number);
  });
  const { firstEntry } = coded.rows;
  const allowed = new Uint8Array(coded.values.length);
  const values = new Float64Array(allowed.length);
  for (let column = 0; column < columns.length; column++) {
    const { x, offset } = columns[column];
    const sign = leaders[column] === NONE || columns[leaders[column]].x === x ? 1 : -1;
    for (let entry = firstEntry[column]; entry < firstEntry[column + 1]; entry++) {
      allowed[entry] = Number(engine.has(x, coded.values[entry] - offset));
      values[entry] = sign * (coded.values[entry] - offset) + 0;
      if (compiler.spend(2)) yield;
    }
  }
  const vars = columns.filter((_, column) => leaders[column] === column).map(({ x }) => x);
  if (vars.length === columns.length && !allowed.includes(0)) return { vars, values, rows: coded.rows };

  const cut: Cut = { leaders, allowed };
  // Which rows agree on a repeated variable depends on the offsets too.
  const isPlain = leaders.every((leader, column) => leader === NONE || leader === column);
  const { latest } = coded;
  const { rows, sources } =
    isPlain && latest !== undefined && areSame(latest, cut) ? latest : yield* select(compiler, coded.rows, cut, values);
  if (isPlain) coded.latest = { leaders, allowed, rows, sources };
  const kept = new Float64Array(sources.length);
  for (let entry = 0; entry < kept.length; entry++) kept[entry] = values[sources[entry]];
  return { vars, values: kept, rows };
}

function areSame(a: Cut, b: Cut): boolean {
  return a.leaders.every((each, i) => each === b.leaders[i]) && a.allowed.every((each, i) => each === b.allowed[i]);
}

/** Calls `visit` for one stretch after another of `count` rows, each of which has `cells` cells and costs `ticks`. */
function* inStretches(
  pace: Pace,
  count: number,
  cells: number,
  ticks: number,
  visit: (from: number, to: number) => void,
): Steps {
  const length = Math.ceil(CELLS_PER_STEP / (cells + 1));
  for (let from = 0; from < count; from += length) {
    const to = Math.min(count, from + length);
    visit(from, to);
    if (pace.spend(10 + Math.ceil((to - from) * ticks))) yield;
  }
}

function* code(compiler: Compiler, all: Rows, width: number): Steps<Coded> {
  const firstEntry = new Int32Array(width + 1);
  const entries = new Int32Array(all.length * width);
  const values: number[] = [];
  for (let column = 0; column < width; column++) {
    const entryOf = new Map<number, number>();
    yield* inStretches(compiler, all.length, 1, 3, (from, to) => {
      for (let row = from; row < to; row++) entryOf.set(all[row][column], NONE);
    });
    const sorted = yield* distinctInOrder(compiler, [...entryOf.keys()]);
    yield* inStretches(compiler, sorted.length, 1, 3, (from, to) => {
      for (let i = from; i < to; i++) entryOf.set(sorted[i], values.push(sorted[i]) - 1);
    });
    yield* inStretches(compiler, all.length, 1, 3, (from, to) => {
      for (let row = from; row < to; row++) entries[row * width + column] = entryOf.get(all[row][column]) as number;
    });
    firstEntry[column + 1] = values.length;
  }
  const rows = yield* sortedDistinct(compiler, new CodedRows(all.length, firstEntry, entries));
  return { rows, values: new Float64Array(values) };
}

/** A radix sort, from the last column to the first. */
function* sortedDistinct(pace: Pace, { count, firstEntry, entries }: CodedRows): Steps<CodedRows> {
  const width = firstEntry.length - 1;
  const next = new Int32Array(firstEntry[width] + 1);
  yield* inStretches(pace, entries.length, 1, 0.25, (from, to) => {
    for (let cell = from; cell < to; cell++) next[entries[cell] + 1]++;
  });
  for (let entry = 1; entry < next.length; entry++) next[entry] += next[entry - 1];
  let order = new Int32Array(count).map((_, row) => row);
  let spare = new Int32Array(count);
  for (let column = width - 1; column >= 0; column--) {
    yield* inStretches(pace, count, 1, 1, (from, to) => {
      for (let i = from; i < to; i++) spare[next[entries[order[i] * width + column]]++ - column * count] = order[i];
    });
    [order, spare] = [spare, order];
  }
  const sorted = new Int32Array(entries.length);
  let distinct = 0;
  yield* inStretches(pace, count, width, 1 + width / 2, (from, to) => {
    for (let i = from; i < to; i++) {
      let isNew = distinct === 0;
      for (let column = 0, cell = distinct * width; column < width; column++, cell++) {
        sorted[cell] = entries[order[i] * width + column];
        isNew ||= sorted[cell] !== sorted[cell - width];
      }
      if (isNew) distinct++;
    }
  });
  return new CodedRows(distinct, firstEntry, distinct === count ? sorted : sorted.slice(0, distinct * width));
}

/** The columns that go are fixed or repeat another, so the rows that stay are still sorted and different. */
function* select(pace: Pace, all: CodedRows, { leaders, allowed }: Cut, values: Float64Array): Steps<Selection> {
  const { entries } = all;
  const width = leaders.length;
  const staying = leaders.filter((leader, column) => leader === column);
  const fitting: number[] = [];
  const entryOf = new Int32Array(allowed.length).fill(NONE);
  yield* inStretches(pace, all.count, width, 0.25 + width / 8, (from, to) => {
    for (let start = from * width, row = from; row < to; row++, start += width) {
      let column = 0;
      for (; column < width && allowed[entries[start + column]] === 1; column++) {
        const leader = leaders[column];
        const isRepeat = leader !== NONE && leader !== column;
        if (isRepeat && values[entries[start + column]] !== values[entries[start + leader]]) break;
      }
      if (column < width) continue;
      fitting.push(start);
      for (let i = 0; i < staying.length; i++) entryOf[entries[start + staying[i]]] = 0;
    }
  });
  const firstEntry = new Int32Array(staying.length + 1);
  const sources: number[] = [];
  staying.forEach((column, i) => {
    for (let entry = all.firstEntry[column]; entry < all.firstEntry[column + 1]; entry++) {
      if (entryOf[entry] !== NONE) entryOf[entry] = sources.push(entry) - 1;
    }
    firstEntry[i + 1] = sources.length;
  });
  const cells = new Int32Array(fitting.length * staying.length);
  yield* inStretches(pace, fitting.length, staying.length, 1 + staying.length / 2, (from, to) => {
    for (let row = from, cell = from * staying.length; row < to; row++) {
      for (let i = 0; i < staying.length; i++) cells[cell++] = entryOf[entries[fitting[row] + staying[i]]];
    }
  });
  return { rows: new CodedRows(fitting.length, firstEntry, cells), sources: new Int32Array(sources) };
}
