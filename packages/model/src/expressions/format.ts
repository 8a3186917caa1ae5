import type { Compound, IntVar, Operand } from './nodes';

const MOST_NODES = 40;
const MOST_OPERANDS = 12;

/** An expression as text for messages. A long one is cut short with "...". */
export function format(root: Operand): string {
  let budget = MOST_NODES;
  const write = (operand: Operand): string => {
    if (typeof operand === 'number') return String(operand);
    if (operand.depth === 0) return (operand as IntVar).name;
    if (budget-- <= 0) return '...';
    const { operator, operands, data } = operand as Compound;
    const parts = operands.slice(0, MOST_OPERANDS).map(write);
    if (operands.length > MOST_OPERANDS) parts.push('...');
    if (operator.format === undefined) return `${operator.name}(${parts.join(', ')})`;
    const text = operator.format(parts, data);
    return operand === root || /^\w+\(/.test(text) ? text : `(${text})`;
  };
  return write(root);
}
