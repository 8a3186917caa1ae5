import type { Domain, Range, Var } from '@tautline/core';
import type { OpenValues } from '@tautline/search';
import type { IntVar } from '../expressions/nodes';

/** With more open values than this, a variable is worth proving by stretches. */
export const WIDE = 16;

/** What is known of a variable that was asked for. */
export interface Subject {
  readonly variable: IntVar;
  readonly x: Var;
  /** No solution has a value outside it, and some solution has each value in it that is neither open nor dead. */
  domain: Domain;
  readonly open: OpenValues;
  /** Values that no solution has, and that are yet to be taken out of the domain. */
  readonly dead: Range[];
  /** How many stretches it has slid along. */
  stretches: number;
  /** How many slides of it alone have lately gained nothing, and how many solutions pass before the next. */
  failures: number;
  rest: number;
}
