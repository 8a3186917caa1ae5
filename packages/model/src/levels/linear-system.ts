// bounds(R) for a conjunction of linear constraints, which interval evaluation would only see one by one.

import type { Literal } from '@tautline/core';
import { LinearSystem, Polytope, type RealRow } from '@tautline/propagators';
import type { Compiler } from '../compile/compiler';
import { Condition, type Constraint, IntVar, type Operand } from '../expressions/nodes';
import { mapInSteps, type Pace, type Steps } from '../expressions/steps';
import { variablesInSteps } from '../expressions/walk';
import { mergedWeights } from './intervals';
import { asLinear, type LinearConstraint, postLinear } from './linear';

/** The exact tableau is dense, and each bound keeps a support of its own. */
const MOST_CELLS = 2500;
const MOST_VARIABLES = 250;

export interface System {
  readonly variables: readonly IntVar[];
  readonly parts: readonly LinearConstraint[];
  readonly polytope: Polytope;
}

/** The comparisons that a constraint says must all hold, if it says no more than that and they are linear. */
function* linearParts(pace: Pace, constraint: Constraint, most: number): Steps<LinearConstraint[] | undefined> {
  const parts: LinearConstraint[] = [];
  const seen = [new Set<Operand>(), new Set<Operand>()];
  const pending: [Operand, boolean][] = [[constraint, true]];
  for (const [node, positive] of pending) {
    if (seen[Number(positive)].has(node)) continue;
    seen[Number(positive)].add(node);
    if (pace.spend(30)) yield;
    const name = node instanceof Condition ? node.operator.name : undefined;
    if (name === 'not' || (positive ? name === 'and' : name === 'or' || name === 'implies')) {
      for (const [i, operand] of (node as Condition).operands.entries()) {
        pending.push([operand, positive !== (name === 'not' || (name === 'implies' && i === 0))]);
      }
      continue;
    }
    if (typeof node === 'number') return undefined;
    const test = node instanceof IntVar ? node.ge(1) : (node as Constraint);
    const part = yield* asLinear(pace, positive ? test : test.not());
    if (part === undefined || parts.push(part) > most) return undefined;
  }
  return parts;
}

function rowOf(
  { kind, form, comparison, positive }: LinearConstraint,
  columnOf: ReadonlyMap<Operand, number>,
): RealRow {
  const terms = mergedWeights(form);
  let { low, high } = comparison;
  if (kind === 'inequality' && !positive) [low, high] = low === -Infinity ? [high + 1, Infinity] : [-Infinity, low - 1];
  const columns = [...terms.keys()].map((variable) => columnOf.get(variable) as number);
  return { columns, weights: [...terms.values()], constant: form.constant, low, high, outside: kind === 'disequation' };
}

/** A constraint as a system of linear ones, if it is one and is within the limits. */
export function* asSystem(pace: Pace, constraint: Constraint): Steps<System | undefined> {
  const variables = yield* variablesInSteps(pace, constraint);
  if (variables.length === 0 || variables.length > MOST_VARIABLES) return undefined;
  const parts = yield* linearParts(pace, constraint, MOST_CELLS / variables.length);
  if (parts === undefined || parts.length < 2) return undefined;
  const columnOf = new Map(variables.map((variable, j) => [variable, j]));
  const rows = yield* mapInSteps(pace, parts, 20 * variables.length, (part) => rowOf(part, columnOf));
  return { variables, parts, polytope: new Polytope(variables.length, rows) };
}

/** Posts guard -> constraint at bounds(R), if it is such a system. */
export function* postSystem(compiler: Compiler, constraint: Constraint, guard: Literal): Steps<boolean> {
  const system = yield* asSystem(compiler, constraint);
  if (system === undefined) return false;
  const scope = system.variables.map((variable) => compiler.variable(variable));
  compiler.post(new LinearSystem(scope, system.polytope), guard);
  // Being weaker, the parts leave the fixpoint as it is; they spare most linear programs.
  for (const part of system.parts) {
    const { notes } = compiler;
    compiler.notes = null;
    postLinear(compiler, part, guard, 'boundsR');
    compiler.notes = notes;
    if (compiler.spend(0)) yield;
  }
  return true;
}
