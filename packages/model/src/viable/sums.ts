// The rules that compare sums, which say more about the values of their variables than search soon finds out.
import { append, type Steps } from '@tautline/core';
import type { Compiler, View } from '../compile/compiler';
import { LinearForm } from '../expressions/linear-form';
import { Condition, type Constraint, type Expr, IntVar, Term } from '../expressions/nodes';
import { type Comparison, EQ, isComparison } from '../expressions/operators/comparisons';
import type { Pace } from '../expressions/steps';
import { WIDE } from './subject';

/** The form lies in the comparison's range. */
export interface Sum {
  readonly form: LinearForm;
  readonly comparison: Comparison;
}

export function* sumsAmong(pace: Pace, rules: readonly Constraint[]): Steps<Sum[]> {
  const sums: Sum[] = [];
  for (const rule of rules) {
    if (pace.spend(20)) yield;
    if (!(rule instanceof Condition) || !isComparison(rule.operator) || rule.operator.outside) continue;
    const form = yield* LinearForm.inSteps(pace, rule.operands[0], rule.operands[1]);
    sums.push({ form, comparison: rule.operator });
  }
  return sums;
}

/** `variable = constant + sum(weights[i] * atoms[i])`, as a rule says. */
export interface Equation {
  readonly variable: IntVar;
  readonly atoms: readonly Expr[];
  readonly weights: readonly number[];
  readonly constant: number;
  readonly source: Sum;
}

/** The equations in which a variable has the factor 1 or -1, solved for it. */
export class Equations {
  private readonly places = new Map<IntVar, [source: Sum, place: number][]>();

  static *among(pace: Pace, sums: readonly Sum[]): Steps<Equations> {
    const equations = new Equations();
    for (const source of sums) {
      for (const [i, atom] of source.comparison === EQ ? source.form.atoms.entries() : []) {
        if (pace.spend(10)) yield;
        // Only a wide variable is ever solved for.
        if (atom instanceof IntVar && atom.domain.size > WIDE && Math.abs(source.form.weights[i]) === 1) {
          append(equations.places, atom, [source, i]);
        }
      }
    }
    return equations;
  }

  /** Leaves out those that are `used`. */
  *of(variable: IntVar, used: ReadonlySet<Sum>): Iterable<Equation> {
    for (const [source, place] of this.places.get(variable) ?? []) {
      if (!used.has(source)) yield solvedFor(source, place);
    }
  }
}

/** The atom at this place of an equation is a variable with the factor 1 or -1. */
export function solvedFor(source: Sum, place: number): Equation {
  const { atoms, weights, constant } = source.form;
  const sign = 0 - weights[place];
  const isOther = (_: unknown, i: number): boolean => i !== place;
  return {
    variable: atoms[place] as IntVar,
    atoms: atoms.filter(isOther),
    weights: weights.filter(isOther).map((weight) => sign * weight),
    constant: sign * constant,
    source,
  };
}

/** What an atom of a sum is in the engine, if that needs no more compiling. */
export function compiledView(compiler: Compiler, atom: Expr): View | undefined {
  if (atom instanceof Term && !compiler.isCompiled(atom)) return undefined;
  return atom instanceof Condition && !compiler.hasLiteral(atom) ? undefined : compiler.view(atom);
}
