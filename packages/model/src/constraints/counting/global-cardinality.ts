import { Domain, describeValue, type Literal } from '@tautline/core';
import { CardinalityFlow, Throttled } from '@tautline/propagators';
import { type Restated, restateCardinality } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { valueChecker } from '../../expressions/choice';
import { type Condition, type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkList, checkNestedOperands, checkOperands, checkOptions, type Nested } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { valueLiterals, valuesOf } from '../all-different/post';
import { memberships } from '../linear/membership';
import { sum } from '../linear/sum';
import { and } from '../logic/connectives';
import { count } from './count';
import { postTally } from './tally';

/** The options of `globalCardinality`. */
export interface GlobalCardinalityOptions {
  /** Whether the list may hold no values but those counted. False unless given. */
  readonly closed?: boolean;
}

interface Cover {
  readonly values: readonly number[];
  readonly closed: boolean;
}

/** Within these limits a run of the flow is too short to matter to a time limit. */
const MOST_EDGES = 1 << 14;
const MOST_VALUES = 128;

/** The list and the counts, which follow each other among the operands. */
function split<T>(operands: readonly T[], { values }: Cover): [list: T[], counts: T[]] {
  const length = operands.length - values.length;
  return [operands.slice(0, length), operands.slice(length)];
}

function* closure(compiler: Compiler, list: readonly Operand[], { values, closed }: Cover): Steps<Constraint[]> {
  return closed ? yield* memberships(compiler, list, Domain.of(values)) : [];
}

function* post(compiler: Compiler, { operands, data }: Condition<Cover>, guard: Literal): Steps {
  const [list, counts] = split(operands, data);
  compiler.require(and(yield* closure(compiler, list, data)), guard);
  const entries = yield* compiler.views(list);
  yield* compiler.prepare(counts);
  for (const [k, value] of data.values.entries()) {
    yield* postTally(compiler, yield* valueLiterals(compiler, entries, value), null, compiler.view(counts[k]), guard);
  }
  // The rest follows from the single counts, but no one of them can see it.
  const countOf = new Map(data.values.map((value, k) => [value, counts[k]]));
  if (countOf.size > 1 && list.length * Math.max(countOf.size, 32) <= MOST_EDGES && countOf.size <= MOST_VALUES) {
    const values = [...countOf.keys()].sort((a, b) => a - b);
    const totals = yield* compiler.views(values.map((value) => countOf.get(value) as Operand));
    compiler.post(new Throttled(new CardinalityFlow(entries, values, totals)), guard);
  }
  const total = sum(countOf.values());
  const isCovered = data.closed || (yield* valuesOf(compiler, entries)).subtract(Domain.of(data.values)).size === 0;
  compiler.require(isCovered ? total.eq(list.length) : total.le(list.length), guard);
}

function* postNegation(compiler: Compiler, { operands, data }: Condition<Cover>, guard: Literal): Steps {
  const [list, counts] = split(operands, data);
  const tallies = yield* mapInSteps(compiler, data.values, 30 + 5 * list.length, (value, k) =>
    count(list, value).eq(counts[k]),
  );
  compiler.require(and([...tallies, ...(yield* closure(compiler, list, data))]), guard, false);
}

/** Its operands are the list and then the counts. */
export const GLOBAL_CARDINALITY: RelationOperator<Cover> & Restated = {
  name: 'globalCardinality',
  restate: restateCardinality,
  holds(operands: readonly number[], cover: Cover): boolean {
    const [list, counts] = split(operands, cover);
    const tally = new Map(cover.values.map((value) => [value, 0]));
    for (const value of list) {
      const seen = tally.get(value);
      if (seen !== undefined) tally.set(value, seen + 1);
      else if (cover.closed) return false;
    }
    return cover.values.every((value, k) => tally.get(value) === counts[k]);
  },
  post,
  postNegation,
};

/** `list` holds `values[k]` exactly `counts[k]` times, for each k. For choices, a value may be a label. */
export function globalCardinality(
  list: Iterable<Nested<Operand>>,
  values: Iterable<number | string>,
  counts: Iterable<Operand>,
  options?: GlobalCardinalityOptions,
): Constraint {
  const entries = checkNestedOperands(list, 'the list of globalCardinality()');
  const cover = checkList(values, 'the values of globalCardinality()', valueChecker(entries, 'globalCardinality()'));
  const totals = checkOperands(counts, 'the counts of globalCardinality()');
  checkOptions(options, 'globalCardinality()', ['closed']);
  const closed = options?.closed ?? false;
  if (typeof closed !== 'boolean') {
    throw new TypeError(
      `The option closed of globalCardinality() must be true or false, but is ${describeValue(closed)}`,
    );
  }
  if (totals.length !== cover.length) {
    throw new RangeError(
      `globalCardinality() needs a count for each value, but got ${cover.length} values and ${totals.length} counts`,
    );
  }
  return condition(GLOBAL_CARDINALITY, [...entries, ...totals], { values: cover, closed });
}
