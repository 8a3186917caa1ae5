import type { Cell, Engine, Var } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';
import type { OpenValues } from './open-values';

/** A wish that x comes as near to `value` as it can; with `open`, that it takes one of those values. */
export interface Aim {
  readonly x: Var;
  readonly value: number;
  readonly open?: OpenValues;
  /** Whether it is only a wish that x is `value` or less. */
  readonly isLimit?: boolean;
}

/** Where a search looks first. */
export interface Steering {
  readonly aims: readonly Aim[];
  /** The conflicts after which the aims are given up. */
  readonly patience: number;
  /** The values that are then tried first, by variable, halved; null for those that each had last. */
  readonly anchor: Float64Array | null;
}

/** After a jump back to the top from further down a list than this, the list is followed from where it failed. */
const LONG_DESCENT = 256;

/** Follows each aim that can still be met, in turn. It decides on bounds alone, and so makes no literal. */
export class AimBrancher implements Brancher {
  private aims: readonly Aim[] = [];
  /** The list is a ring that begins at `first`; `cursor` and `reached` count from there. */
  private first = 0;
  private reached = 0;
  private readonly cursor: Cell;

  constructor(engine: Engine) {
    this.cursor = engine.cells.create(0);
  }

  follow(aims: readonly Aim[]): void {
    this.aims = aims;
    this.first = this.reached = 0;
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { aims } = this;
    const from = engine.cells.get(this.cursor) | 0;
    if (from === 0 && (this.reached > LONG_DESCENT || this.first > 0))
      this.first = (this.first + this.reached) % aims.length;
    let i = from;
    while (i < aims.length && !stepTowards(aims[(this.first + i) % aims.length], engine, decision)) i++;
    this.reached = i;
    engine.ticks += 2 * (i - from);
    // What is set at the base level is never taken back, and the aims change.
    if (engine.level > engine.baseLevel) engine.cells.set(this.cursor, i);
    return i < aims.length;
  }
}

function stepTowards({ x, value, open, isLimit }: Aim, engine: Engine, decision: Decision): boolean {
  const min = engine.min(x);
  const max = engine.max(x);
  if (min === max) return false;
  if (isLimit) return min <= value && value < max && decision.atMost(x, value);
  let aim = Math.max(min, Math.min(max, value));
  if (open !== undefined) aim = open.from(aim) <= max ? open.from(aim) : open.upTo(max);
  return aim > min ? decision.atLeast(x, aim) : aim === min && decision.atMost(x, aim);
}
