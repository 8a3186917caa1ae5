import type { Var } from '@tautline/core';

/** Whether no variable occurs twice, under either sign. Only then can one pass of a propagator be its last. */
export function areUnaliased(vars: readonly Var[]): boolean {
  if (vars.length > 8) return new Set(vars.map((x) => x >> 1)).size === vars.length;
  return vars.every((x, i) => vars.findIndex((y) => y >> 1 === x >> 1) === i);
}
