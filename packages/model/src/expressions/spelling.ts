import type { Expr, Operand } from './nodes';
import { excerpt } from './printable';

const LONGEST_LABEL = 80;

/** How a node that stands for a shorthand is printed. */
interface Spelling {
  readonly operands: readonly Operand[];
  readonly format: (operands: readonly string[]) => string;
}

const spellings = /* @__PURE__ */ new WeakMap<Expr, Spelling>();

/** Has a new node print as it was written, not as what it was built from. */
export function spelt<E extends Expr>(node: E, operands: readonly Operand[], format: Spelling['format']): E {
  spellings.set(node, { operands, format });
  return node;
}

export function spellingOf(node: Expr): Spelling | undefined {
  return spellings.get(node);
}

/** A label as it is written in a program. */
export function quoted(label: string | number): string {
  return typeof label === 'number' ? String(label) : `'${excerpt(label, LONGEST_LABEL)}'`;
}
