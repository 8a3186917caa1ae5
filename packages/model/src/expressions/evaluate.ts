import { type Compound, type Constraint, type IntVar, isCompound, type Operand, Term } from './nodes';
import type { Value } from './operator';
import { postOrder } from './walk';

const REMEMBERED_DEPTH = 4;
const DEEPEST_RECURSION = 200;

/** The plain meaning of expressions, with no help from any propagator. */
export class Evaluator {
  private readonly known = new Map<Compound, Value>();

  /** `values` is indexed by `IntVar.index`. Call `reset` after changing it. */
  constructor(private readonly values: ArrayLike<number>) {}

  reset(): void {
    if (this.known.size > 0) this.known.clear();
  }

  value(root: Operand): Value {
    if (isCompound(root) && root.depth > DEEPEST_RECURSION) {
      for (const node of postOrder([root], (node) => !this.known.has(node))) this.visit(node);
    }
    return this.visit(root);
  }

  holds(constraint: Operand): boolean {
    return this.value(constraint) === 1;
  }

  private visit(operand: Operand): Value {
    if (typeof operand === 'number') return operand;
    if (operand.depth === 0) return this.values[(operand as IntVar).index];
    const node = operand as Compound;
    if (node.depth < REMEMBERED_DEPTH) return this.apply(node);
    const value = this.known.get(node) ?? this.apply(node);
    this.known.set(node, value);
    return value;
  }

  private apply(node: Compound): Value {
    const { operands } = node;
    const values: Value[] = new Array(operands.length);
    for (let i = 0; i < operands.length; i++) {
      const value = this.visit(operands[i]);
      if (Number.isNaN(value)) return node instanceof Term ? Number.NaN : 0;
      if (typeof value === 'bigint' && node.operator.takesBigInts !== true) {
        throw new RangeError(
          `${operands[i]} is ${value}, which is too large for ${node.operator.name}; the limit is 2^53`,
        );
      }
      values[i] = value;
    }
    if (node instanceof Term) return node.operator.value(values as number[], node.data);
    return node.operator.holds(values as number[], node.data) ? 1 : 0;
  }
}

/** The plain meaning of a constraint, as a test on the values of `variables`. */
export function meaningOf(constraint: Constraint, variables: readonly IntVar[]): (point: Float64Array) => boolean {
  const values: number[] = [];
  const evaluator = new Evaluator(values);
  return (point) => {
    for (let i = 0; i < variables.length; i++) values[variables[i].index] = point[i];
    evaluator.reset();
    return evaluator.holds(constraint);
  };
}
