import { type Steps, TRUE } from '@tautline/core';
import { CoreGuided } from '@tautline/search';
import { postAtMostZero } from '../constraints/linear/post';
import type { Candidates, Suspect } from './candidates';
import type { Inquiry } from './inquiry';

/** The suspects that are broken by a solution which breaks the fewest. Null if the background has no solution. */
export function* smallestCorrection(inquiry: Inquiry, candidates: Candidates): Steps<Suspect[] | null> {
  const trial = inquiry.trial(candidates);
  const search = yield* trial.open();
  if (search === undefined) return null;
  const { compiler, guards } = trial;
  const costs = { vars: guards.map(({ x }) => x ^ 1), weights: guards.map(() => 1) };
  const cores = new CoreGuided(compiler.engine, search, costs, guards.length, {
    postAtMost: (terms, limit) => postAtMostZero(compiler, { ...terms, constant: 0 - limit }, TRUE),
  });
  while (yield* cores.round()) {
    const broken = yield* trial.broken();
    if (inquiry.best === undefined || broken.length < inquiry.best.length) inquiry.best = broken;
    if (inquiry.best.length === cores.bound) return inquiry.best;
  }
  return null;
}
