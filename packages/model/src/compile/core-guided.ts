import { TRUE } from '@tautline/core';
import { type AssumingSearch, CoreGuided, type SoftTerm } from '@tautline/search';
import { postAtMostZero } from '../constraints/linear/post';
import type { Compiler } from './compiler';

/** A core-guided search whose sums the compiler posts. */
export function coreGuidedOf(compiler: Compiler, search: AssumingSearch, terms: readonly SoftTerm[]): CoreGuided {
  return new CoreGuided(compiler.engine, search, terms, (vars, limit) =>
    postAtMostZero(compiler, { vars, weights: vars.map(() => 1), constant: 0 - limit }, TRUE),
  );
}
