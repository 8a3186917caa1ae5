import { describeValue } from '@tautline/core';
import { checkOptions } from '@tautline/model';

/** How to solve a FlatZinc model. The names in brackets are the flags of `fzn-tautline`. */
export interface FlatZincOptions {
  /** Reports every solution, or each better one when optimising (`-a`). */
  readonly allSolutions?: boolean;
  /** Reports each better solution when optimising (`-i`). */
  readonly intermediate?: boolean;
  /** Reports up to this many solutions of a satisfaction problem (`-n`). */
  readonly solutionLimit?: number;
  /** Takes the model's search annotations as advice only (`-f`). */
  readonly freeSearch?: boolean;
  /** False searches depth first, with no clause learning (`--no-learning`). */
  readonly learning?: boolean;
  /** Counts from the call, so it includes reading the model (`-t`). */
  readonly timeLimitMs?: number;
  /** The same seed gives the same run (`-r`). */
  readonly seed?: number;
  /** The number of threads to search with (`-p`). */
  readonly workers?: number;
  /** Ends the written output with statistics (`-s`). */
  readonly statistics?: boolean;
  /** Stops the search as a time limit does. */
  readonly signal?: AbortSignal;
  /** Receives the standard FlatZinc output, one solution or status line at a time. */
  readonly write?: (text: string) => void;
  /** Receives lines on progress (`-v`). */
  readonly log?: (line: string) => void;
  /** Receives warnings: a search annotation that is not followed, or a claim of optimality or infeasibility held back. */
  readonly warn?: (line: string) => void;
}

const NAMES =
  'allSolutions intermediate solutionLimit freeSearch learning timeLimitMs seed workers statistics signal write log warn';

/** Checks the options before any reading, so that a slip in them is not blamed on the file. */
export function checkFlatZincOptions(options: FlatZincOptions): void {
  checkOptions(options, 'solveFlatZinc()', NAMES.split(' '));
  const isCount = (value: number): boolean => value >= 1 && Math.floor(value) === value;
  const check = (name: keyof FlatZincOptions, isValid: (value: number) => boolean, description: string): void => {
    const value = options[name];
    if (value === undefined || (typeof value === 'number' && isValid(value))) return;
    throw new RangeError(`${name} must be ${description}, but is ${describeValue(value)}`);
  };
  check('solutionLimit', isCount, 'a whole number of 1 or more');
  check('workers', isCount, 'a whole number of 1 or more');
  check('timeLimitMs', (value) => value >= 0, 'a number of 0 or more');
  check('seed', Number.isSafeInteger, 'an integer');
}
