// Rule: the pushes that hold up the bounds on a cycle are added up, by exact elimination, until they speak of one bound
// alone. That bound leaps to where the cycle would converge, and a cycle that diverges fails. Where a push has several
// cases, as that of a maximum has, each choice among them is added up, and the least result counts.
// Explanation: what the pushes rest on, and the bounds that are left in the sums, weakened to the conclusion.
// Source: Gawlitza and Seidl, "Precise fixpoint computation through strategy iteration", 2007.
import { BY_DECISIONS, bigFloorDiv, bigGcd, type Engine, type Var } from '@tautline/core';
import type { Steps } from '../../generic/resumable';
import { evaluate, explainRow, leastOf, type Push, pushAt, type Row } from './push';

/** The push on a variable is chosen among this many of its latest moves. */
const CANDIDATES = 4;
/** Cycles are looked for behind at most this many of the latest trail entries. */
const MOST_ROOTS = 1 << 14;
/** A leap is made if it saves this many steps. */
const LEAST_STEPS = 8;

/** The variables that `inputsOf` reaches, each after its inputs. Those that an input leads back to go into `heads`. */
function* postOrder(roots: readonly Var[], inputsOf: (x: Var) => readonly Var[], heads?: Set<Var>): Steps<Var[]> {
  const order: Var[] = [];
  const isOpen = new Map<Var, boolean>();
  const pending = [...roots];
  for (let x = pending.pop(); x !== undefined; x = pending.pop()) {
    if (x < 0) {
      isOpen.set(~x, false);
      order.push(~x);
    } else if (isOpen.get(x)) heads?.add(x);
    else if (!isOpen.has(x)) {
      isOpen.set(x, true);
      pending.push(~x);
      for (const input of inputsOf(x)) pending.push(input);
      yield 12;
    }
  }
  return order;
}

export class CycleSums {
  private readonly pushes = new Map<Var, Required<Push<bigint>> | undefined>();

  /**
   * Only bounds that moved twice from the trail entry `since` on take part. Each is held up by its latest push, or with
   * `byLongest` by the one that moved it furthest, which looks past rounding. The work ends at `lastTick`.
   */
  constructor(
    private readonly engine: Engine,
    private readonly since: number,
    private readonly byLongest: boolean,
    private readonly lastTick: number,
  ) {}

  /** Returns false on failure. */
  *leap(): Steps<boolean> {
    const { engine } = this;
    const latest = Math.max(
      this.since,
      engine.top - Math.min(MOST_ROOTS, Math.floor((this.lastTick - engine.ticks) / 64)),
    );
    const roots = [...engine.entryVar.subarray(latest, engine.top)].filter((x) => x >= 0);
    const heads = new Set<Var>();
    const inputsOf = (x: Var): Var[] => this.pushOn(x)?.cases.flatMap(({ vars }) => vars) ?? [];
    for (const x of yield* postOrder(roots, inputsOf, heads)) {
      if (heads.has(x) && engine.ticks < this.lastTick && !(yield* this.leapAt(x))) return false;
    }
    return true;
  }

  private pushOn(x: Var): Required<Push<bigint>> | undefined {
    const { engine, pushes, since } = this;
    const { entryPrevious, entryNew, entryOld } = engine;
    if (pushes.has(x) || engine.ticks > this.lastTick) return pushes.get(x);
    const moves: number[] = [];
    for (let i = engine.lastEntry[x]; i >= since && moves.length < CANDIDATES; i = entryPrevious[i]) moves.push(i);
    if (this.byLongest) moves.sort((a, b) => entryNew[b] - entryOld[b] - (entryNew[a] - entryOld[a]));
    let push: Required<Push<bigint>> | undefined;
    if (moves.length > 1) for (const entry of moves) push ??= pushAt(engine, entry);
    pushes.set(x, push);
    return push;
  }

