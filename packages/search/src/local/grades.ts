// How far the constraints that are no sums are from holding: 0 exactly where they hold. Each hangs on its operator.
// Source: Van Hentenryck and Michel, Constraint-Based Local Search, 2005.
import type { Families, GlobalRow } from '@tautline/flat';
import type { Grade, Grading } from './measures';

interface Data {
  readonly rows: readonly (readonly number[])[];
  readonly forbidden: boolean;
  readonly strict: boolean;
  readonly setup: readonly (readonly number[])[] | null;
  readonly families?: Families;
}

/** The fewest operands that must change to give a row. */
export function gradeTable({ data }: GlobalRow): Grading | undefined {
  const { rows, forbidden } = data as Data;
  const grade: Grade = (list) => {
    let least = list.length + 1;
    for (let r = 0; r < rows.length && least > 0; r++) {
      const row = rows[r];
      let distance = 0;
      for (let i = 0; i < list.length && distance < least; i++) if (row[i] !== list[i]) distance++;
      if (distance < least) least = distance;
    }
    return least;
  };
  return forbidden ? undefined : [grade, rows.length];
}

/** The nodes that are neither left out nor on the tour through the first that is not. */
export function gradeTour({ operator, vars }: GlobalRow): Grading {
  const mayLeaveOut = operator.name !== 'circuit';
  const grade: Grade = (next) => {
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
  return [grade, vars.length / 2];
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

export function gradeMachine({ vars, data }: GlobalRow): Grading {
  const { strict, setup, families } = data as Data;
  const overlaps = pairsGrade(3, (list, a, b) => {
    if (list[a + 2] * list[b + 2] === 0 || (!strict && list[a + 1] * list[b + 1] === 0)) return 0;
    return a === b ? -list[a + 1] : overlap(list, a, b, 1, setup?.[a / 3][b / 3], setup?.[b / 3][a / 3]);
  });
  return [families === undefined ? overlaps : setupsGrade(families), vars.length ** 2 / 20];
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

export function gradeRectangles({ vars, data }: GlobalRow): Grading {
  const { strict } = data as Data;
  const grade = pairsGrade(4, (list, a, b) => {
    if (a === b) return -Math.min(list[a + 2], list[a + 3]);
    if (!strict && list[a + 2] * list[a + 3] * list[b + 2] * list[b + 3] === 0) return 0;
    return Math.min(overlap(list, a, b, 2), overlap(list, a + 1, b + 1, 2));
  });
  return [grade, vars.length ** 2 / 30];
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

export function gradeLoad({ vars }: GlobalRow): Grading {
  return [loadGrade, vars.length ** 2 / 40];
}
