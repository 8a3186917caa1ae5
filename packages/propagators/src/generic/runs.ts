import type { Steps } from './resumable';

/** A set of integers, as the first and last value of each run, ascending. It is a `Domain` with no limit or checks. */
export type Runs = readonly number[];

/** Adds a run that starts no lower than any in the set. */
function appendRun(runs: number[], first: number, last: number): void {
  const end = runs.length - 1;
  if (end < 0 || first > runs[end] + 1) runs.push(first, last);
  else if (last > runs[end]) runs[end] = last;
}

/** The union of `a` and of `b` moved by `shift`. */
function unite(a: Runs, b: Runs, shift: number): Runs {
  const union: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (j === b.length || (i < a.length && a[i] <= b[j] + shift)) appendRun(union, a[i++], a[i++]);
    else appendRun(union, b[j++] + shift, b[j++] + shift);
  }
  return union;
}

export function intersect(a: Runs, b: Runs): Runs {
  const common: number[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const first = Math.max(a[i], b[j]);
    const last = Math.min(a[i + 1], b[j + 1]);
    if (first <= last) common.push(first, last);
    if (a[i + 1] < b[j + 1]) i += 2;
    else j += 2;
  }
  return common;
}

/** All s + weight * v for s in `sums` and v in `values`, which is not empty. A run of values is covered by doubling. */
export function* addTerm(sums: Runs, weight: number, values: Runs): Steps<Runs> {
  // Parts of like length are merged first, as in merge sort, so that many runs do not cost their square.
  const parts: Runs[] = [];
  for (let i = 0; i < values.length; i += 2) {
    const count = values[i + 1] - values[i] + 1;
    let spread = sums;
    for (let covered = 1; covered < count; covered *= 2) {
      spread = unite(spread, spread, weight * Math.min(covered, count - covered));
      yield spread.length;
    }
    let part = unite([], spread, weight * values[i]);
    yield part.length;
    const isLast = i === values.length - 2;
    while (parts.length > 0 && (isLast || parts[parts.length - 1].length <= 2 * part.length)) {
      part = unite(parts.pop() as Runs, part, 0);
      yield part.length;
    }
    parts.push(part);
  }
  return parts[0];
}

/** The place of the first run that ends at or after `value`, or the length if none does. */
function firstReaching(runs: Runs, value: number): number {
  let low = 0;
  let high = runs.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runs[2 * middle + 1] < value) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

/**
 * Slides `moving` upwards over `still`, from `shift` on. If they meet there, the result is how much further they are
 * sure to (0 or more); if not, it is minus the distance until they do, which may be infinite.
 */
export function slide(moving: Runs, shift: number, still: Runs): number {
  let gap = Infinity;
  // The shorter list is walked and the longer one searched.
  if (moving.length <= still.length) {
    for (let i = 0; i < moving.length; i += 2) {
      const j = firstReaching(still, moving[i] + shift);
      if (j === still.length) break;
      gap = Math.min(gap, still[j] - moving[i + 1] - shift);
      if (gap <= 0) return still[j + 1] - moving[i] - shift;
    }
    return -gap;
  }
  for (let j = 0; j < still.length; j += 2) {
    let i = firstReaching(moving, still[j + 1] - shift);
    if (i === moving.length || moving[i] + shift > still[j + 1]) i -= 2;
    if (i < 0) continue;
    gap = Math.min(gap, still[j] - moving[i + 1] - shift);
    if (gap <= 0) return still[j + 1] - moving[i] - shift;
  }
  return -gap;
}
