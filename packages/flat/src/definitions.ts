import { type Clock, FALSE, NONE, type Steps, type Var } from '@tautline/core';
import type { FlatModel } from './flat-model';
import { forItems } from './passes';
import { forEachVariable, isEquation, Kind, type LinearRow, type Row, ticksOf } from './rows';

/** Which variables are functions of others, each by one row, with no cycle. A search need not decide them. */
export class Definitions {
  /** The defined variables, each after those that it depends on. */
  readonly order: Var[] = [];
  private readonly rows: (Row | undefined)[];

  private constructor(private readonly flat: FlatModel) {
    this.rows = new Array(flat.varEnd >> 1).fill(undefined);
  }

  static *of(flat: FlatModel, clock: Clock): Steps<Definitions> {
    const definitions = new Definitions(flat);
    const goal = flat.objective?.vars.length === 1 ? flat.objective.vars[0] : NONE;
    const equations: Row[] = [];
    // An equation can be read in many ways, so the rows that cannot choose first.
    yield* forItems(clock, flat.rows, (row) => {
      if (isEquation(row) || row.kind === Kind.ExactlyOne) equations.push(row);
      else definitions.claim(row, row.defines);
      return row.defines === NONE ? 2 : ticksOf(row);
    });
    const unclaimed: LinearRow[] = [];
    yield* forItems(clock, equations, (row) => {
      const isClaimed = (isEquation(row) && definitions.claim(row, goal)) || definitions.claim(row, row.defines);
      if (!isClaimed && isEquation(row)) unclaimed.push(row);
      return ticksOf(row);
    });
    yield* forItems(clock, unclaimed, (row) => {
      definitions.claim(row, definitions.widestIn(row));
      return ticksOf(row);
    });
    yield* definitions.sort(clock);
    return definitions;
  }

  rowOf(x: Var): Row | undefined {
    return this.rows[x >> 1];
  }

  private claim(row: Row, x: Var): boolean {
    if (x <= FALSE || this.flat.isFixed(x) || this.rows[x >> 1] !== undefined || !canDefine(row, x)) return false;
    this.rows[x >> 1] = row;
    return true;
  }

  private widestIn({ vars, weights }: LinearRow): Var {
    const { flat } = this;
    let widest = NONE;
    vars.forEach((x, i) => {
      const isFit = weights[i] === 1 && !flat.isBoolean(x) && this.rows[x >> 1] === undefined;
      if (isFit && (widest === NONE || flat.width(x) >= flat.width(widest))) widest = x;
    });
    return widest;
  }

  /** A depth-first search, which gives up each definition that would close a cycle. */
  private *sort(clock: Clock): Steps<void> {
    const { rows, order } = this;
    const [unseen, open, closed] = [0, 1, 2];
    const state = new Uint8Array(rows.length);
    const stack: number[] = [];
    let v = 0;
    const follow = (x: Var): void => {
      if (x >> 1 === v || rows[x >> 1] === undefined) return;
      if (state[x >> 1] === open) rows[v] = undefined;
      else if (state[x >> 1] === unseen) stack.push(x >> 1);
    };
    for (let first = 1; first < rows.length; first++) {
      if (rows[first] !== undefined) stack.push(first);
      while (stack.length > 0) {
        v = stack[stack.length - 1];
        const row = rows[v];
        if (state[v] !== unseen || row === undefined) {
          if (state[v] === open && row !== undefined) order.push(2 * v);
          state[v] = closed;
          stack.pop();
          continue;
        }
        state[v] = open;
        forEachVariable(row, follow);
        if (clock.spend(ticksOf(row))) yield;
      }
    }
  }
}

function canDefine(row: Row, x: Var): boolean {
  const { vars } = row;
  const place = vars.findIndex((y) => y >> 1 === x >> 1);
  if (row.guard >> 1 === x >> 1 || row.counterGuard >> 1 === x >> 1) return place < 0;
  if (row.kind === Kind.Function) return place === vars.length - 1;
  return place >= 0 && (row.kind === Kind.ExactlyOne || (isEquation(row) && row.weights[place] === 1));
}