  private *leapAt(x: Var): Steps<boolean> {
    const { engine, pushes } = this;
    const least = engine.min(x) + LEAST_STEPS * (engine.min(x) - engine.entryOld[engine.lastEntry[x]]);
    const used = new Set<Required<Push<bigint>>>();
    const rows: Row[] = [];
    let bound = engine.max(x) + 1;
    // The case taken at each push that has several, in the order in which the walk meets them.
    const choices: number[] = [];
    for (;;) {
      const untried: boolean[] = [];
      const chosen = new Map<Var, Row>();
      const order = yield* postOrder([x], (y) => {
        const push = pushes.get(y);
        if (push === undefined) return [];
        const { weight, cases } = push;
        let choice = 0;
        if (cases.length > 1) {
          if (choices.length === untried.length) choices.push(0);
          choice = choices[untried.length];
          untried.push(choice + 1 < cases.length);
        }
        used.add(push);
        chosen.set(y, { weight, ...cases[choice] });
        return cases[choice].vars;
      });
      const row = yield* this.eliminate(order, chosen);
      if (row === undefined) return true;
      rows.push(row);
      bound = Math.min(
        bound,
        leastOf(row, (y) => engine.min(y)),
      );
      if (bound <= Math.min(least, engine.max(x))) return true;
      choices.length = untried.lastIndexOf(true) + 1;
      if (choices.length === 0) break;
      choices[choices.length - 1]++;
    }

    let reason = BY_DECISIONS;
    if (engine.affordsReason(rows.reduce((size, { vars }) => size + vars.length, used.size))) {
      const why = engine.because();
      for (const push of used) push.explain(why);
      for (const row of rows) explainRow(why, engine, row, bound);
      reason = why.done();
    }
    return rows.some(({ weight }) => weight > 0n) ? engine.setMin(x, bound, reason) : engine.fail(reason);
  }

  /** Gaussian elimination. Returns a contradiction, or else the row of the last variable if it has one. */
  private *eliminate(order: readonly Var[], chosen: ReadonlyMap<Var, Row>): Steps<Row | undefined> {
    const solved: Row[] = [];
    const rankOf = new Map<Var, number>();
    for (const [rank, x] of order.entries()) {
      const start = chosen.get(x);
      if (start === undefined) continue;
      let { weight, constant } = start;
      const terms = new Map<Var, bigint>();
      const add = ({ vars, weights }: Row, factor: bigint): void => {
        for (const [i, y] of vars.entries()) terms.set(y, (terms.get(y) ?? 0n) + factor * weights[i]);
      };
      add(start, 1n);
      for (;;) {
        const words = weight.toString(16).length >> 4;
        yield 40 + 4 * words * words + terms.size * (25 + words);
        if (this.engine.ticks > this.lastTick) return undefined;
        // A solved row has only later variables, so taking the earliest substitutes each at most once.
        let first = rank;
        for (const y of terms.keys()) first = Math.min(first, rankOf.get(y) ?? rank);
        if (first === rank) break;
        const row = solved[first];
        const factor = terms.get(order[first]) as bigint;
        terms.delete(order[first]);
        if (row.weight !== 1n) for (const [y, each] of terms) terms.set(y, each * row.weight);
        add(row, factor);
        weight *= row.weight;
        constant = constant * row.weight + factor * row.constant;
      }
      weight -= terms.get(x) ?? 0n;
      terms.delete(x);
      if (weight < 0n) terms.set(x, -weight);
      const row = inLowestTerms(weight > 0n ? weight : 0n, terms, constant);
      if (weight > 0n) {
        solved[rank] = row;
        rankOf.set(x, rank);
      } else if (evaluate(row, (y) => this.engine.min(y)) > 0n) return row;
    }
    return solved[order.length - 1];
  }
}

/** Bounds are integers, so the constant is rounded up. */
function inLowestTerms(weight: bigint, terms: ReadonlyMap<Var, bigint>, constant: bigint): Row {
  const weights = [...terms.values()];
  const factor = weights.reduce(bigGcd, weight) || 1n;
  return {
    weight: weight / factor,
    vars: [...terms.keys()],
    weights: weights.map((each) => each / factor),
    constant: -bigFloorDiv(-constant, factor),
  };
}
