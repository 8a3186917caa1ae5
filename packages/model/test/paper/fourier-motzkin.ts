// The real projection of linear constraints by Fourier and Motzkin's elimination, in exact integers.
// A constraint is { weights, relation, constant }, and a half-space { a, b, strict } says a x <= b, or a x < b.

const gcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));
const floor = (a, b) => a / b - (a % b < 0n ? 1n : 0n);

/** The ways in which a constraint can hold, each a list of half-spaces. */
function casesOf({ weights, relation, constant }) {
  const below = (gap, strict = false) => ({ a: weights.map(BigInt), b: BigInt(constant) - gap, strict });
  const above = (gap, strict = false) => ({ a: weights.map((w) => -BigInt(w)), b: -BigInt(constant) - gap, strict });
  if (relation === 'ne') return [[below(0n, true)], [above(0n, true)]];
  return [{ le: [below(0n)], lt: [below(1n)], ge: [above(0n)], gt: [above(1n)], eq: [below(0n), above(0n)] }[relation]];
}

function eliminate(spaces, j) {
  const kept = spaces.filter(({ a }) => a[j] === 0n);
  for (const p of spaces.filter(({ a }) => a[j] > 0n)) {
    for (const q of spaces.filter(({ a }) => a[j] < 0n)) {
      const mix = (ofP, ofQ) => ofQ * p.a[j] - ofP * q.a[j];
      const [a, b] = [p.a.map((each, i) => mix(each, q.a[i])), mix(p.b, q.b)];
      const factor = a.reduce(gcd, b) || 1n;
      kept.push({ a: a.map((each) => each / factor), b: b / factor, strict: p.strict || q.strict });
    }
  }
  return [...new Map(kept.map((space) => [Object.values(space).join(), space])).values()];
}

/** The integers that variable i takes in a real solution, as [min, max], or null. */
function integersOf(spaces, i, [min, max]) {
  let [low, high] = [BigInt(min), BigInt(max)];
  for (const { a, b, strict } of spaces[0].a.reduce((rest, _, j) => (j === i ? rest : eliminate(rest, j)), spaces)) {
    const limit = strict ? b - 1n : b;
    if (a[i] === 0n && limit < 0n) return null;
    if (a[i] > 0n && floor(limit, a[i]) < high) high = floor(limit, a[i]);
    if (a[i] < 0n && -floor(limit, -a[i]) > low) low = -floor(limit, -a[i]);
  }
  return low <= high ? [Number(low), Number(high)] : null;
}

/** For each variable of a box of [min, max]: the least and greatest integer with a real support. Null if one has none. */
export function project(constraints, box) {
  const bounds = box.flatMap(([min, max], i) => {
    const weights = box.map((_, j) => Number(i === j));
    return [
      { weights, relation: 'ge', constant: min },
      { weights, relation: 'le', constant: max },
    ];
  });
  const pieces = [...constraints, ...bounds].reduce(
    (lists, constraint) => lists.flatMap((list) => casesOf(constraint).map((spaces) => [...list, ...spaces])),
    [[]],
  );
  const ranges = box.map((range, i) => pieces.map((spaces) => integersOf(spaces, i, range)).filter(Boolean));
  if (ranges.some(({ length }) => length === 0)) return null;
  return ranges.map((parts) => [Math.min(...parts.flat()), Math.max(...parts.flat())]);
}
