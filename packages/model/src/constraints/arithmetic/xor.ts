// Parity as clauses: a short list forbids each even assignment, and a long one is folded three literals at a time
// into a helper. The chain has no cycle, so unit propagation reaches domain consistency.

import { countBits, type Literal, TRUE } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { Condition, type Constraint, condition } from '../../expressions/nodes';
import { checkConstraint, checkNested, type Nested } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';

const LONGEST_CLAUSE = 4;

/** Posts guard -> the number of true literals is `parity` modulo 2. */
function postShort(compiler: Compiler, literals: readonly Literal[], parity: number, guard: Literal): void {
  for (let assignment = 0; assignment < 1 << literals.length; assignment++) {
    if ((countBits(assignment) & 1) === parity) continue;
    compiler.clause([guard ^ 1, ...literals.map((literal, i) => literal ^ ((assignment >> i) & 1))]);
  }
}

function* post(compiler: Compiler, { operands }: Condition, guard: Literal, wanted: 0 | 1): Steps {
  const { engine } = compiler;
  // A variable that occurs twice cancels out, and the guard counts as true.
  const odd = new Set<Literal>();
  let parity: number = wanted;
  for (const operand of operands) {
    const literal = compiler.literal(operand);
    if (literal === guard || engine.isTrue(literal)) parity ^= 1;
    else if (literal !== (guard ^ 1) && !engine.isFalse(literal)) {
      parity ^= literal & 1;
      if (!odd.delete(literal & ~1)) odd.add(literal & ~1);
    }
    if (compiler.spend(15)) yield;
  }
  const pending = [...odd];
  let next = 0;
  for (; pending.length - next > LONGEST_CLAUSE; next += LONGEST_CLAUSE - 1) {
    const folded = engine.newBool();
    postShort(compiler, [...pending.slice(next, next + LONGEST_CLAUSE - 1), folded], 0, TRUE);
    pending.push(folded);
    if (compiler.spend(100)) yield;
  }
  postShort(compiler, pending.slice(next), parity, guard);
}

export const XOR: RelationOperator<null> = {
  name: 'xor',
  holds: (values) => values.reduce((parity, value) => parity ^ value, 0) === 1,
  post: (compiler, xor, guard) => post(compiler, xor, guard, 1),
  postNegation: (compiler, xor, guard) => post(compiler, xor, guard, 0),
  *postAtLevel(compiler, xor, guard, level): Steps<boolean> {
    // Over 0/1 variables the three integer levels are one.
    if (level === 'boundsR' || xor.operands.some((operand) => operand instanceof Condition)) return false;
    yield* post(compiler, xor, guard, 1);
    return true;
  },
};

/** An odd number of the constraints hold. With none, this is false. */
export function xor(constraints: Iterable<Nested<Constraint>>): Constraint {
  return condition(XOR, checkNested(constraints, 'the constraints of xor()', checkConstraint), null);
}
