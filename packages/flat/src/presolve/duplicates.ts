// Rows that say the same thing, or bound the same sum, become one. They are found by a hash that ignores order.
import { FALSE, NONE, type Steps, signed, TRUE, type Var } from '@tautline/core';
import { forItems } from '../passes';
import { type FunctionRow, isReified, Kind, type LinearRow, type LiteralRow, type Row, ticksOf } from '../rows';
import type { Presolver } from './presolver';

function mix(value: number): number {
  const mixed = Math.imul(value | 0, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >> 2;
}

/** The sign that makes a row's earliest variable positive. */
function signOf({ vars }: LinearRow): number {
  let earliest = vars[0];
  for (let i = 1; i < vars.length; i++) earliest = Math.min(earliest, vars[i]);
  return earliest & 1;
}

function sidesOf({ low, high }: LinearRow, sign: number): [low: number, high: number] {
  return sign === 0 ? [low, high] : [0 - high, 0 - low];
}

/** A reified inequality as the least total above its cut, and a reified equation as its total plus a half. */
function cutOf(row: LinearRow): number {
  const isFlipped = signOf(row) === 1;
  const low = isFlipped ? 0 - row.high : row.low;
  const high = isFlipped ? 0 - row.low : row.high;
  return low === high ? low + 0.5 : low === -Infinity ? high + 1 : low;
}

function hashOf(row: LiteralRow | LinearRow | FunctionRow): number {
  const { vars } = row;
  let hash = row.kind + (isReified(row) ? 0 : mix(row.guard + 1));
  if (row.kind === Kind.Linear) {
    const sign = signOf(row);
    for (let i = 0; i < vars.length; i++) hash ^= mix(mix(vars[i] ^ sign) + row.weights[i]);
    if (isReified(row)) hash ^= mix(2 * cutOf(row));
  } else if (row.kind === Kind.Function) {
    for (let i = 0; i < vars.length - 1; i++) hash = mix(mix(hash + vars[i]) + row.offsets[i]);
  } else for (let i = 0; i < vars.length; i++) hash ^= mix(vars[i]);
  return hash;
}

class Merger {
  /** By variable, halved: its weight in the row being compared, and 0 at other times. */
  private readonly weightOf: Float64Array;

  constructor(private readonly presolver: Presolver) {
    this.weightOf = new Float64Array(presolver.flat.varEnd >> 1);
  }

  /** Lets `kept` say what `row` says, if it can. */
  absorb(kept: Row, row: Row): boolean {
    const { presolver } = this;
    if (kept.kind !== row.kind || kept.vars.length !== row.vars.length) return false;
    if (kept.kind === Kind.Function) return this.absorbFunction(kept, row as FunctionRow);
    if (isReified(kept) ? !isReified(row) : kept.guard !== row.guard || isReified(row)) return false;
    if (kept.kind === Kind.Linear) return this.absorbLinear(kept, row as LinearRow);
    if (!this.haveSameTerms(kept, row, 0)) return false;
    if (isReified(kept)) presolver.equate(kept.guard, row.guard);
    presolver.count('duplicate rows');
    return true;
  }

  private absorbFunction(kept: FunctionRow, row: FunctionRow): boolean {
    const last = row.vars.length - 1;
    const isSame = (x: Var, i: number): boolean =>
      i === last || (x === row.vars[i] && kept.offsets[i] === row.offsets[i]);
    if (kept.operator !== row.operator || kept.data !== row.data || !kept.vars.every(isSame)) return false;
    this.presolver.alias(kept.vars[last], row.vars[last], row.offsets[last] - kept.offsets[last]);
    this.presolver.count('duplicate rows');
    return true;
  }

  private absorbLinear(kept: LinearRow, row: LinearRow): boolean {
    const sign = signOf(kept) ^ signOf(row);
    if (!this.haveSameTerms(kept, row, sign)) return false;
    const [low, high] = sidesOf(row, sign);
    if (isReified(kept)) {
      if (cutOf(kept) !== cutOf(row)) return false;
      this.presolver.equate(kept.guard, row.guard ^ Number(low !== kept.low));
      this.presolver.count('duplicate rows');
    } else {
      kept.low = Math.max(kept.low, low);
      kept.high = Math.min(kept.high, high);
      if (kept.defines === NONE) kept.defines = row.defines;
      this.presolver.count('parallel rows');
    }
    return true;
  }

  private haveSameTerms(a: Row, b: Row, sign: number): boolean {
    const { weightOf } = this;
    const weightIn = (row: Row, i: number): number =>
      signed(row.vars[i], row.kind === Kind.Linear ? row.weights[i] : 1);
    for (let i = 0; i < a.vars.length; i++) weightOf[a.vars[i] >> 1] = weightIn(a, i);
    const isSame = b.vars.every((x, i) => {
      const weight = weightOf[x >> 1];
      weightOf[x >> 1] = 0;
      return weight === signed(sign, weightIn(b, i));
    });
    for (const x of a.vars) weightOf[x >> 1] = 0;
    return isSame;
  }
}

export function mergeDuplicates(presolver: Presolver): Steps<void> {
  const { rows, clock, visitedAt } = presolver;
  const merger = new Merger(presolver);
  const placeOf = new Map<number, number>();
  return forItems(clock, rows, (row, i) => {
    if (row.kind === Kind.Global || row.kind === Kind.Opaque) return 0;
    if (row.counterGuard !== FALSE && !isReified(row)) return 0;
    if (row.guard !== TRUE && row.kind === Kind.Linear && row.vars.length === 1 && !isReified(row)) return 0;
    const hash = hashOf(row);
    const place = placeOf.get(hash);
    if (place !== undefined && merger.absorb(rows[place] as Row, row)) {
      rows[i] = null;
      visitedAt[place] = NONE;
    } else placeOf.set(hash, i);
    return ticksOf(row) + 10;
  });
}
