// Finds the variables that one arc of a circuit decides, by following rows outward from each successor and predecessor.
import { type Clock, FALSE, NONE, ONE, type Steps, signed, TRUE, type Var } from '@tautline/core';
import {
  type FlatModel,
  type FunctionRow,
  forEachVariable,
  type GlobalRow,
  isEquation,
  isReified,
  Kind,
  type LinearRow,
  type Row,
  statementHolds,
  type View,
} from '@tautline/flat';
import { channelOf } from './channel';
import { type Circuit, isCall } from './circuits';
import type { RowIndex } from './row-index';

/** Bounds the room that one node's terms take, and the rows that are worked out value by value. */
const MOST_COLUMNS = 16;
const LONGEST_EVALUATED = 8;

/** A variable as a function of the node at the far end of an arc. */
export interface ArcTerm {
  /** The choice that decides it: a node's successor, or from `size` on, a node's predecessor. */
  readonly choice: number;
  /** Its value by far node. A value literal has none: `literal` is true for the far node `only`. */
  readonly values: Float64Array | undefined;
  readonly literal: Var;
  readonly only: number;
}

/** An `element` over variables whose index a choice decides: `places` has the chosen operand by far node. */
export interface Selection {
  readonly choice: number;
  readonly row: FunctionRow;
  readonly places: Float64Array;
}

export class ArcTerms {
  readonly size: number;
  /** By arc: whether the domains, and the rows that were followed, leave it. */
  readonly isAllowed: Uint8Array;
  readonly selections: Selection[] = [];
  private readonly flat: FlatModel;
  private readonly terms = new Map<number, ArcTerm>();
  private readonly choices: readonly (View | undefined)[];
  private readonly scratch: Float64Array;
  private readonly queue: Var[] = [];
  private columns = 0;

  constructor(
    private readonly index: RowIndex,
    private readonly circuit: Circuit,
    private readonly clock: Clock,
  ) {
    this.flat = index.flat;
    this.size = circuit.successors.length;
    this.choices = [...circuit.successors, ...circuit.predecessors];
    this.isAllowed = new Uint8Array(this.size ** 2).fill(1);
    this.scratch = new Float64Array(this.flat.varEnd >> 1).fill(1, 0, 1);
  }

  *read(): Steps {
    const { size, flat, queue, isAllowed, clock } = this;
    for (const [choice, view] of this.choices.entries()) {
      if (view === undefined) continue;
      this.columns = 0;
      this.define(choice, view.x, (far) => far - view.offset);
      if (choice < size && !this.circuit.mayLeaveOut) isAllowed[choice * size + choice] = 0;
      for (let other = 0; choice < size && flat.isFixed(view.x) && other < size; other++) {
        if (other !== choice) isAllowed[other * size + flat.min(view.x) + view.offset] = 0;
      }
      for (const [literal, value] of channelOf(this.index, view.x, clock)) {
        const only = value + view.offset;
        if (flat.has(view.x, value) && only >= 0 && only < size)
          this.add(literal, { choice, values: undefined, literal, only });
      }
      // By row: how many of its variables this choice does not decide yet.
      const open = new Map<Row, number>();
      const elements: (FunctionRow | GlobalRow)[] = [];
      while (queue.length + elements.length > 0) {
        // An element waits for the other rows, which may show that the choice decides its items too.
        const x = queue.pop() ?? ONE;
        if (x === ONE) this.followElement(choice, elements.shift() as FunctionRow);
        for (const row of this.index.rowsOf(x)) {
          if (isCall(row, 'element')) elements.push(row);
          else if (isCall(row, 'table')) this.followTable(choice, row, x);
          else {
            const count = (open.get(row) ?? row.vars.length + Number(isReified(row))) - 1;
            open.set(row, count);
            if (count === 1 || row.kind >= Kind.Function) this.follow(choice, row);
          }
          if (clock.spend(10)) yield;
        }
      }
    }
  }

  termOf(x: Var): ArcTerm | undefined {
    return this.terms.get(x >> 1);
  }

  arcOf(choice: number, far: number): number {
    const { size } = this;
    return choice < size ? choice * size + far : far * size + choice - size;
  }

  /** The value of a signed variable, whose term this is, where the arc leads to `far`. */
  valueAt({ values, literal, only }: ArcTerm, x: Var, far: number): number {
    return signed(x, values === undefined ? Number(far === only) ^ (literal & 1) : values[far]);
  }

  /** Adds weight * x to the entries of its choice, and returns a part that is the same for all and was left out. */
  addTo(entries: Float64Array, x: Var, weight: number, isMatrix: boolean): number {
    const term = this.termOf(x) as ArcTerm;
    const { choice, values, only } = term;
    const common = values === undefined ? this.valueAt(term, x, NONE) : 0;
    const [first, end] = values === undefined ? [only, only + 1] : [0, this.size];
    for (let far = first; far < end; far++) {
      entries[isMatrix ? this.arcOf(choice, far) : far] += weight * (this.valueAt(term, x, far) - common);
    }
    this.clock.ticks += 5 + end - first;
    return weight * common;
  }

