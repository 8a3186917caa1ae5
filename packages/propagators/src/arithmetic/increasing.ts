// Rule: z = f(x), where f never decreases and f(-x) = -f(x): a fixed power, or division by a constant. Each bound
// of one variable maps to a bound of the other. Explanation: the weakest such bound.
// Level: bounds(Z). Cost: O(1).
import { type Facts, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { areUnaliased } from './aliases';
import { BEYOND, cappedPower, floorRoot } from './powers';

/** A hint is one of these, plus 1 for an upper bound. */
enum Rule {
  Argument = 0,
  Result = 2,
}

abstract class Increasing implements Propagator {
  abstract readonly name: string;
  readonly consistency: 'boundsZ' | undefined;
  readonly scope: readonly Var[];
  readonly priority = Priority.Constant;
  readonly idempotent: boolean;

  constructor(
    private readonly x: Var,
    protected readonly constant: number,
    private readonly z: Var,
  ) {
    this.scope = [x, z];
    this.idempotent = areUnaliased(this.scope);
    this.consistency = this.idempotent ? 'boundsZ' : undefined;
  }

  protected abstract valueAt(argument: number): number;
  /** The least argument whose value is `value` or more. */
  protected abstract leastReaching(value: number): number;

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    return this.raiseMinima(store, 0) && this.raiseMinima(store, 1);
  }

  explain(why: Facts, hint: number, _pruned: Var, bound: number): void {
    const sign = hint & 1;
    if (hint >= Rule.Result) why.atLeast(this.x ^ sign, this.leastReaching(bound));
    else why.atLeast(this.z ^ sign, this.valueAt(bound - 1) + 1);
  }

  private raiseMinima(store: Store, sign: number): boolean {
    const x = this.x ^ sign;
    const z = this.z ^ sign;
    let value = this.valueAt(store.min(x));
    if (value < store.min(z)) {
      if (!store.setMin(x, this.leastReaching(store.min(z)), Rule.Argument + sign)) return false;
      value = this.valueAt(store.min(x));
    }
    return store.setMin(z, value, Rule.Result + sign);
  }
}

/** z = x^constant, for an odd exponent or an x that is not negative. */
export class FixedPower extends Increasing {
  readonly name = 'fixedPower';

  protected valueAt(base: number): number {
    return base < 0 ? 0 - cappedPower(-base, this.constant) : cappedPower(base, this.constant);
  }

  protected leastReaching(value: number): number {
    return value > 0 ? floorRoot(value - 1, this.constant) + 1 : 0 - floorRoot(0 - value, this.constant);
  }
}

/** z = x div constant, for a positive divisor. */
export class FixedDivision extends Increasing {
  readonly name = 'fixedDivision';

  protected valueAt(dividend: number): number {
    return Math.trunc(dividend / this.constant) + 0;
  }

  protected leastReaching(value: number): number {
    return value > 0 ? value * this.constant : Math.max((value - 1) * this.constant + 1, -BEYOND);
  }
}
