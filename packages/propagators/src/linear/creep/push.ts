// A push is an inequality between lower bounds, in which x and -x count as two unknowns. The fixpoint of propagation
// obeys it, and so does every solution, so what follows from pushes is true and leaves the fixpoint as it is.
import { bigFloorDiv, type Engine, type Facts, type Literal, type Store, TRUE, type Var } from '@tautline/core';
import type { Terms } from '../terms';

/** Positive multiples of lower bounds, plus a constant. */
export interface Affine<Integer = number | bigint> {
  readonly vars: readonly Var[];
  readonly weights: readonly Integer[];
  readonly constant: Integer;
}

/** `weight` times a lower bound is at least this sum. With a weight of 0 it is a contradiction. */
export interface Row extends Affine<bigint> {
  readonly weight: bigint;
}

/** Says that `weight` times the lower bound of a variable is at least the least of the cases. */
export interface Push<Integer = number | bigint> {
  readonly weight: Integer;
  readonly cases: readonly Affine<Integer>[];
  /** States the facts, true now, under which it holds. */
  explain?(why: Facts): void;
}

/** A propagator that can say by which push it raised the lower bound of x, given that pruning's hint. */
export interface Pusher {
  pushOf(store: Store, x: Var, hint: number): Push | undefined;
}

export function plus(x: Var, constant: number): Affine {
  return { vars: [x], weights: [1], constant };
}

/** The push of guard -> terms <= limit on one term, with all terms negated if `sign` is 1. */
export function pushOfSum(terms: Terms, sign: number, term: number, limit: number, guard: Literal): Push | undefined {
  if (term === terms.vars.length) return undefined;
  const isOther = (_: number, i: number): boolean => i !== term;
  const vars = terms.vars.filter(isOther).map((x) => x ^ sign);
  return {
    weight: terms.weights[term],
    cases: [{ vars, weights: terms.weights.filter(isOther), constant: 0 - limit }],
    explain: (why) => why.holds(guard),
  };
}

/** The push behind a trail entry, if its cause can name one. */
export function pushAt(engine: Engine, entry: number): Required<Push<bigint>> | undefined {
  const cause = engine.entryCause[entry];
  const hint = engine.entryDetail[entry];
  if (cause < 0 || (cause & 3) !== 0 || hint < 0) return undefined;
  const id = cause >> 2;
  const push = (engine.propagators[id] as Partial<Pusher>).pushOf?.(engine, engine.entryVar[entry], hint);
  if (push === undefined) return undefined;
  return {
    weight: BigInt(push.weight),
    cases: push.cases.map(({ vars, weights, constant }) => {
      engine.ticks += 30 + 8 * vars.length;
      return { vars, weights: weights.map(BigInt), constant: BigInt(constant) };
    }),
    explain(why) {
      if (engine.guards[id] !== TRUE) why.holds(engine.guards[id]);
      push.explain?.(why);
      why.restsOn(engine.frameOf(id));
    },
  };
}

export function evaluate({ vars, weights, constant }: Affine<bigint>, read: (x: Var) => number | bigint): bigint {
  return vars.reduce((total, x, i) => total + weights[i] * BigInt(read(x)), constant);
}

/** The bound that a row gives; Infinity for a contradiction. One too large to be exact is beyond every domain. */
export function leastOf(row: Row, read: (x: Var) => number): number {
  return row.weight === 0n ? Infinity : 0 - Number(bigFloorDiv(-evaluate(row, read), row.weight));
}

/** States lower bounds under which a row gives at least `bound`. What it has to spare weakens the latest bounds first. */
export function explainRow(why: Facts, store: Store, row: Row, bound: number): void {
  const { vars, weights } = row;
  let surplus = evaluate(row, (x) => why.min(x)) - row.weight * BigInt(bound - 1) - 1n;
  const entries = vars.map((x) => store.entryOf(x, why.min(x)));
  for (const i of [...vars.keys()].sort((a, b) => entries[b] - entries[a])) {
    const min = why.min(vars[i]);
    const room = min - why.freeMin(vars[i]);
    const drop = Math.min(room, Number(surplus / weights[i]));
    surplus -= weights[i] * BigInt(drop);
    if (drop < room) why.atLeast(vars[i], min - drop);
  }
  why.charge(20 * vars.length);
}
