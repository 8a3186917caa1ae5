import type { Engine, Steps, Var } from '@tautline/core';
import { settle } from '../settle';

const MOST_PROBES = 16;

/** Raises the objective past the values that propagation alone refutes, by halving. The engine may end up infeasible. */
export function* raiseLowerBound(engine: Engine, objective: Var): Steps<void> {
  let open = engine.max(objective);
  for (let probes = 0; probes < MOST_PROBES && engine.min(objective) < open; probes++) {
    const middle = engine.min(objective) + Math.floor((open - engine.min(objective)) / 2);
    engine.push();
    const survives = engine.setMax(objective, middle) && (yield* settle(engine));
    engine.pop();
    if (survives) open = middle;
    else if (!engine.setMin(objective, middle + 1) || !(yield* settle(engine))) return;
  }
}
