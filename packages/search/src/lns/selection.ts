import type { Random, Var } from '@tautline/core';
import { forEachVariable, type Incidence, type Row } from '@tautline/flat';

/** The decisions that a neighbourhood frees. */
export class Selection {
  readonly decisions: Var[] = [];
  /** Every variable that has been met, the decisions among them. */
  readonly met: Var[] = [];
  ticks = 0;
  private readonly seen = new Set<Var>();

  /** `values` is the solution that it frees a part of. */
  constructor(
    readonly incidence: Incidence,
    readonly values: Float64Array,
    readonly size: number,
    readonly random: Random,
  ) {}

  get isFull(): boolean {
    return this.decisions.length >= this.size || this.ticks > 400 * this.size + 20_000;
  }

  has(x: Var): boolean {
    return this.seen.has(x & ~1);
  }

  /** Adds a decision, or the decisions that define a variable. */
  add(x: Var): void {
    const { seen, met } = this;
    const { isDecision, definitions } = this.incidence;
    const meet = (y: Var): void => {
      this.ticks += 4;
      if (seen.size < seen.add(y & ~1).size) met.push(y & ~1);
    };
    let next = met.length;
    for (meet(x); next < met.length && this.decisions.length < 2 * this.size; next++) {
      const row = definitions.rowOf(met[next]);
      if (isDecision[met[next] >> 1] === 1) this.decisions.push(met[next]);
      else if (row !== undefined) forEachVariable(row, meet);
    }
  }

  /** Adds a row's variables, or of a long row up to `most` that lie together. */
  addRow({ vars, guard }: Row, most = this.size): void {
    const first = vars.length > most ? this.random.below(vars.length) : 0;
    const end = this.decisions.length + most;
    for (let i = 0; i < vars.length && this.decisions.length < end; i++) this.add(vars[(first + i) % vars.length]);
    this.add(guard);
  }
}
