// A user's test on values. With no level named it is domain consistent once few tuples are left, and waits until then.

import { describeValue, type Literal, TRUE } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import { postByMeaning } from '../constraints/by-meaning';
import { type Condition, type Constraint, condition, type Operand } from '../expressions/nodes';
import { checkOperands } from '../expressions/operands';
import type { RelationOperator } from '../expressions/operator';
import type { Steps } from '../expressions/steps';
import { postGeneric } from '../levels/generic';

interface PredicateData {
  readonly test: (values: number[]) => boolean;
}

const MOST_TUPLES = 10_000;

function* post(compiler: Compiler, constraint: Condition<PredicateData>, guard: Literal, positive: boolean): Steps {
  yield* postGeneric(compiler, positive ? constraint : constraint.not(), guard, 'domain', MOST_TUPLES);
  // The generic propagator waits for its guard, and this one can make the guard false.
  if (guard !== TRUE) yield* postByMeaning(compiler, constraint, guard, positive);
}

function callOf({ test }: PredicateData, values: readonly number[]): string {
  return `The predicate ${test.name === '' ? '' : `${test.name} `}on [${values.slice(0, 12).join(', ')}${values.length > 12 ? ', ...' : ''}]`;
}

export const PREDICATE: RelationOperator<PredicateData> = {
  name: 'predicate',
  holds(values: readonly number[], data: PredicateData): boolean {
    const { test } = data;
    let answer: unknown;
    try {
      answer = test(values.slice());
    } catch (cause) {
      throw new Error(
        `${callOf(data, values)} threw: ${cause instanceof Error ? cause.message : describeValue(cause)}`,
        { cause },
      );
    }
    if (typeof answer === 'boolean') return answer;
    throw new TypeError(`${callOf(data, values)} must return true or false, but returned ${describeValue(answer)}`);
  },
  post: (compiler, constraint, guard) => post(compiler, constraint, guard, true),
  postNegation: (compiler, constraint, guard) => post(compiler, constraint, guard, false),
};

/** Holds where `test` is true of the values of `list`. The test must give the same answer for the same values. */
export function predicate(list: Iterable<Operand>, test: (values: number[]) => boolean): Constraint {
  const operands = checkOperands(list, 'the variables of predicate()');
  if (typeof test !== 'function') {
    throw new TypeError(
      `The test of predicate() must be a function such as ([a, b]) => a < b, but is ${describeValue(test)}`,
    );
  }
  return condition(PREDICATE, operands, { test });
}
