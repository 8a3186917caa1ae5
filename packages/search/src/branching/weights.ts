import { type Engine, NONE, type Var, withRoom } from '@tautline/core';

const LONGEST_BLAMED_SCOPE = 64;

/** How often each variable was in a constraint that failed (Boussemart, Hemery, Lecoutre and Sais, 2004). */
export class Weights {
  /** Failures are counted only once an order has asked for them. */
  isUsed = false;
  private counts = new Float64Array(64);

  of(x: Var): number {
    return x >> 1 < this.counts.length ? 1 + this.counts[x >> 1] : 1;
  }

  noteFailure(engine: Engine): void {
    if (!this.isUsed) return;
    this.counts = withRoom(this.counts, engine.varEnd >> 1);
    const { x, cause } = engine.failure;
    if (x !== NONE) this.blame(engine, x);
    if (cause < 0) return;
    const { scope } = engine.propagators[cause >> 2];
    if (x !== NONE && scope.length > LONGEST_BLAMED_SCOPE) return;
    for (let i = 0; i < scope.length; i++) this.blame(engine, scope[i]);
  }

  private blame(engine: Engine, x: Var): void {
    const subject = engine.holes.subject[x >> 1];
    this.counts[x >> 1]++;
    if (subject !== NONE) this.counts[subject >> 1]++;
  }
}
