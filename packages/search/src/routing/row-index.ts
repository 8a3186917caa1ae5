import { type Clock, FALSE, type Steps, TRUE, type Var } from '@tautline/core';
import { type FlatModel, forEachVariable, Kind, type Row, ticksOf, type View } from '@tautline/flat';
import { isCall } from './circuits';

const NO_ROWS: readonly Row[] = [];
/** How many rows a chain of lower bounds may pass through. */
const LONGEST_CHAIN = 3;

/** The rows of a flat model by variable. An `element` stands under its index alone, since its list may be long. */
export class RowIndex {
  /** By variable, halved: how often rows name it, and whether it is an item of an `element`. */
  readonly uses: Int32Array;
  readonly isItem: Uint8Array;
  private readonly rows: (Row[] | undefined)[];

  private constructor(readonly flat: FlatModel) {
    this.uses = new Int32Array(flat.varEnd >> 1);
    this.isItem = new Uint8Array(flat.varEnd >> 1);
    this.rows = new Array(flat.varEnd >> 1).fill(undefined);
  }

  static *of(flat: FlatModel, clock: Clock): Steps<RowIndex> {
    const index = new RowIndex(flat);
    const { uses, isItem, rows } = index;
    for (const row of flat.rows) {
      const { vars } = row;
      const isElement = isCall(row, 'element');
      for (let i = 1; isElement && i < vars.length - 1; i++) isItem[vars[i] >> 1] = 1;
      forEachVariable(row, (x) => {
        uses[x >> 1]++;
        if (isElement && x !== vars[0]) return;
        const own = rows[x >> 1];
        if (own === undefined) rows[x >> 1] = [row];
        else if (own[own.length - 1] !== row) own.push(row);
      });
      if (clock.spend(isElement ? vars.length : ticksOf(row))) yield;
    }
    return index;
  }

  rowsOf(x: Var): readonly Row[] {
    return this.rows[x >> 1] ?? NO_ROWS;
  }

  /** Views that x is at least, by differences and maxima: x itself first. The search stops at those that `isEnd`. */
  lowerViews(x: Var, isEnd: (y: Var) => boolean, clock: Clock): View[] {
    const found: View[] = [{ x, offset: 0 }];
    const seen = new Set([x >> 1]);
    const add = (y: Var, offset: number): void => {
      if (y <= FALSE || offset === -Infinity || seen.has(y >> 1)) return;
      seen.add(y >> 1);
      found.push({ x: y, offset });
    };
    for (let depth = 0, i = 0; depth < LONGEST_CHAIN; depth++) {
      for (const end = found.length; i < end; i++) {
        const { x: upper, offset } = found[i];
        if (i > 0 && isEnd(upper)) continue;
        for (const row of this.rowsOf(upper)) {
          const { vars } = row;
          const last = vars.length - 1;
          clock.ticks += 2;
          if (row.guard !== TRUE) continue;
          if (isCall(row, 'max') && vars[last] === upper) {
            for (let k = 0; k < last; k++) add(vars[k], offset + row.offsets[k] - row.offsets[last]);
          } else if (row.kind === Kind.Linear && last === 1 && row.weights[0] === 1 && row.weights[1] === 1) {
            const own = vars[0] >> 1 === upper >> 1 ? 0 : 1;
            if (vars[own] === upper) add(vars[1 - own] ^ 1, offset + row.low);
            else add(vars[1 - own], offset - row.high);
          }
        }
      }
    }
    return found;
  }
}