  /** Rules out the arcs that give x no value of its domain. */
  private define(choice: number, x: Var, valueFor: (far: number) => number): void {
    const { size, flat, isAllowed } = this;
    const values = new Float64Array(size);
    for (let far = 0; far < size; far++) {
      const arc = this.arcOf(choice, far);
      const value = isAllowed[arc] === 1 ? valueFor(far) : Number.NaN;
      if (Number.isInteger(value) && flat.has(x, value)) values[far] = signed(x, value);
      else isAllowed[arc] = 0;
    }
    this.clock.ticks += 3 * size;
    if (this.columns++ < MOST_COLUMNS) this.add(x, { choice, values, literal: NONE, only: NONE });
  }

  private add(x: Var, term: ArcTerm): void {
    if (x <= FALSE || this.terms.has(x >> 1)) return;
    this.terms.set(x >> 1, term);
    this.queue.push(x);
  }

  private followElement(choice: number, row: FunctionRow | GlobalRow): void {
    const { vars, offsets } = row;
    const last = vars.length - 1;
    const index = this.termOf(vars[0]) as ArcTerm;
    const places = new Float64Array(this.size);
    let isDecided = true;
    for (let far = 0; far < this.size; far++) {
      places[far] = Math.max(1, Math.min(last - 1, 1 + this.valueAt(index, vars[0], far) + offsets[0]));
      const item = vars[places[far]];
      if (item !== ONE && this.isAllowed[this.arcOf(choice, far)] === 1)
        isDecided &&= this.termOf(item)?.choice === choice;
    }
    const itemAt = (far: number): number => {
      const item = vars[places[far]];
      return offsets[places[far]] + (item === ONE ? 1 : this.valueAt(this.termOf(item) as ArcTerm, item, far));
    };
    if (isDecided) this.define(choice, vars[last], (far) => itemAt(far) - offsets[last]);
    else this.selections.push({ choice, row: row as FunctionRow, places });
  }

  /** Defines each column of a table that has one value for each value of `key`. */
  private followTable(choice: number, { vars, offsets, data }: FunctionRow | GlobalRow, key: Var): void {
    const { rows, forbidden } = data as { rows: readonly (readonly number[])[]; forbidden: boolean };
    if (forbidden) return;
    const at = vars.findIndex((x) => x >> 1 === key >> 1);
    const term = this.termOf(key) as ArcTerm;
    const possible = rows.filter((cells) => cells.every((cell, i) => this.flat.has(vars[i], cell - offsets[i])));
    const byKey = new Map(possible.map((cells) => [cells[at] - offsets[at], cells]));
    this.clock.ticks += 2 * rows.length * vars.length;
    vars.forEach((x, i) => {
      if (this.termOf(x) || possible.some((cells) => byKey.get(cells[at] - offsets[at])?.[i] !== cells[i])) return;
      this.define(choice, x, (far) => (byKey.get(this.valueAt(term, vars[at], far))?.[i] ?? Number.NaN) - offsets[i]);
    });
  }

  /** Defines the one variable of a row that the choice does not decide yet, if the row is a function of the others. */
  private follow(choice: number, row: Row): void {
    const { vars, guard } = row;
    const open: Var[] = [];
    if (row.kind >= Kind.Function && vars.length > LONGEST_EVALUATED) return;
    forEachVariable(row, (x) => this.termOf(x)?.choice !== choice && open.push(x));
    const [x] = open;
    if (open.length !== 1 || this.termOf(x) !== undefined) return;
    const view = this.choices[choice] as View;
    if (row.kind === Kind.Linear && x === guard && vars.length === 1 && vars[0] >> 1 === view.x >> 1) {
      const only = signed(vars[0] ^ view.x, row.low / row.weights[0]) + view.offset;
      if (row.low === row.high && isReified(row) && Number.isInteger(only) && only >= 0 && only < this.size) {
        this.add(x, { choice, values: undefined, literal: x, only });
        return;
      }
    }
    if (this.columns >= MOST_COLUMNS) return;
    if (isEquation(row)) this.followEquation(choice, row, x);
    else if (x === guard && isReified(row) && row.kind !== Kind.Opaque && vars.length <= LONGEST_EVALUATED) {
      this.define(choice, x & ~1, (far) => Number(statementHolds(row, this.valuesAt(row, far))) ^ (x & 1));
    } else if (row.kind === Kind.Function && guard === TRUE && x === vars[vars.length - 1]) {
      this.define(choice, x, (far) => {
        const values = this.valuesAt(row, far);
        const operands = vars.slice(0, -1).map((y, i) => signed(y, values[y >> 1]) + row.offsets[i]);
        return Number(row.operator.value(operands, row.data)) - row.offsets[vars.length - 1];
      });
    }
  }

  private followEquation(choice: number, { vars, weights, low }: LinearRow, x: Var): void {
    const others = new Float64Array(this.size);
    const rest = vars.reduce((left, y, i) => (y === x ? left : left - this.addTo(others, y, weights[i], false)), low);
    const weight = weights[vars.indexOf(x)];
    this.define(choice, x, (far) => (rest - others[far]) / weight);
  }

  private valuesAt({ vars }: Row, far: number): Float64Array {
    for (const x of vars) {
      const term = this.termOf(x);
      if (term !== undefined) this.scratch[x >> 1] = this.valueAt(term, x & ~1, far);
    }
    this.clock.ticks += 8 * vars.length;
    return this.scratch;
  }
}
