// Rule: result = a function of the operands, once they are all fixed. Explanation: their values.
// Level: none of the four. Cost: O(1) while an operand is open, then one evaluation.
import { type Facts, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';

export class Evaluation implements Propagator {
  readonly name = 'evaluation';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  readonly cost = 4;
  readonly scope: readonly Var[];
  /** The position of an operand that was open when last seen. */
  private open = 0;

  constructor(
    private readonly operands: readonly Var[],
    private readonly result: Var,
    private readonly evaluate: (values: number[]) => number,
  ) {
    this.scope = [...operands, result];
  }

  attach(setup: Setup): void {
    for (const x of this.operands) setup.watch(x, Wake.Fixed);
  }

  propagate(store: Store): boolean {
    const { operands, result } = this;
    for (let passed = 0; passed < operands.length; passed++, store.ticks++) {
      if (!store.isFixed(operands[this.open])) return true;
      this.open = (this.open + 1) % operands.length;
    }
    const value = this.evaluate(operands.map((x) => store.min(x)));
    store.ticks += 20 * operands.length;
    return store.setMin(result, value, 0) && store.setMax(result, value, 0);
  }

  explain(why: Facts): void {
    for (const x of this.operands) why.equals(x, why.min(x));
  }
}
