import { type Compound, type Expr, isCompound, isLarge, type Operand } from './nodes';
import { SUM, type Weights } from './operators/sum';
import { atOnce, type Pace, type Steps, UNPACED } from './steps';
import { postOrderInSteps } from './walk';

const SHALLOW = 4;

function isSum(operand: Operand): operand is Compound {
  return isCompound(operand) && operand.operator === SUM;
}

/** A sum that plain recursion could take too long on. */
function isNest(operand: Operand): boolean {
  return isSum(operand) && (operand.depth > SHALLOW || isLarge(operand));
}

/** `left - right` as a weighted sum of atoms (all that is not a sum) plus a constant. An atom may repeat. */
export class LinearForm {
  readonly atoms: Expr[] = [];
  readonly weights: number[] = [];
  constant = 0;

  constructor(
    private left: Operand,
    private right: Operand = 0,
  ) {
    this.addOperand(left, 1);
    this.addOperand(right, -1);
  }

  /** As the constructor, but it can pause. */
  static *inSteps(pace: Pace, left: Operand, right: Operand = 0): Steps<LinearForm> {
    const form = new LinearForm(0);
    form.left = left;
    form.right = right;
    yield* form.addNest(pace, left, 1);
    yield* form.addNest(pace, right, -1);
    return form;
  }

  /** Returns a weight or constant of this form if it is exact, and refuses it otherwise. */
  exact(value: number): number {
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    const whole = this.right === 0 ? `${this.left}` : `${this.left} against ${this.right}`;
    throw new RangeError(`A factor or constant in ${whole} overflows 2^53; use smaller units`);
  }

  private addOperand(operand: Operand, weight: number): void {
    if (weight === 0) return;
    if (typeof operand === 'number') this.constant = this.exact(this.constant + this.exact(weight * operand));
    else if (!isSum(operand)) {
      this.atoms.push(operand);
      this.weights.push(weight);
    } else if (operand.depth > 1 && isNest(operand)) atOnce(this.addNest(UNPACED, operand, weight));
    else {
      const weights = operand.data as Weights;
      const { operands } = operand;
      for (let i = 0; i < operands.length; i++) {
        this.addOperand(operands[i], weights === null ? weight : this.exact(weight * weights[i]));
      }
    }
  }

  /** Hands weights down from the top, so that a long chain does not recurse and a shared sum is opened once. */
  private *addNest(pace: Pace, root: Operand, weight: number): Steps {
    if (!isNest(root)) return this.addOperand(root, weight);
    const weightOf = new Map<Operand, number>([[root, weight]]);
    for (const node of (yield* postOrderInSteps(pace, [root], isNest)).reverse()) {
      const outer = weightOf.get(node) as number;
      const { operands } = node;
      for (let i = 0; i < operands.length; i++) {
        const operand = operands[i];
        const inner = this.exact(outer * ((node.data as Weights)?.[i] ?? 1));
        const before = this.atoms.length;
        if (isNest(operand)) weightOf.set(operand, this.exact((weightOf.get(operand) ?? 0) + inner));
        else this.addOperand(operand, inner);
        if (pace.spend(8 + 3 * (this.atoms.length - before))) yield;
      }
    }
  }
}
