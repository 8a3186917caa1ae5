import { type Consistency, Domain, type Literal } from '@tautline/core';
import { FixedBounds, HallIntervals, HallSets, SomeEqual, ValueElimination } from '@tautline/propagators';
import { type Restated, restateDistinct } from '@tautline/search';
import type { Compiler, Views } from '../../compile/compiler';
import { type Choice, isTextChoice, mismatchIn, valueChecker } from '../../expressions/choice';
import { LinearForm } from '../../expressions/linear-form';
import {
  type Condition,
  type Constraint,
  condition,
  expressionOf,
  IntVar,
  isCompound,
  type Operand,
} from '../../expressions/nodes';
import { checkList, checkNestedOperands, checkOptions, type Nested } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { spelt } from '../../expressions/spelling';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { memberships } from '../linear/membership';
import { sum } from '../linear/sum';
import { and, or } from '../logic/connectives';
import { postDistinct, postHallSets, repeatsVariable, valuesOf } from './post';

/** The options of `allDifferent`. */
export interface AllDifferentOptions {
  /** A value or label, or several, that any number of entries may take. */
  readonly except?: number | string | Iterable<number | string>;
}

/** The values that may repeat. */
type Exceptions = readonly number[];

/** Up to this length, the negation names each pair, which gives learning something to reason with. */
const MOST_PAIRED = 16;

function exemptSet(exceptions: Exceptions): ReadonlySet<number> | null {
  return exceptions.length === 0 ? null : new Set(exceptions);
}

/** The entries that are the same as an earlier one. */
function* copiesIn(compiler: Compiler, { vars, offsets }: Views): Steps<number[]> {
  const seen = new Map<number, Set<number>>();
  const copies: number[] = [];
  if (new Set(vars).size === vars.length) return copies;
  for (let i = 0; i < vars.length; i++) {
    const known = seen.get(vars[i]) ?? new Set<number>();
    if (known.has(offsets[i])) copies.push(i);
    seen.set(vars[i], known.add(offsets[i]));
    if (compiler.spend(30)) yield;
  }
  return copies;
}

function* post(compiler: Compiler, { operands, data }: Condition<Exceptions>, guard: Literal): Steps {
  if (operands.length < 2) return;
  const entries = yield* compiler.views(operands);
  const copies = (yield* copiesIn(compiler, entries)).map((i) => operands[i]);
  if (copies.length > 0) compiler.require(and(yield* memberships(compiler, copies, Domain.of(data))), guard);
  const exempt = exemptSet(data);
  if (exempt === null) yield* postDistinct(compiler, entries, yield* valuesOf(compiler, entries), guard);
  else {
    compiler.post(new ValueElimination(entries, exempt, guard));
    postHallSets(compiler, entries, exempt, guard);
  }
}

function* postNegation(compiler: Compiler, { operands, data }: Condition<Exceptions>, guard: Literal): Steps {
  if (operands.length > MOST_PAIRED) {
    compiler.post(new SomeEqual(yield* compiler.views(operands), exemptSet(data), guard));
    return;
  }
  const isExempt = yield* memberships(compiler, operands, Domain.of(data));
  const clashes = operands.map(expressionOf).flatMap((entry, i) => {
    const pairs = operands.slice(0, i).map((other) => entry.eq(other));
    return data.length === 0 ? pairs : [or(pairs).and(isExempt[i].not())];
  });
  compiler.require(or(clashes), guard);
}

/** Whether an operand is a number, or a variable with a sign and an offset: a level carries over to those unchanged. */
function isView(operand: Operand): boolean {
  if (!isCompound(operand)) return true;
  const { atoms, weights } = new LinearForm(operand);
  return atoms.length === 0 || (atoms.length === 1 && atoms[0] instanceof IntVar && Math.abs(weights[0]) === 1);
}

function* postAtLevel(
  compiler: Compiler,
  { operands, data }: Condition<Exceptions>,
  guard: Literal,
  level: Consistency,
): Steps<boolean> {
  const exempt = exemptSet(data);
  const areViews = yield* mapInSteps(compiler, operands, 20, isView);
  if (areViews.includes(false) || (exempt !== null && level !== 'domain' && level !== 'boundsD')) return false;
  if (operands.length < 2) return true;
  const entries = yield* compiler.views(operands);
  if (exempt === null && (yield* copiesIn(compiler, entries)).length > 0) compiler.clause([guard ^ 1]);
  else if (repeatsVariable(compiler, entries)) return false;
  else if (level === 'boundsR') compiler.post(new FixedBounds(entries), guard);
  else if (level === 'boundsZ') compiler.post(new HallIntervals(entries), guard);
  else {
    compiler.post(new HallSets(entries, exempt, level), guard);
    if (level === 'domain') compiler.post(new ValueElimination(entries, exempt, guard));
  }
  return true;
}

export const ALL_DIFFERENT: RelationOperator<Exceptions> & Restated = {
  name: 'allDifferent',
  restate: restateDistinct,
  holds(values: readonly number[], exceptions: Exceptions): boolean {
    const exempt = exemptSet(exceptions);
    const counted = exempt === null ? values : values.filter((value) => !exempt.has(value));
    return new Set(counted).size === counted.length;
  },
  format: (operands, exceptions) =>
    `allDifferent(${operands.join(', ')}${exceptions.length === 0 ? '' : ` except ${exceptions.slice(0, 12).join(', ')}`})`,
  post,
  postNegation,
  postAtLevel,
};

/** For choices in which the same value means different labels: each label is taken at most once. */
function distinctLabels(choices: readonly Choice<string>[], exceptions: readonly unknown[]): Constraint {
  const takers = new Map<unknown, Constraint[]>();
  for (const choice of choices) {
    for (const label of choice.labels) {
      if (takers.get(label)?.push(choice.is(label)) === undefined) takers.set(label, [choice.is(label)]);
    }
  }
  for (const label of new Set(exceptions)) if (!takers.delete(label)) choices[0].codeOf(label);
  const rules = Array.from(takers.values(), (constraints) => sum(constraints).le(1));
  return spelt(and(rules), choices, (parts) => ALL_DIFFERENT.format?.(parts, exceptions as Exceptions) as string);
}

/**
 * No two entries of `list` are equal, unless their value is in `except`. Entries such as `q.plus(1)` cost nothing extra.
 * Choices differ if their labels do.
 */
export function allDifferent(list: Iterable<Nested<Operand>>, options?: AllDifferentOptions): Constraint {
  const operands = checkNestedOperands(list, 'the list of allDifferent()');
  checkOptions(options, 'allDifferent()', ['except']);
  const except = options?.except ?? [];
  const check = <T>(checkItem: (value: unknown, place: string) => T): T[] =>
    typeof except === 'object'
      ? checkList(except, 'the option except of allDifferent()', checkItem)
      : [checkItem(except, 'The option except of allDifferent()')];
  if (operands.every(isTextChoice) && mismatchIn(operands))
    return distinctLabels(
      operands,
      check((label) => label),
    );
  return condition(ALL_DIFFERENT, operands, check(valueChecker(operands, 'allDifferent()')));
}
