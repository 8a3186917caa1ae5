import { type Compound, type Constraint, type IntVar, isCompound, isLarge, type Operand, Term } from './nodes';
import type { Value } from './operator';
import { atOnce, type Pace, type Steps, UNPACED } from './steps';
import { postOrderInSteps } from './walk';

const REMEMBERED_DEPTH = 4;
const REMEMBERED_BULK = 64;
const TICKS_PER_OPERAND = 4;
const READS_PER_COUNT = 64;
const DEEPEST_RECURSION = 200;

/** The plain meaning of expressions, with no help from any propagator. */
export class Evaluator {
  private readonly known = new Map<Compound, Value>();
  /** The operands read since work was last counted. */
  private reads = 0;

  /** `values` is indexed by `IntVar.index`. Call `reset` after changing it. */
  constructor(private readonly values: ArrayLike<number>) {}

  reset(): void {
    if (this.known.size > 0) this.known.clear();
  }

  value(root: Operand): Value {
    if (isCompound(root) && root.depth > DEEPEST_RECURSION) atOnce(this.visitLargeParts(UNPACED, root));
    return this.visit(root);
  }

  holds(constraint: Operand): boolean {
    return this.value(constraint) === 1;
  }

  /** The place of the first constraint that does not hold, or -1. The values must not change while it is paused. */
  *firstBroken(pace: Pace, constraints: readonly Operand[]): Steps<number> {
    this.reads = 0;
    for (let i = 0; i < constraints.length; i++) {
      if (isLarge(constraints[i])) yield* this.visitLargeParts(pace, constraints[i]);
      const holds = this.visit(constraints[i]) === 1;
      if (this.isDue(pace)) yield;
      if (!holds) return i;
    }
    return -1;
  }

  /** From the bottom up, so that what is left is small. */
  private *visitLargeParts(pace: Pace, root: Operand): Steps {
    for (const node of yield* postOrderInSteps(pace, [root], (node) => isLarge(node) && !this.known.has(node))) {
      const values: Value[] = [];
      for (const operand of node.operands) {
        const value = this.operandOf(node, operand);
        values.push(value);
        if (Number.isNaN(value)) break;
        if (++this.reads >= READS_PER_COUNT && this.isDue(pace)) yield;
      }
      this.known.set(node, Number.isNaN(values.at(-1)) ? whereUndefined(node) : meaningAt(node, values));
    }
  }

  private isDue(pace: Pace): boolean {
    const ticks = TICKS_PER_OPERAND * (1 + this.reads);
    this.reads = 0;
    return pace.spend(ticks);
  }

  private visit(operand: Operand): Value {
    if (typeof operand === 'number') return operand;
    if (operand.depth === 0) return this.values[(operand as IntVar).index];
    const node = operand as Compound;
    if (node.depth < REMEMBERED_DEPTH && node.bulk < REMEMBERED_BULK) return this.apply(node);
    const value = this.known.get(node) ?? this.apply(node);
    this.known.set(node, value);
    return value;
  }

  private apply(node: Compound): Value {
    const { operands } = node;
    const values: Value[] = new Array(operands.length);
    this.reads += operands.length;
    for (let i = 0; i < operands.length; i++) {
      const value = this.operandOf(node, operands[i]);
      if (Number.isNaN(value)) return whereUndefined(node);
      values[i] = value;
    }
    return meaningAt(node, values);
  }

  private operandOf({ operator }: Compound, operand: Operand): Value {
    const value = this.visit(operand);
    if (typeof value !== 'bigint' || operator.takesBigInts === true) return value;
    throw new RangeError(`${operand} is ${value}, which is too large for ${operator.name}; the limit is 2^53`);
  }
}

/** The value of a node with an undefined operand. */
function whereUndefined(node: Compound): Value {
  return node instanceof Term ? Number.NaN : 0;
}

function meaningAt(node: Compound, values: readonly Value[]): Value {
  if (node instanceof Term) return node.operator.value(values as number[], node.data);
  return node.operator.holds(values as number[], node.data) ? 1 : 0;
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
