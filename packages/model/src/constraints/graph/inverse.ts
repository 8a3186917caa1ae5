import { type Literal, TRUE } from '@tautline/core';
import { Channel } from '@tautline/propagators';
import { type Restated, restateInverse } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkOperands } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { MOST_VALUE_LITERALS, postHallSets, valueLiterals } from '../all-different/post';
import { postByMeaning } from '../by-meaning';
import { areIndices } from './indices';

function* post(compiler: Compiler, pair: Condition<null>, guard: Literal): Steps {
  const { operands } = pair;
  const { engine } = compiler;
  const length = operands.length / 2;
  compiler.require(yield* areIndices(compiler, operands, length), guard);
  const f = yield* compiler.views(operands.slice(0, length));
  const g = yield* compiler.views(operands.slice(length));
  if (engine.learning && guard === TRUE && length * length <= MOST_VALUE_LITERALS) {
    for (let j = 0; j < length; j++) {
      (yield* valueLiterals(compiler, f, j)).forEach((literal, i) => {
        compiler.equate(literal, compiler.equalsLiteral(g.vars[j], i - g.offsets[j]));
      });
    }
  } else compiler.post(new Channel(yield* compiler.views(operands)), guard);
  if (guard !== TRUE) yield* postByMeaning(compiler, pair, guard, true);
  postHallSets(compiler, f, null, guard);
}

/** Its operands are f and then g. */
export const INVERSE: RelationOperator<null> & Restated = {
  name: 'inverse',
  restate: restateInverse,
  holds(values: readonly number[]): boolean {
    const length = values.length / 2;
    return values.slice(0, length).every((j, i) => j >= 0 && j < length && values[length + j] === i);
  },
  post,
};

/** `f[i] = j` exactly when `g[j] = i`: both are permutations of 0..n-1, and each undoes the other. */
export function inverse(f: Iterable<Operand>, g: Iterable<Operand>): Constraint {
  const first = checkOperands(f, 'the first list of inverse()');
  const second = checkOperands(g, 'the second list of inverse()');
  if (first.length !== second.length) {
    throw new RangeError(
      `inverse() needs two lists of one length, but got ${first.length} and ${second.length} entries`,
    );
  }
  return condition(INVERSE, [...first, ...second], null);
}
