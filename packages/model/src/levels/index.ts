import type { Consistency, Literal } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import { Condition, type Constraint } from '../expressions/nodes';
import { atOnce, type Steps, UNPACED } from '../expressions/steps';
import { postGeneric } from './generic';
import { asLinear, budgetRefusal, postLinear } from './linear';
import { postSystem } from './linear-system';
import { realRefusal } from './real-reading';

export const LEVELS: readonly Consistency[] = ['domain', 'boundsD', 'boundsZ', 'boundsR'];

function refusal(constraint: Constraint, level: Consistency): string | undefined {
  if (level === 'boundsR') return realRefusal(constraint);
  const linear = atOnce(asLinear(UNPACED, constraint));
  return linear && budgetRefusal(linear, level, (variable) => variable.domain);
}

/** The error for a level that cannot be given, for the reason `why`. */
export function refused(constraint: Constraint, level: Consistency, why: string): RangeError {
  return new RangeError(`The consistency '${level}' is refused for ${constraint}: ${why}`);
}

/** Throws if the level makes no sense for the constraint, or is past the budget. */
export function checkLevel(constraint: Constraint, level: Consistency): void {
  const why = refusal(constraint, level);
  if (why !== undefined) throw refused(constraint, level, why);
}

/** Posts guard -> constraint so that its fixpoint is exactly `level`, which `checkLevel` has passed. */
export function postAtLevel(compiler: Compiler, constraint: Constraint, guard: Literal, level: Consistency): void {
  if (!compiler.engine.isFalse(guard)) compiler.defer(post(compiler, constraint, guard, level));
}

function* post(compiler: Compiler, constraint: Constraint, guard: Literal, level: Consistency): Steps {
  const linear = yield* asLinear(compiler, constraint);
  if (linear === undefined && level === 'boundsR' && (yield* postSystem(compiler, constraint, guard))) return;
  const { notes } = compiler;
  const firstNote = notes?.length ?? 0;
  const isPosted =
    linear !== undefined
      ? postLinear(compiler, linear, guard, level)
      : constraint instanceof Condition &&
        constraint.operator.postAtLevel !== undefined &&
        (yield* constraint.operator.postAtLevel(compiler, constraint, guard, level));
  if (!isPosted) yield* postGeneric(compiler, constraint, guard, level);
  // Where levels coincide, a propagator made for another one gives this one.
  else if (linear !== undefined && notes !== null) {
    for (let i = firstNote; i < notes.length; i++) notes[i] = { ...notes[i], consistency: level };
  }
}
