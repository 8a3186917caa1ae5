import type { Engine, Literal, Random, Steps, Var } from '@tautline/core';
import {
  addBestCuts,
  type Cuts,
  cliqueCuts,
  fractionalLiterals,
  gomoryCuts,
  impliedBoundCuts,
  type Program,
  pathCuts,
  type Row,
  subtourCuts,
  type Tour,
  zeroHalfCuts,
} from '@tautline/propagators';
import { consequences } from '../probing';
import { settle } from '../settle';

/** A round adds cuts of this many terms, and more in a larger program. */
const LEAST_ROOM = 1500;
const ROOM_PER_COLUMN = 1;
/** What is kept of all probes together. */
const MOST_IMPLICATIONS = 1_000_000;

/** Looks for cuts that the simplex's point violates, and adds the best. */
export class Separator {
  private readonly implications = new Map<Literal, Map<Var, number>>();
  private kept = 0;

  constructor(
    private readonly engine: Engine,
    private readonly tours: readonly Tour[],
    private readonly random: Random,
  ) {}

  /** One round of every kind, at the base level. Each kind may take about `ticks`. Returns the number of cuts added. */
  *all(program: Program, ticks: number): Steps<number> {
    const { engine, random, implications } = this;
    // Subtours come first and alone, since other cuts of a point that has them are wasted.
    const subtours = yield* this.subtours(program);
    if (subtours > 0) return subtours;
    yield* this.probe(program, ticks);
    const kinds = [
      gomoryCuts(program, random),
      pathCuts(program, random),
      zeroHalfCuts(program, random),
      cliqueCuts(program, engine, implications),
      impliedBoundCuts(program, engine, implications),
    ];
    return yield* this.collect(program, kinds, ticks);
  }

  /** At any level. */
  *subtours(program: Program): Steps<number> {
    const kinds = this.tours.map((tour) => subtourCuts(program, this.engine, tour));
    return kinds.length === 0 ? 0 : yield* this.collect(program, kinds, Infinity);
  }

  private *collect(program: Program, kinds: readonly Cuts[], ticks: number): Steps<number> {
    const found: Row[] = [];
    for (const cuts of kinds) {
      let left = ticks;
      for (const cut of cuts) {
        if (cut !== undefined) found.push(cut);
        const spent = program.ticks + 10;
        program.ticks = 0;
        left -= spent;
        this.engine.ticks += spent;
        if (this.engine.isPastDeadline()) yield;
        if (left < 0) break;
      }
    }
    return addBestCuts(program, found, LEAST_ROOM + ROOM_PER_COLUMN * program.size);
  }

  private *probe(program: Program, ticks: number): Steps {
    const { engine, implications } = this;
    const end = engine.ticks + ticks;
    for (const literal of fractionalLiterals(program)) {
      if (engine.ticks > end || engine.infeasible || this.kept > MOST_IMPLICATIONS) return;
      if (engine.isFixed(literal) || implications.has(literal)) continue;
      const bounds = yield* consequences(engine, literal);
      if (bounds === null) {
        engine.setTrue(literal ^ 1);
        yield* settle(engine);
        continue;
      }
      for (const x of bounds.keys()) if (!program.columnOf.has(x & ~1)) bounds.delete(x);
      implications.set(literal, bounds);
      this.kept += bounds.size;
    }
  }
}
