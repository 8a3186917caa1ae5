import { type Literal, type Store, signed, type Var } from '@tautline/core';
import type { Program, Row } from '../program';
import { tightened } from './aggregate';

/** Writes a cut over the store's variables. One that has no column counts at its weaker bound. */
export class CutBuilder {
  private readonly terms = new Map<number, number>();
  private constant = 0;
  private reach = 0;

  constructor(
    private readonly program: Program,
    private readonly store: Store,
  ) {}

  /** At the simplex's point. */
  valueOf(x: Var): number {
    const column = this.program.columnOf.get(x & ~1);
    return column === undefined ? this.store.baseLb[x] : signed(x, this.program.point[column]);
  }

  valueOfLiteral(literal: Literal): number {
    return this.valueOf(literal) + (literal & 1);
  }

  /** Adds weight * (x + offset). */
  add(x: Var, weight: number, offset = 0): void {
    const { baseLb } = this.store;
    const column = this.program.columnOf.get(x & ~1);
    const bound = weight > 0 ? baseLb[x] : 0 - baseLb[x ^ 1];
    this.constant += weight * (offset + (column === undefined ? bound : 0));
    this.reach += Math.abs(weight) * (1 + Math.abs(offset) + Math.abs(bound));
    if (column !== undefined) this.terms.set(column, (this.terms.get(column) ?? 0) + signed(x, weight));
  }

  addLiteral(literal: Literal, weight: number): void {
    this.add(literal, weight, literal & 1);
  }

  /** Ends the cut, and starts a new one. */
  atMost(limit: number): Row | undefined {
    const terms = [...this.terms].filter(([, weight]) => weight !== 0);
    const isExact = this.reach + Math.abs(limit) <= 2 ** 52;
    const high = limit - this.constant;
    this.terms.clear();
    this.constant = this.reach = 0;
    return isExact
      ? tightened(
          this.program,
          terms.map(([column]) => column),
          terms.map(([, weight]) => weight),
          high,
        )
      : undefined;
  }
}
