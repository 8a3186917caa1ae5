// The paper's definitions, by brute force. A domain here is a plain array of arrays of values, and a constraint a
// plain function, so nothing is shared with the code under test.

type Sets = number[][];
type Holds = (values: number[]) => boolean;

export const between = (low: number, high: number) =>
  Array.from({ length: Math.max(0, high - low + 1) }, (_, i) => low + i);
const ends = (values: number[]) => [Math.min(...values), Math.max(...values)];
export const range = (D: Sets) => D.map((values) => between(Math.min(...values), Math.max(...values)));

export function tuples(D: Sets): number[][] {
  return D.reduce<number[][]>((heads, values) => heads.flatMap((head) => values.map((v) => [...head, v])), [[]]);
}

function meet(D: Sets, other: Sets | null): Sets | null {
  const met = other && D.map((values, i) => values.filter((value) => other[i].includes(value)));
  return met?.every((values) => values.length > 0) ? met : null;
}

export function dom(holds: Holds, D: Sets): Sets | null {
  const solutions = tuples(D).filter(holds);
  if (solutions.length === 0) return null;
  return D.map((values, i) => values.filter((value) => solutions.some((solution) => solution[i] === value)));
}

export function dbnd(holds: Holds, D: Sets): Sets | null {
  const projected = dom(holds, D);
  return meet(D, projected && range(projected));
}

export function zbnd(holds: Holds, D: Sets): Sets | null {
  const projected = dom(holds, range(D));
  return meet(D, projected && range(projected));
}

/** A comparison of a continuous function with 0. */
export interface RealConstraint {
  f(values: number[]): number;
  relation: 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';
}

/**
 * Whether a real solution lies between the bounds of D. The tests' functions take their extremes at integer points,
 * and being continuous they take every value in between.
 */
function hasRealSolution({ f, relation }: RealConstraint, D: Sets): boolean {
  const [least, most] = ends(tuples(range(D)).map(f));
  return {
    eq: least <= 0 && most >= 0,
    ne: least !== 0 || most !== 0,
    lt: least <= -1,
    le: least <= 0,
    gt: most >= 1,
    ge: most >= 0,
  }[relation];
}

/** An integer is in integral(rdom) if there are real solutions both at or below it and at or above it. */
export function rbnd(c: RealConstraint, D: Sets): Sets | null {
  const inside = (i: number, value: number) => ends(D[i]).every((end) => hasRealSolution(c, D.with(i, [end, value])));
  return meet(
    D,
    D.map((values, i) => values.filter((value) => inside(i, value))),
  );
}

/** Definitions 1 to 4. */
export function isConsistent(c: RealConstraint & { holds: Holds }, D: Sets, level: string): boolean {
  const others = level === 'boundsZ' ? range(D) : D;
  const isSupported = (i: number, value: number) =>
    level === 'boundsR' ? hasRealSolution(c, D.with(i, [value])) : tuples(others.with(i, [value])).some(c.holds);
  return D.every((values, i) => (level === 'domain' ? values : ends(values)).every((value) => isSupported(i, value)));
}

/** The greatest consistent domain within D, as the union of all that are. Only for tiny domains. */
export function greatestConsistent(c: RealConstraint & { holds: Holds }, D: Sets, level: string): Sets | null {
  const subsets = D.map((values) =>
    between(1, 2 ** values.length - 1).map((mask) => values.filter((_, bit) => (mask >> bit) & 1)),
  );
  const consistent = tuples(subsets.map((each) => between(0, each.length - 1)))
    .map((choice) => choice.map((k, i) => subsets[i][k]))
    .filter((candidate) => isConsistent(c, candidate, level));
  return meet(
    D,
    D.map((_, i) => consistent.flatMap((candidate) => candidate[i])),
  );
}

export function fixpoint(f: (D: Sets) => Sets | null, start: Sets): Sets | null {
  const next = f(start);
  return next === null || next.flat().length === start.flat().length ? next : fixpoint(f, next);
}
