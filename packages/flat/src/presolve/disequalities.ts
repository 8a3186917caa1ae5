// A clique of disequalities x + a != y + b becomes an allDifferent, if its entries have so few values that counting
// them can prune. That is what refutes more pigeons than holes, which clauses cannot do in polynomial time.
import { append, Domain, MAX_VALUE, type Range, type Steps, TRUE, type Var } from '@tautline/core';
import type { FlatModel } from '../flat-model';
import { forItems } from '../passes';
import { callRow, type GlobalOperator, type GlobalRow, Kind, type View } from '../rows';
import type { Presolver } from './presolver';

const LEAST_ENTRIES = 4;
const MOST_VALUES_PER_ENTRY = 1.25;

/** x != y + offset, by the row at `place`. */
interface Edge extends View {
  readonly place: number;
}

function isCrowded(flat: FlatModel, entries: readonly View[]): boolean {
  const runs = entries.flatMap(({ x, offset }) =>
    flat
      .domain(x)
      .ranges()
      .map(([low, high]): Range => [low + offset, high + offset]),
  );
  if (runs.some(([low, high]) => low < -MAX_VALUE || high > MAX_VALUE)) return false;
  return Domain.ofRanges(runs).size <= MOST_VALUES_PER_ENTRY * entries.length;
}

export function* gatherDisequalities(presolver: Presolver, allDifferent: GlobalOperator, budget: number): Steps<void> {
  const { rows, flat, clock } = presolver;
  /** By x and y: the offsets for which x != y + offset. */
  const edges = new Map<Var, Map<Var, Edge[]>>();
  const link = (x: Var, edge: Edge): void => {
    const own = edges.get(x) ?? new Map<Var, Edge[]>();
    edges.set(x, own);
    append(own, edge.x, edge);
  };
  yield* forItems(clock, rows, (row, place) => {
    if (row.kind !== Kind.Linear || row.counterGuard !== TRUE || row.vars.length !== 2 || row.low !== row.high)
      return 0;
    const [first, second] = row.vars;
    if (((first ^ second) & 1) === 0 || row.weights[0] !== 1 || row.weights[1] !== 1) return 0;
    const [x, y] = (first & 1) === 0 ? [first, second ^ 1] : [second, first ^ 1];
    link(x, { x: y, offset: row.low, place });
    link(y, { x, offset: 0 - row.low, place });
    return 40;
  });
  const between = (a: View, b: View): Edge | undefined =>
    edges
      .get(a.x)
      ?.get(b.x)
      ?.find(({ offset }) => offset === b.offset - a.offset);

  const isTried = new Set<number>();
  let spent = 0;
  for (const [x, own] of edges) {
    const neighbours = [...own.values()].flat();
    for (const seed of neighbours) {
      if (isTried.has(seed.place) || neighbours.length < LEAST_ENTRIES - 1) continue;
      const clique: View[] = [{ x, offset: 0 }, seed];
      let candidates = neighbours.filter((edge) => between(seed, edge) !== undefined);
      let ticks = 4 * neighbours.length;
      while (candidates.length > 0) {
        // An edge that no clique has yet leads to a new one, where the first at hand would find an old one again.
        const isNew = (edge: Edge): boolean => !isTried.has((between(clique[clique.length - 1], edge) as Edge).place);
        const chosen = candidates.find(isNew) ?? candidates[0];
        clique.push(chosen);
        candidates = candidates.filter((edge) => between(chosen, edge) !== undefined);
        ticks += 8 * (candidates.length + clique.length);
        if (clock.spend(8 * candidates.length)) yield;
      }
      const isWorthIt = clique.length >= LEAST_ENTRIES && isCrowded(flat, clique);
      if (isWorthIt) {
        presolver.add(callRow<GlobalRow>(Kind.Global, allDifferent, [], clique, rows[seed.place]?.origin ?? 0));
        presolver.count('allDifferents');
      }
      for (let i = 1; i < clique.length; i++) {
        for (let j = 0; j < i; j++) {
          const { place } = between(clique[i], clique[j]) as Edge;
          isTried.add(place);
          if (isWorthIt) rows[place] = null;
        }
        if (clock.spend(8 * i + (i === 1 ? 4 * neighbours.length : 0))) yield;
      }
      spent += ticks;
      if (spent > budget) return;
    }
  }
}
