import { type Clock, FALSE, type Literal, type Steps, TRUE, type Var } from '@tautline/core';
import { type Definitions, type FlatModel, forEachVariable, Kind, type Row, ticksOf } from '@tautline/flat';
import { Lists } from '../decoding/graph';

/** A clause with more literals than this is not read as the condition of a row. */
const MOST_CONDITIONS = 3;

/** Where all the literals are true, a row holds, or else its opposite does. */
export interface Case {
  readonly holds: boolean;
  readonly literals: readonly Literal[];
  /** The place of the clause that says so, if one does. */
  readonly clause?: number;
}

const ALWAYS: readonly Case[] = [{ holds: true, literals: [] }];

export function isCall(row: Row | undefined, name: string): row is Extract<Row, { offsets: number[] }> {
  return (row?.kind === Kind.Function || row?.kind === Kind.Global) && row.operator.name === name;
}

/** The flat model that a project is read from, with its rows by variable. */
export class Source {
  /** By row: whether the decoder keeps it. */
  readonly isKnown: Uint8Array;
  /** By variable, halved: the places of its rows, each once. A fixed variable has none. */
  lists!: Lists;

  private constructor(
    readonly flat: FlatModel,
    readonly definitions: Definitions,
    readonly clock: Clock,
  ) {
    this.isKnown = new Uint8Array(flat.rows.length);
  }

  static *of(flat: FlatModel, definitions: Definitions, clock: Clock): Steps<Source> {
    const source = new Source(flat, definitions, clock);
    const lastRow = new Int32Array(flat.varEnd >> 1).fill(-1);
    const variables: number[] = [];
    const places: number[] = [];
    let place = 0;
    const visit = (x: Var): void => {
      if (lastRow[x >> 1] === place || flat.isFixed(x)) return;
      lastRow[x >> 1] = place;
      variables.push(x >> 1);
      places.push(place);
    };
    for (; place < flat.rows.length; place++) {
      forEachVariable(flat.rows[place], visit);
      if (clock.spend(ticksOf(flat.rows[place]))) yield;
    }
    source.lists = new Lists(flat.varEnd >> 1, variables, places);
    return source;
  }

  /** Visits the rows of a variable. */
  forEachRow(x: Var, visit: (row: Row, place: number) => void): void {
    const { first, items } = this.lists;
    this.clock.ticks += 3 * (first[(x >> 1) + 1] - first[x >> 1]);
    for (let at = first[x >> 1]; at < first[(x >> 1) + 1]; at++) visit(this.flat.rows[items[at]], items[at]);
  }

  isTrue(literal: Literal): boolean {
    return this.flat.min(literal) > 0 - (literal & 1);
  }

  /** When a row binds: under its own guards, or under the short clauses that force those. */
  casesOf(row: Row): readonly Case[] {
    if (this.isTrue(row.guard)) return ALWAYS;
    const cases: Case[] = [];
    for (const holds of [true, false]) {
      const guard = holds ? row.guard : row.counterGuard;
      if (guard === FALSE || this.isTrue(guard ^ 1)) continue;
      cases.push({ holds, literals: this.isTrue(guard) ? [] : [guard] });
      // Any other literal may guard many rows, and its clauses say no more than it does.
      if (this.definitions.rowOf(guard) !== row) continue;
      this.forEachRow(guard, ({ kind, vars, guard: own }, clause) => {
        if (kind !== Kind.Clause || own !== TRUE || vars.length > MOST_CONDITIONS || !vars.includes(guard)) return;
        cases.push({ holds, literals: vars.filter((each) => each !== guard).map((each) => each ^ 1), clause });
      });
    }
    return cases;
  }
}
