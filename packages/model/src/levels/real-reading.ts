import type { Compound, Constraint } from '../expressions/nodes';
import { isComparison } from '../expressions/operators/comparisons';
import { postOrder } from '../expressions/walk';
import { REAL_FUNCTIONS } from './interval-rules';

const REAL_RELATIONS: readonly string[] = ['and', 'or', 'not', 'implies', 'iff', 'xor', 'in'];

export function hasRealReading({ operator, operands, data }: Compound): boolean {
  if (operator.name === 'pow') return typeof operands[1] === 'number' && operands[1] >= 0;
  if (operator.name === 'allDifferent') return (data as readonly number[]).length === 0;
  return isComparison(operator) || REAL_FUNCTIONS.includes(operator.name) || REAL_RELATIONS.includes(operator.name);
}

/** Why a constraint has no bounds(R), if a part of it means nothing over the reals. */
export function realRefusal(constraint: Constraint): string | undefined {
  const name = postOrder([constraint]).find((node) => !hasRealReading(node))?.operator.name;
  if (name === undefined) return undefined;
  const detail =
    name === 'pow' ? ' with a variable or negative exponent' : name === 'allDifferent' ? ' with exceptions' : '';
  return `${name}${detail} has no meaning over the real numbers. Use 'boundsZ', 'boundsD' or 'domain'`;
}
