import type { Constraint, Model } from '@tautline/model';
import { Advice } from '../reader/program';
import type { Arguments } from './arguments';

/** Adds a constraint that is annotated with `domain` or `bounds`. */
export function addAdvised(model: Model, constraint: Constraint, args: Arguments): void {
  const { call } = args;
  if (call.name === 'fzn_all_different_int' && call.advice === Advice.Domain)
    model.add(constraint, { consistency: 'domain' });
  else model.add(constraint);
}
