import { TRUE } from '@tautline/core';
import { type AssumingSearch, Relaxation, type Wish } from '@tautline/search';
import type { Compiler } from './compiler';
import { postAtMostZero } from './linear';

/** A relaxation whose sums the compiler posts. */
export function relaxationOf(compiler: Compiler, search: AssumingSearch, wishes: readonly Wish[]): Relaxation {
  return new Relaxation(compiler.engine, search, wishes, (vars, limit) =>
    postAtMostZero(compiler, { vars, weights: vars.map(() => 1), constant: 0 - limit }, TRUE),
  );
}
