import { type Compound, type Constraint, IntVar, isCompound, isPartial, type Operand, type Term } from './nodes';
import { atOnce, type Pace, type Steps, UNPACED } from './steps';

const LEAVES_PER_STEP = 64;

const knownConditions = /* @__PURE__ */ new WeakMap<Term, Constraint[]>();

/** The compound nodes under `roots` that `enter` accepts, each once and after its operands. It does not recurse. */
export function postOrder(roots: readonly Operand[], enter?: (node: Compound) => boolean): Compound[] {
  return atOnce(postOrderInSteps(UNPACED, roots, enter));
}

export function* postOrderInSteps(
  pace: Pace,
  roots: readonly Operand[],
  enter: (node: Compound) => boolean = () => true,
): Steps<Compound[]> {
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
      const { operands } = node;
      const first = nextOperand[path.length - 1];
      let next = first;
      // Long lists are mostly leaves.
      while (next < operands.length && next < first + LEAVES_PER_STEP && !isCompound(operands[next])) next++;
      nextOperand[path.length - 1] = next + 1;
      if (next < operands.length) visit(operands[next]);
      else {
        order.push(node);
        path.pop();
        nextOperand.pop();
      }
      if (pace.spend(6 * (1 + next - first))) yield;
    }
  }
  return order;
}

/** The variables of an expression, each once. */
export function variablesOf(root: Operand): IntVar[] {
  return atOnce(variablesInSteps(UNPACED, root));
}

export function* variablesInSteps(pace: Pace, root: Operand): Steps<IntVar[]> {
  if (root instanceof IntVar) return [root];
  const variables = new Set<IntVar>();
  for (const node of yield* postOrderInSteps(pace, [root])) {
    for (const operand of node.operands) {
      if (operand instanceof IntVar) variables.add(operand);
      if (pace.spend(10)) yield;
    }
  }
  return [...variables];
}

/** A term's own `conditions`, the same nodes each time, so that what is made from them can be shared. */
export function conditionsOf(term: Term): Constraint[] {
  const conditions = knownConditions.get(term) ?? term.operator.conditions?.(term.operands, term.data) ?? [];
  knownConditions.set(term, conditions);
  return conditions;
}

/** What must hold for the operands to be defined, inner terms first. */
export function* conditionsUnder(pace: Pace, operands: readonly Operand[]): Steps<Constraint[]> {
  const conditions: Constraint[] = [];
  for (const term of yield* postOrderInSteps(pace, operands, isPartial)) {
    conditions.push(...conditionsOf(term as Term));
    if (pace.spend(60)) yield;
  }
  return conditions;
}
