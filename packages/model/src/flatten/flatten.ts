import { type Clock, type Consistency, MAX_VALUE, type Steps, signed, TRUE } from '@tautline/core';
import type { FlatModel } from '@tautline/flat';
import { partsOf } from '../constraints/logic/connectives';
import { LinearForm } from '../expressions/linear-form';
import {
  Condition,
  type Constraint,
  type Expr,
  type IntVar,
  isLarge,
  isPartial,
  type Operand,
} from '../expressions/nodes';
import { AND } from '../expressions/operators/logic';
import { postOrderInSteps, variablesInSteps } from '../expressions/walk';
import type { Objective } from '../objectives';
import { Flattener } from './flattener';
import { BEYOND_FLAT } from './terms';

/** All that a search must respect. */
export interface Statement {
  readonly variables: readonly IntVar[];
  readonly constraints: readonly { readonly constraint: Constraint; readonly consistency?: Consistency }[];
  /** Expressions that must have a value, the objective's among them. */
  readonly defined: readonly Expr[];
  readonly objective: Objective | undefined;
}

/** A flat model whose variable i + 1 is the statement's variable i. The cost is its objective plus `constant`. */
export interface Flattened {
  readonly flat: FlatModel;
  readonly constant: number;
}

/** Returns nothing if the objective is too large for a flat model. */
export function* flatten(statement: Statement, clock: Clock): Steps<Flattened | undefined> {
  const flattener = new Flattener();
  const { flat, terms } = flattener;
  const pace = {
    hasLiteral: (constraint: Condition): boolean => flattener.hasLiteral(constraint),
    spend(ticks: number): boolean {
      const total = ticks + flattener.ticks;
      flattener.ticks = 0;
      return clock.spend(total);
    },
  };
  /** Flattens what is inside a large node from the bottom up, so that one pass is left. */
  function* flattenInside(root: Operand): Steps {
    for (const node of yield* postOrderInSteps(pace, [root], isLarge)) {
      for (const operand of node.operands) {
        const isFunction = terms.isNewFunction(operand) && (!isPartial(operand) || flattener.isDefined(operand));
        if (isFunction || (operand instanceof Condition && !isLarge(operand))) attempt(() => terms.view(operand));
        if (pace.spend(5)) yield;
      }
    }
  }
  function* requireLarge(root: Condition): Steps {
    const parts =
      root.operator === AND ? yield* partsOf(pace, root, true, false) : [{ constraint: root, positive: true }];
    for (const part of parts) {
      if (part.positive && part.constraint instanceof Condition)
        yield* flattener.requireDefinedInSteps(pace, part.constraint.operands);
      if (isLarge(part.constraint)) {
        yield* flattenInside(part.constraint);
        yield* flattener.prepareForm(pace, part.constraint as Condition);
      }
      flattener.require(part.constraint, TRUE, part.positive);
      if (pace.spend(10)) yield;
    }
  }

  for (const { domain } of statement.variables) {
    flat.newVarOf(domain);
    if (pace.spend(10)) yield;
  }
  for (let origin = 0; origin < statement.constraints.length; origin++) {
    const { constraint, consistency } = statement.constraints[origin];
    flattener.origin = origin;
    if (!isLarge(constraint)) flattener.require(constraint, TRUE, true);
    else yield* requireLarge(constraint as Condition);
    if (consistency !== undefined)
      flattener.keepAtLevel(constraint, consistency, yield* variablesInSteps(pace, constraint));
    if (pace.spend(10)) yield;
  }
  yield* flattener.requireDefinedInSteps(pace, statement.defined);
  const { objective } = statement;
  if (objective === undefined) return { flat, constant: 0 };
  yield* flattenInside(objective.expression);
  const form = yield* LinearForm.inSteps(pace, objective.expression);
  const sum = attempt(() => terms.sum(form));
  if (sum === undefined || sum.reach > MAX_VALUE) return undefined;
  const sign = Number(objective.sense === 'maximize');
  flat.objective = { vars: sum.vars.map((x) => x ^ sign), weights: sum.weights };
  return { flat, constant: signed(sign, sum.constant) };
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (thrown) {
    if (thrown === BEYOND_FLAT) return undefined;
    throw thrown;
  }
}
