import { type Compound, IntVar, isCompound, type Operand } from './nodes';

/** The compound nodes under `roots` that `enter` accepts, each once and after its operands. It does not recurse. */
export function postOrder(roots: readonly Operand[], enter: (node: Compound) => boolean = () => true): Compound[] {
  const order: Compound[] = [];
  const seen = new Set<Compound>();
  const path: Compound[] = [];
  const nextOperand: number[] = [];
  const visit = (operand: Operand): void => {
    if (!isCompound(operand) || seen.has(operand) || !enter(operand)) return;
    seen.add(operand);
    path.push(operand);
    nextOperand.push(0);
  };
  for (const root of roots) {
    visit(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const next = nextOperand[path.length - 1]++;
      if (next < node.operands.length) visit(node.operands[next]);
      else {
        order.push(node);
        path.pop();
        nextOperand.pop();
      }
    }
  }
  return order;
}

/** The variables of an expression, each once. */
export function variablesOf(root: Operand): IntVar[] {
  if (root instanceof IntVar) return [root];
  const variables = new Set<IntVar>();
  for (const node of postOrder([root])) {
    for (const operand of node.operands) if (operand instanceof IntVar) variables.add(operand);
  }
  return [...variables];
}
