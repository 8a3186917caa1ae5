import type { Range } from '@tautline/core';
import type { Choice } from './choice';
import type { Compound, IntVar, Operand } from './nodes';
import { IN, isComparison } from './operators/comparisons';
import { quoted, spellingOf } from './spelling';

const MOST_NODES = 40;
const MOST_OPERANDS = 12;

/** An expression as text for messages. A long one is cut short with "...". */
export function format(root: Operand): string {
  let budget = MOST_NODES;
  const writeAll = (operands: readonly Operand[]): string[] => cutShort(operands, write);
  const writeNode = (node: Compound): string => {
    const spelling = spellingOf(node);
    if (spelling !== undefined) return spelling.format(writeAll(spelling.operands));
    const { operator, operands, data } = node;
    const parts = writeAll(operands);
    return byLabels(node, parts) ?? operator.format?.(parts, data) ?? `${operator.name}(${parts.join(', ')})`;
  };
  const write = (operand: Operand): string => {
    if (typeof operand === 'number') return String(operand);
    if (operand.depth === 0) return (operand as IntVar).name;
    if (budget-- <= 0) return '...';
    const text = writeNode(operand as Compound);
    return operand === root || isCall(text) ? text : `(${text})`;
  };
  return write(root);
}

function cutShort<Item>(items: readonly Item[], write: (item: Item) => string): string[] {
  const parts = items.slice(0, MOST_OPERANDS).map(write);
  return items.length > MOST_OPERANDS ? [...parts, '...'] : parts;
}

/** Whether a text is one call, as "max(x, y)" is and "max(x, y) + abs(z)" is not. */
function isCall(text: string): boolean {
  if (!/^\w+\(/.test(text)) return false;
  let open = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === '(') open++;
    else if (text[i] === ')' && --open === 0) return i === text.length - 1;
  }
  return false;
}

/** A choice against some of its values, with their labels. */
function byLabels({ operator, operands: [first, second], data }: Compound, [name]: string[]): string | undefined {
  const choice = first as Choice | undefined;
  if (choice?.isText !== true) return undefined;
  if (operator === IN) {
    const labels = choice.labels.filter((_, code) => IN.holds([code], data as Range[]));
    return `${name} in {${cutShort(labels, quoted).join(', ')}}`;
  }
  const label = typeof second === 'number' ? choice.labels[second] : undefined;
  return label !== undefined && isComparison(operator) ? operator.format?.([name, quoted(label)], null) : undefined;
}
