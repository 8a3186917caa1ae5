import { type Clock, type Engine, NONE, type Steps, signed, type Var } from '@tautline/core';
import { type Linearization, type Terms, type View, viewOfLiteral } from '@tautline/flat';
import type { Column, ProgramData, Tour } from '@tautline/propagators';

/** Up to this many rows start in the simplex, which then needs fewer pivots than if they entered round by round. */
const ROWS_PER_VARIABLE = 3;

interface Host {
  readonly engine: Engine;
  readonly objective: Var;
  variableFor(x: Var): View | undefined;
}

/** A linearization in the variables of an engine, which gains the literals that it lacks. */
export function* translate(lp: Linearization, model: Host, clock: Clock): Steps<ProgramData & { tours: Tour[] }> {
  const { engine, objective } = model;
  const { flat, space, meanings } = lp;
  const columns: { -readonly [Key in keyof Column]: Column[Key] }[] = [];
  const columnOf = new Map<Var, number>();
  const views = new Array<View | undefined>(space.varEnd >> 1).fill(undefined);
  /** An unsigned variable that the engine does not have gets a negative number. */
  const viewOf = (x: Var): View => {
    const meaning = meanings.get(x);
    const view = x < flat.varEnd || meaning !== undefined ? model.variableFor(meaning?.x ?? x) : undefined;
    if (view === undefined) return { x: -2 - x, offset: 0 };
    return meaning === undefined ? view : viewOfLiteral(engine.equalsLiteral(view.x, meaning.value - view.offset));
  };
  const cachedViewOf = (x: Var): View => (views[x >> 1] ??= viewOf(x & ~1));
  function* inColumns({ vars, weights }: Terms): Steps<{ terms: Map<number, number>; constant: number }> {
    const terms = new Map<number, number>();
    let constant = 0;
    for (let i = 0; i < vars.length; i++) {
      const each = vars[i];
      const { x, offset } = cachedViewOf(each);
      const weight = signed(each, weights[i]);
      let column = columnOf.get(x & ~1);
      if (column === undefined) {
        const plain = each & ~1;
        column = columns.push({ x: x < 0 ? NONE : x & ~1, min: space.min(plain), max: space.max(plain), cost: 0 }) - 1;
        columnOf.set(x & ~1, column);
      }
      constant += weight * offset;
      terms.set(column, (terms.get(column) ?? 0) + signed(x, weight));
      if (clock.spend(15)) yield;
    }
    return { terms, constant };
  }
  const costs = yield* inColumns(lp.objective);
  for (const [column, cost] of costs.terms) columns[column].cost = cost;
  const rows: ProgramData['rows'][number][] = [];
  const areFew = lp.rows.filter(({ isLoose }) => !isLoose).length <= ROWS_PER_VARIABLE * (space.varEnd >> 1);
  for (const row of lp.rows) {
    const { terms, constant } = yield* inColumns(row);
    for (const [column, weight] of terms) if (weight === 0) terms.delete(column);
    rows.push({
      columns: [...terms.keys()],
      coefficients: [...terms.values()],
      low: row.low - constant,
      high: row.high - constant,
      isActive: areFew && !row.isLoose,
    });
    if (clock.spend(30)) yield;
  }
  const tours = lp.tours.map((tour) =>
    tour.map((arcs) => arcs.map(({ value, literal }) => ({ value, literal: cachedViewOf(literal).x ^ (literal & 1) }))),
  );
  return { columns, rows, objective, constant: lp.objective.constant + costs.constant, tours };
}
