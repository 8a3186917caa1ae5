import { allDifferent, type Constraint, type IntVar } from 'tautline';

/** A constraint on three variables, with domains that are worth a look. */
export interface Case {
  readonly title: string;
  readonly constraint: (variables: readonly IntVar[]) => Constraint;
  /** Each lists the digits of x₁, x₂ and x₃. */
  readonly presets: Readonly<Record<string, string>>;
}

export const CASES: readonly Case[] = [
  {
    title: 'x₁ = 3x₂ + 5x₃',
    constraint: ([x1, x2, x3]) => x1.eq(x2.times(3).plus(x3.times(5))),
    // D₂ to D₄ are those of the paper's Example 1.
    presets: {
      'All four differ': '23467 0123 012',
      'D₂': '23467 012 01',
      'D₃': '346 012 01',
      'D₄': '346 12 0',
    },
  },
  {
    title: 'x₁ = x₂ · x₃',
    constraint: ([x1, x2, x3]) => x1.eq(x2.times(x3)),
    presets: { 'All four differ': '4789 012 01345' },
  },
  {
    title: 'x₁, x₂ and x₃ all differ',
    constraint: (variables) => allDifferent(variables),
    presets: {
      'A full interval': '12 12 1234',
      'A hole': '13 13 1234',
    },
  },
  {
    title: 'x₁ + 2x₂ ≤ x₃',
    constraint: ([x1, x2, x3]) => x1.plus(x2.times(2)).le(x3),
    presets: { 'All four agree': '1368 1245 0257' },
  },
];
