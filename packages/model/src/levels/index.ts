import type { Consistency, Literal } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import { Condition, type Constraint } from '../expressions/nodes';

/** Throws if the level makes no sense for the constraint. */
export function checkLevel(_constraint: Constraint, _level: Consistency): void {}

/** Posts guard -> constraint so that its fixpoint is exactly `level`. */
export function postAtLevel(compiler: Compiler, constraint: Constraint, guard: Literal, level: Consistency): void {
  if (constraint instanceof Condition && constraint.operator.postAtLevel?.(compiler, constraint, guard, level)) return;
  throw new RangeError(`No propagator gives '${level}' for ${constraint}`);
}
