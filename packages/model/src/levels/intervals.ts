import { type Relation, Truth } from '@tautline/propagators';
import { meaningOf } from '../expressions/evaluate';
import { LinearForm } from '../expressions/linear-form';
import {
  type Compound,
  Condition,
  type Constraint,
  type IntVar,
  isCompound,
  isPartial,
  type Operand,
  Term,
} from '../expressions/nodes';
import { isComparison } from '../expressions/operators/comparisons';
import type { Pace, Steps } from '../expressions/steps';
import { conditionsUnder, variablesInSteps } from '../expressions/walk';
import { addUp, apply, judge, type Slots } from './interval-rules';

/** What a node is computed from. */
interface Plan {
  /** For a sum or a comparison: its atoms, each once, so that x - x is exactly 0. Else its operands. */
  readonly operands: readonly Operand[];
  readonly weights: readonly number[] | null;
  readonly constant: number;
  /** For a constraint: what must hold for the terms in it to be defined. */
  readonly conditions: readonly Constraint[];
}

interface Step {
  readonly node: Compound;
  readonly slot: number;
  readonly inputs: readonly number[];
  readonly weights: readonly number[] | null;
  readonly constant: number;
  readonly conditions: readonly number[];
}

interface Layout {
  readonly slotOf: ReadonlyMap<Operand, number>;
  readonly steps: readonly Step[];
}

/** The operators under which some open variables can cease to matter. */
const SELECTIVE: readonly string[] = ['element', 'and', 'or', 'implies', 'iff'];

/** The weight of each atom of a form, without those that cancel. */
export function mergedWeights(form: LinearForm): Map<Operand, number> {
  const weights = new Map<Operand, number>();
  form.atoms.forEach((atom, i) => {
    const weight = form.exact((weights.get(atom) ?? 0) + form.weights[i]);
    if (weight === 0) weights.delete(atom);
    else weights.set(atom, weight);
  });
  return weights;
}

function* planOf(pace: Pace, node: Compound): Steps<Plan> {
  const { operator, operands } = node;
  const conditions =
    node instanceof Condition && operands.some(isPartial) ? yield* conditionsUnder(pace, operands) : [];
  if (operator.name !== 'sum' && !isComparison(operator)) return { operands, weights: null, constant: 0, conditions };
  const form = yield* node instanceof Term
    ? LinearForm.inSteps(pace, node)
    : LinearForm.inSteps(pace, operands[0], operands[1]);
  if (pace.spend(20 * form.atoms.length)) yield;
  const weights = mergedWeights(form);
  return { operands: [...weights.keys()], weights: [...weights.values()], constant: form.constant, conditions };
}

/** A constraint as a relation over its variables, decided on a box by evaluating its expression over intervals. */
export class Intervals implements Relation {
  readonly cost: number;
  private readonly steps: readonly Step[];
  private readonly slots: Slots;
  private readonly root: number;
  /** By slot, for `focus`. Null where every open variable always matters. */
  private readonly marks: Uint8Array | null;
  private readonly holds: (point: Float64Array) => boolean;

  static *of(pace: Pace, constraint: Constraint): Steps<Intervals> {
    const variables = yield* variablesInSteps(pace, constraint);
    return new Intervals(constraint, variables, yield* layOut(pace, constraint, variables));
  }

  private constructor(
    constraint: Constraint,
    readonly variables: readonly IntVar[],
    { slotOf, steps }: Layout,
  ) {
    this.steps = steps;
    this.holds = meaningOf(constraint, this.variables);
    this.root = slotOf.get(constraint) as number;
    this.slots = { low: new Float64Array(slotOf.size), high: new Float64Array(slotOf.size) };
    for (const [operand, slot] of slotOf) {
      if (typeof operand === 'number') this.slots.low[slot] = this.slots.high[slot] = operand;
    }
    this.marks = this.steps.some(({ node }) => SELECTIVE.includes(node.operator.name))
      ? new Uint8Array(slotOf.size)
      : null;
    this.cost = this.steps.reduce((ticks, { inputs }) => ticks + 4 + inputs.length, 4 + this.variables.length);
  }

