// Tries each 0/1 variable both ways. A way that fails is ruled out, and a bound that both ways give holds outright.
// Source: Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems", 1994.
import type { Engine, Literal, Steps, Var } from '@tautline/core';
import type { FlatModel } from '@tautline/flat';
import { runFor } from './portfolio/subsolver';
import type { LoadedModel } from './problem';
import { settle } from './settle';

/** Each find earns this part of the first budget, up to `MOST_BUDGETS` of them. */
const EARNED = 0.05;
const MOST_BUDGETS = 8;

/** The bounds that a literal gives, by signed variable; null if it fails. */
export function* consequences(engine: Engine, literal: Literal): Steps<Map<Var, number> | null> {
  const start = engine.top;
  engine.newLevel();
  const bounds = engine.setTrue(literal) && (yield* settle(engine)) ? new Map<Var, number>() : null;
  for (let i = start; bounds !== null && i < engine.top; i++) {
    if (engine.entryVar[i] >= 0) bounds.set(engine.entryVar[i], engine.entryNew[i]);
  }
  engine.ticks += 30 + 4 * (engine.top - start);
  engine.backtrack(engine.baseLevel);
  return bounds;
}

function* probeEach(flat: FlatModel, { engine, viewOf }: LoadedModel, finds: { count: number }): Steps {
  for (let x = 2; x < flat.varEnd && !engine.infeasible; x += 2) {
    const literal = flat.isBoolean(x) ? viewOf(x)?.x : undefined;
    if (literal === undefined || engine.isFixed(literal)) continue;
    const { top } = engine;
    const ifTrue = yield* consequences(engine, literal);
    const ifFalse = ifTrue && (yield* consequences(engine, literal ^ 1));
    if (ifTrue === null || ifFalse === null) engine.setTrue(ifTrue === null ? literal ^ 1 : literal);
    else {
      for (const [y, bound] of ifFalse) {
        if (!engine.setMin(y, Math.min(bound, ifTrue.get(y) ?? -Infinity))) engine.infeasible = true;
      }
    }
    if (engine.top > top) finds.count++;
    yield* settle(engine);
  }
}

/**
 * Probes on an engine that no search has used, and gives the flat model the engine's bounds. Returns the number of
 * probes that found something. The engine may end up infeasible.
 */
export function* probe(flat: FlatModel, loaded: LoadedModel, ticks: number): Steps<number> {
  const { engine } = loaded;
  const finds = { count: 0 };
  const steps = probeEach(flat, loaded, finds);
  for (let given = 0; given < Math.min(MOST_BUDGETS, 1 + EARNED * finds.count); given++) {
    if (yield* runFor(engine.clock, steps, ticks)) break;
  }
  engine.backtrack(engine.baseLevel);
  if (!(yield* settle(engine))) return finds.count;
  for (let x = 2; x < flat.varEnd; x++) {
    const view = loaded.viewOf(x);
    if (view !== undefined) flat.setMin(x, engine.min(view.x) + view.offset);
    if (engine.clock.spend(2)) yield;
  }
  return finds.count;
}
