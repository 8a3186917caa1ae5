import type { Steps } from '@tautline/core';
import { type Engine, Outcome } from '@tautline/core';

/** Propagates to the fixpoint, and returns false on failure. */
export function* settle(engine: Engine): Steps<boolean> {
  for (;;) {
    const outcome = engine.propagate();
    if (outcome !== Outcome.Paused) return outcome === Outcome.Fixpoint;
    yield;
  }
}
