import type { Steps } from '@tautline/core';
import { type Expr, IntVar } from '../../expressions/nodes';
import { EQ } from '../../expressions/operators/comparisons';
import type { Pace } from '../../expressions/steps';
import { type Equation, type Sum, solvedFor } from '../sums';
import { MOST_VALUES } from './tabulation';

const DEEPEST = 4;

/** The wide variables that equations make prices, subtotals and totals of, each after those that it is made of. */
export function* definitionsAmong(pace: Pace, sums: readonly Sum[]): Steps<Map<Expr, Equation>> {
  const definitions = new Map<Expr, Equation>();
  const isUnknown = (atom: Expr): boolean =>
    atom instanceof IntVar && atom.domain.size > MOST_VALUES && !definitions.has(atom);
  const equations = sums.filter(({ comparison }) => comparison === EQ);
  for (let depth = 0; depth < DEEPEST; depth++) {
    for (const source of equations) {
      const { atoms, weights } = source.form;
      if (pace.spend(10 * atoms.length)) yield;
      const place = atoms.findIndex(isUnknown);
      if (Math.abs(weights[place]) === 1 && atoms.filter(isUnknown).length === 1) {
        definitions.set(atoms[place], solvedFor(source, place));
      }
    }
  }
  return definitions;
}
