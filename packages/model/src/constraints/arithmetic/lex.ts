import { type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkOperands } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { postByMeaning } from '../../levels/by-meaning';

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
    post: (compiler, lex, guard) => postByMeaning(compiler, lex, guard, true),
  };
}

export const LEX_LESS: RelationOperator<number> = /* @__PURE__ */ lexOperator('lexLess', true);
export const LEX_LESS_EQ: RelationOperator<number> = /* @__PURE__ */ lexOperator('lexLessEq', false);

function lex(operator: RelationOperator<number>, a: Iterable<Operand>, b: Iterable<Operand>): Constraint {
  const first = checkOperands(a, `the first list of ${operator.name}()`);
  return condition(operator, first.concat(checkOperands(b, `the second list of ${operator.name}()`)), first.length);
}

/** `a` comes before `b` in dictionary order. A list comes before a longer one that starts with it. */
export function lexLess(a: Iterable<Operand>, b: Iterable<Operand>): Constraint {
  return lex(LEX_LESS, a, b);
}

/** `a` equals `b` or comes before it in dictionary order. */
export function lexLessEq(a: Iterable<Operand>, b: Iterable<Operand>): Constraint {
  return lex(LEX_LESS_EQ, a, b);
}
