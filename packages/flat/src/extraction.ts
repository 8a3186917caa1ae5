import { FALSE, NONE, type Var } from '@tautline/core';
import { FlatModel } from './flat-model';
import { type Row, restated, type Terms } from './rows';

/** Copies a part of a flat model into a new one, which has only the variables that the part needs. */
export class Extraction {
  readonly flat = new FlatModel();
  /** By variable of the copy, halved: the variable that it stands for. */
  readonly sources: Var[] = [0];

  /** `copies` has NONE for each variable of the whole, halved. Extractions can share it by calling `close`. */
  constructor(
    private readonly whole: FlatModel,
    private readonly copies: Int32Array = new Int32Array(whole.varEnd >> 1).fill(NONE),
  ) {}

  variable(x: Var): Var {
    if (x <= FALSE) return x;
    const { whole, copies, flat } = this;
    if (copies[x >> 1] === NONE) {
      const plain = x & ~1;
      copies[x >> 1] = whole.hasHoles(x)
        ? flat.newVarOf(whole.domain(plain))
        : flat.newVar(whole.min(plain), whole.max(plain));
      this.sources.push(plain);
    }
    return copies[x >> 1] ^ (x & 1);
  }

  /** The copy of a variable, or NONE if none has been made. */
  copyOf(x: Var): Var {
    return this.copies[x >> 1] === NONE ? NONE : this.copies[x >> 1] ^ (x & 1);
  }

  terms({ vars, weights }: Terms): Terms {
    return { vars: this.variables(vars), weights };
  }

  /** Weights and offsets are shared, so a row that changes must get new lists of them. */
  add(row: Row): void {
    const copy = restated(row, this.variables(row.vars));
    copy.guard = this.variable(row.guard);
    copy.counterGuard = this.variable(row.counterGuard);
    copy.defines = row.defines === NONE ? NONE : this.copyOf(row.defines);
    this.flat.rows.push(copy);
  }

  close(): void {
    for (const x of this.sources) this.copies[x >> 1] = NONE;
  }

  private variables(vars: readonly Var[]): Var[] {
    const copies = vars.slice();
    for (let i = 0; i < vars.length; i++) copies[i] = this.variable(vars[i]);
    return copies;
  }
}