  test(low: Float64Array, high: Float64Array): Truth {
    const { slots } = this;
    let isPoint = true;
    for (let i = 0; i < low.length; i++) {
      slots.low[i] = low[i];
      slots.high[i] = high[i];
      if (low[i] !== high[i]) isPoint = false;
    }
    for (const step of this.steps) this.evaluate(step);
    const truth: Truth = slots.low[this.root] + slots.high[this.root];
    if (truth !== Truth.Unknown || !isPoint) return truth;
    // Only rounding can leave a point undecided.
    return this.holds(low) ? Truth.True : Truth.False;
  }

  /** Follows undecided nodes down from the root. Of an element that is its index, and then the one entry chosen. */
  focus(boxLow: Float64Array, boxHigh: Float64Array): Uint8Array | null {
    const { marks, steps } = this;
    if (marks === null) return null;
    this.test(boxLow, boxHigh);
    const { low, high } = this.slots;
    marks.fill(0);
    marks[this.root] = 1;
    for (let i = steps.length - 1; i >= 0; i--) {
      const { node, slot, inputs, conditions } = steps[i];
      if (marks[slot] === 0 || low[slot] === high[slot]) continue;
      for (const condition of conditions) marks[condition] = 1;
      if (node.operator.name !== 'element') for (const input of inputs) marks[input] = 1;
      else if (low[inputs[0]] !== high[inputs[0]]) marks[inputs[0]] = 1;
      else marks[inputs[1 + low[inputs[0]]] ?? inputs[0]] = 1;
    }
    return boxLow.some((min, i) => marks[i] === 1 && min < boxHigh[i]) ? marks : null;
  }

  private evaluate({ node, slot, inputs, weights, constant, conditions }: Step): void {
    const { slots } = this;
    const { low, high } = slots;
    if (weights !== null) addUp(slots, slot, inputs, weights, constant);
    if (node instanceof Term) {
      if (weights === null) apply(slots, slot, inputs, node.operator, node.data);
      return;
    }
    let truth = Truth.True;
    for (const condition of conditions) truth = Math.min(truth, low[condition] + high[condition]);
    // A user's test must not see the stand-in for an undefined term.
    if (truth !== Truth.False) truth = Math.min(truth, judge(slots, slot, inputs, node.operator, node.data));
    low[slot] = truth >> 1;
    high[slot] = (truth + 1) >> 1;
  }
}

/** Gives a slot to each variable, then to each number and node, every node after its inputs. It does not recurse. */
function* layOut(pace: Pace, root: Constraint, variables: readonly IntVar[]): Steps<Layout> {
  const steps: Step[] = [];
  const slotOf = new Map<Operand, number>();
  for (const variable of variables) {
    slotOf.set(variable, slotOf.size);
    if (pace.spend(10)) yield;
  }
  const slotsOf = (operands: readonly Operand[]): number[] => operands.map((each) => slotOf.get(each) as number);
  const plans = new Map<Compound, Plan>();
  const pending: Operand[] = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (pace.spend(isCompound(node) ? 50 : 8)) yield;
    if (slotOf.has(node)) continue;
    if (isCompound(node)) {
      const plan = plans.get(node);
      if (plan === undefined) {
        const { operands, conditions } = plans.set(node, yield* planOf(pace, node)).get(node) as Plan;
        for (const each of [node, ...operands, ...conditions]) pending.push(each);
        continue;
      }
      const { operands, weights, constant, conditions } = plan;
      const inputs = slotsOf(operands);
      steps.push({ node, slot: slotOf.size, inputs, weights, constant, conditions: slotsOf(conditions) });
    }
    slotOf.set(node, slotOf.size);
  }
  return { slotOf, steps };
}
