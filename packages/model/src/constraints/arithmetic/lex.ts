import type { Literal, Var } from '@tautline/core';
import { Lex } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { checkSameLabels } from '../../expressions/choice';
import { type Constraint, condition, isLarge, type Operand } from '../../expressions/nodes';
import { checkOperands } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { areDistinctVariables } from '../extensional/relation';
import { watchOrder } from './signs';

/** Posts guard -> a <= b, or a < b if `strict`. */
function* post(
  compiler: Compiler,
  a: readonly Operand[],
  b: readonly Operand[],
  strict: boolean,
  guard: Literal,
): Steps {
  const xs: Var[] = [];
  const ys: Var[] = [];
  const gaps: number[] = [];
  let refusesTie = a.length === b.length ? strict : a.length > b.length;
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    if (compiler.spend(10)) yield;
    if (isLarge(a[i]) || isLarge(b[i])) yield* compiler.prepare([a[i], b[i]]);
    const x = compiler.view(a[i]);
    const y = compiler.view(b[i]);
    if (x.x !== y.x) {
      xs.push(x.x);
      ys.push(y.x);
      gaps.push(x.offset - y.offset);
    } else if (x.offset !== y.offset) {
      refusesTie = x.offset > y.offset;
      break;
    }
  }
  compiler.post(new Lex(xs, ys, gaps, refusesTie, guard));
  if (xs.length > 0) watchOrder(compiler, xs[0], ys[0], gaps[0] + Number(refusesTie && xs.length === 1), guard);
}

/** The operands are the first list and then the second; the data is the length of the first. */
function lexOperator(name: string, strict: boolean): RelationOperator<number> {
  return {
    name,
    holds(values: readonly number[], split: number): boolean {
      const rest = values.length - split;
      for (let i = 0; i < Math.min(split, rest); i++) {
        if (values[i] !== values[split + i]) return values[i] < values[split + i];
      }
      return strict ? split < rest : split <= rest;
    },
    format: (operands, split) =>
      `${name}([${operands.slice(0, split).join(', ')}], [${operands.slice(split).join(', ')}])`,
    post(compiler, { operands, data }, guard): Steps {
      return post(compiler, operands.slice(0, data), operands.slice(data), strict, guard);
    },
    postNegation(compiler, { operands, data }, guard): Steps {
      return post(compiler, operands.slice(data), operands.slice(0, data), !strict, guard);
    },
    *postAtLevel(compiler, { operands, data }, guard, level): Steps<boolean> {
      // It is monotonic, so the three integer levels are one (Proposition 5).
      if (level === 'boundsR' || !areDistinctVariables(operands)) return false;
      yield* post(compiler, operands.slice(0, data), operands.slice(data), strict, guard);
      return true;
    },
  };
}

export const LEX_LESS: RelationOperator<number> = /* @__PURE__ */ lexOperator('lexLess', true);
export const LEX_LESS_EQ: RelationOperator<number> = /* @__PURE__ */ lexOperator('lexLessEq', false);

function lex(operator: RelationOperator<number>, a: Iterable<Operand>, b: Iterable<Operand>): Constraint {
  const first = checkOperands(a, `the first list of ${operator.name}()`);
  const second = checkOperands(b, `the second list of ${operator.name}()`);
  for (const [i, item] of first.entries()) checkSameLabels([item, second[i]], `${operator.name}()`);
  return condition(operator, first.concat(second), first.length);
}

/** `a` comes before `b` in dictionary order. A list comes before a longer one that starts with it. */
export function lexLess(a: Iterable<Operand>, b: Iterable<Operand>): Constraint {
  return lex(LEX_LESS, a, b);
}

/** `a` equals `b` or comes before it in dictionary order. */
export function lexLessEq(a: Iterable<Operand>, b: Iterable<Operand>): Constraint {
  return lex(LEX_LESS_EQ, a, b);
}
