// How far the constraints that are no sums are from holding: 0 exactly where they hold (Van Hentenryck and Michel,
// Constraint-Based Local Search, 2005). One with no grade of its own is 0 or 1, by its plain meaning.
import { type Random, signed } from '@tautline/core';
import { type Families, type FunctionRow, type GlobalRow, Kind, type OpaqueRow } from '@tautline/flat';
import { automatonGrade } from './automaton';
import type { Grade, Measure } from './network';

interface Data {
  readonly rows: readonly (readonly number[])[];
  readonly forbidden: boolean;
  readonly strict: boolean;
  readonly setup: readonly (readonly number[])[] | null;
  readonly families?: Families;
}

/** The fewest operands that must change to give a row. */
function tableGrade({ rows }: Data): Grade {
  return (list) => {
    let least = list.length + 1;
    for (let r = 0; r < rows.length && least > 0; r++) {
      const row = rows[r];
      let distance = 0;
      for (let i = 0; i < list.length && distance < least; i++) if (row[i] !== list[i]) distance++;
      if (distance < least) least = distance;
    }
    return least;
  };
}

/** The nodes that are neither left out nor on the tour through the first that is not. */
function tourGrade(mayLeaveOut: boolean): Grade {
  return (next) => {
    let first = 0;
    let count = 0;
    for (let node = next.length - 1; node >= 0; node--) {
      if (mayLeaveOut && next[node] === node) continue;
      first = node;
      count++;
    }
    for (let steps = 1, node = next[first]; steps <= count; steps++, node = next[node]) {
      if (node === first) return count - steps;
      if (!(node >= 0 && node < next.length)) break;
    }
    return count;
  };
}

/** Sums a fault over the pairs of records of so many operands, a record with itself too. */
function pairsGrade(size: number, faultOf: (list: number[], a: number, b: number) => number): Grade {
  return (list, blame) => {
    let total = 0;
    for (let a = 0; a < list.length; a += size) {
      for (let b = 0; b <= a; b += size) {
        const fault = faultOf(list, a, b);
        if (fault <= 0) continue;
        total += fault;
        for (let k = 0; k < 2 * size; k++) blame?.(k < size ? a + k : b + k - size);
      }
    }
    return total;
  };
}

/** How far one of two intervals must move to clear the other. Each is a start, with its length `gap` places on. */
function overlap(list: number[], a: number, b: number, gap: number, afterA = 0, afterB = 0): number {
  return Math.min(list[a] + list[a + gap] + afterA - list[b], list[b] + list[b + gap] + afterB - list[a]);
}

function machineGrade({ strict, setup }: Data): Grade {
  return pairsGrade(3, (list, a, b) => {
    if (list[a + 2] * list[b + 2] === 0 || (!strict && list[a + 1] * list[b + 1] === 0)) return 0;
    return a === b ? -list[a + 1] : overlap(list, a, b, 1, setup?.[a / 3][b / 3], setup?.[b / 3][a / 3]);
  });
}

/** How much too soon the successor of each task starts. */
function setupsGrade({ of, times }: Families): Grade {
  return (list, blame) => {
    let total = 0;
    for (let a = 0; a < list.length; a += 3) {
      if (list[a + 2] === 0) continue;
      let next = -1;
      for (let b = 0; b < list.length; b += 3) {
        const isLater = list[b] > list[a] || (list[b] === list[a] && b > a);
        if (isLater && list[b + 2] !== 0 && (next < 0 || list[b] < list[next])) next = b;
      }
      const early = next < 0 ? 0 : list[a] + list[a + 1] + times[of[a / 3]][of[next / 3]] - list[next];
      const fault = Math.max(0, early, 1 - list[a + 1]);
      for (let k = 0; fault > 0 && k < (early > 0 ? 6 : 3); k++) blame?.(k < 3 ? a + k : next + k - 3);
      total += fault;
    }
    return total;
  };
}

function rectanglesGrade({ strict }: Data): Grade {
  return pairsGrade(4, (list, a, b) => {
    if (a === b) return -Math.min(list[a + 2], list[a + 3]);
    if (!strict && list[a + 2] * list[a + 3] * list[b + 2] * list[b + 3] === 0) return 0;
    return Math.min(overlap(list, a, b, 2), overlap(list, a + 1, b + 1, 2));
  });
}

/** The overload at the start of each task. */
const loadGrade: Grade = (list, blame) => {
  const end = list.length - 1;
  let total = 0;
  for (let a = 0; a < end; a += 4) {
    let load = 0;
    for (let b = 0; b < end; b += 4) {
      if (list[b] <= list[a] && list[a] < list[b] + list[b + 1]) load += list[b + 2] * list[b + 3];
    }
    const fault = Math.max(0, load - list[end], -list[end], -list[a + 3] * Math.min(list[a + 1], list[a + 2]));
    for (let k = 0; fault > 0 && k < 5; k++) blame?.(k < 4 ? a + k : end);
    total += fault;
  }
  return total;
};

/** A row's grade, or a function's value, and what it costs. */
function gradeOf(row: FunctionRow | GlobalRow | OpaqueRow): [Grade, number] {
  const { length } = row.vars;
  if (row.kind === Kind.Opaque) return [(list) => Number(!row.source.holds(list)), 100 + 10 * length];
  const data = row.data as Data;
  if (row.kind === Kind.Function) {
    const { operator } = row;
    return [(list) => Number(operator.value(list, data)), operator.name === 'nValues' ? 4 * length : length / 2];
  }
  const { operator } = row;
  const { name } = operator;
  const automaton = name === 'regular' ? automatonGrade(row.data, length) : undefined;
  if (automaton !== undefined) return [automaton, length / 2];
  if (name === 'table' && !data.forbidden) return [tableGrade(data), data.rows.length];
  if (name.endsWith('circuit')) return [tourGrade(name !== 'circuit'), length / 2];
  if (name === 'disjunctive')
    return [data.families ? setupsGrade(data.families) : machineGrade(data), length ** 2 / 20];
  if (name === 'nonOverlapping') return [rectanglesGrade(data), length ** 2 / 30];
  if (name === 'cumulative') return [loadGrade, length ** 2 / 40];
  return [(list) => Number(!operator.holds(list, data)), 10 + 3 * length];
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
    const [grade, ticks] = gradeOf(row);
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
    private readonly operands: readonly number[],
    private readonly offsets: readonly number[],
    private readonly factor: number,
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
