// The rows that are no sums, which are worked out afresh after each change.
import { type Random, signed } from '@tautline/core';
import { type FunctionRow, type GlobalRow, Kind, type OpaqueRow } from '@tautline/flat';
import type { Measure } from './network';

/** Grades a list of operands, and tells `blame` the places of some that are at fault. */
export type Grade = (list: number[], blame?: (place: number) => void) => number;

/** A grade, and what it costs. */
export type Grading = readonly [grade: Grade, ticks: number];

/** An operator that carries its own grade, so that a bundle without the constraint drops it. */
export interface Graded {
  grading(row: GlobalRow): Grading | undefined;
}

/** A function's value, or a row's grade. One with none of its own is 0 or 1, by its plain meaning. */
function gradingOf(row: FunctionRow | GlobalRow | OpaqueRow): Grading {
  const { length } = row.vars;
  if (row.kind === Kind.Opaque) return [(list) => Number(!row.source.holds(list)), 100 + 10 * length];
  const { data } = row;
  if (row.kind === Kind.Function) {
    const { operator } = row;
    return [(list) => Number(operator.value(list, data)), operator.name === 'nValues' ? 4 * length : length / 2];
  }
  const { operator } = row;
  const own = (operator as Partial<Graded>).grading?.(row);
  return own ?? [(list) => Number(!operator.holds(list, data)), 10 + 3 * length];
}

/** A function's measure is its value, which takes all operands but the last. */
class RowMeasure implements Measure {
  readonly vars: number[];
  readonly ticks: number;
  readonly slope = 0;
  readonly crowding = 0;
  readonly isSequence: boolean;
  private readonly name: string;
  private readonly grade: Grade;
  private readonly operands: readonly number[];
  private readonly offsets: readonly number[];
  private readonly list: number[];
  private readonly suspected: number[] = [];
  private suspects = 0;

  constructor(row: FunctionRow | GlobalRow | OpaqueRow) {
    const [grade, ticks] = gradingOf(row);
    this.name = row.kind === Kind.Opaque ? '' : row.operator.name;
    this.grade = grade;
    this.operands = row.kind === Kind.Function ? row.vars.slice(0, -1) : row.vars;
    this.offsets = row.kind === Kind.Opaque ? row.vars.map(() => 0) : row.offsets;
    this.list = this.operands.map(() => 0);
    this.vars = this.operands.map((x) => x >> 1).filter((v) => v > 0);
    this.ticks = this.name === 'element' ? 2 : Math.ceil(3 + ticks + this.list.length / 3);
    this.isSequence = this.name === 'regular';
  }

  of(values: Float64Array): number {
    const { list } = this;
    if (this.name === 'element') {
      const index = this.at(values, 0);
      return index >= 0 && index < list.length - 1 ? this.at(values, index + 1) : Number.NaN;
    }
    for (let i = 0; i < list.length; i++) list[i] = this.at(values, i);
    return this.grade(list);
  }

  blame(values: Float64Array, change: number, random: Random): number {
    const value = this.of(values);
    this.suspects = 0;
    if (this.name === 'element') {
      this.suspect(0);
      if (!Number.isNaN(value)) this.suspect(this.at(values, 0) + 1);
    } else if (change < 0) this.grade(this.list, this.suspect);
    return this.suspects > 0 ? this.suspected[random.below(this.suspects)] : (random.pick(this.vars) ?? 0);
  }

  private readonly suspect = (place: number): void => {
    if (this.operands[place] > 1) this.suspected[this.suspects++] = this.operands[place] >> 1;
  };

  private at(values: Float64Array, i: number): number {
    const x = this.operands[i];
    return signed(x, values[x >> 1]) + this.offsets[i];
  }
}

/** The greatest of some views, times `factor`. */
export class Maximum implements Measure {
  readonly vars: number[];
  readonly ticks: number;
  readonly slope: number;
  readonly isSequence = false;
  crowding = 0.5;

  constructor(
    readonly operands: readonly number[],
    readonly offsets: readonly number[],
    readonly factor: number,
  ) {
    this.vars = operands.map((x) => x >> 1).filter((v) => v > 0);
    this.ticks = 4 + (operands.length >> 1);
    const signs = new Set(operands.filter((x) => x > 1).map((x) => signed(x, factor)));
    this.slope = signs.size === 1 ? [...signs][0] : 0;
  }

  of(values: Float64Array): number {
    const { operands, offsets } = this;
    let most = -Infinity;
    let count = 0;
    for (let i = 0; i < operands.length; i++) {
      const value = (1 - 2 * (operands[i] & 1)) * values[operands[i] >> 1] + offsets[i];
      if (value >= most) count = value > most ? 1 : count + 1;
      if (value > most) most = value;
    }
    this.crowding = (Math.sqrt(count) - 1) / Math.sqrt(operands.length);
    return this.factor * most;
  }

  blame(values: Float64Array, change: number, random: Random): number {
    const { operands, offsets, factor } = this;
    const most = factor * this.of(values);
    let i = random.below(operands.length);
    while (change * factor < 0 && signed(operands[i], values[operands[i] >> 1]) + offsets[i] !== most) {
      i = (i + 1) % operands.length;
    }
    return operands[i] >> 1;
  }
}

export function measureOf(row: FunctionRow | GlobalRow | OpaqueRow): Measure {
  if (row.kind !== Kind.Function || !/^m(ax|in)$/.test(row.operator.name)) return new RowMeasure(row);
  const flip = Number(row.operator.name === 'min');
  const operands = row.vars.slice(0, -1).map((x) => x ^ flip);
  const offsets = row.offsets.map((offset) => signed(flip, offset));
  return new Maximum(operands, offsets, signed(flip, 1));
}
