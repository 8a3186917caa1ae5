// A sum over Booleans does not know that one of each group must be paid for, so its bounds are weak. With one term for
// each group, it propagates as it would had the prices been looked up by `element`.
import { MAX_VALUE, NONE, type Steps, TRUE, threshold, type Var } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import { type Linear, postAtMostZero } from '../constraints/linear/post';
import type { Comparison } from '../expressions/operators/comparisons';
import type { Pace } from '../expressions/steps';

const MOST_MEMBERS = 64;

/** The fact x >= high, of a signed variable that is else one less. */
interface Member {
  readonly x: Var;
  readonly high: number;
}

/** The groups of facts of which exactly one holds. The engine must be at the base level of a search's frame. */
export class Groups {
  /** By variable, halved. */
  private readonly counted = new Map<number, readonly Member[]>();

  constructor(
    private readonly pace: Pace,
    private readonly compiler: Compiler,
  ) {}

  /** Notes a count of open Booleans if it says that exactly one of them is true, or false. */
  note({ vars, constant }: Linear, { low, high }: Comparison): void {
    const { engine } = this.compiler;
    if (low !== high || vars.length > MOST_MEMBERS || vars.some((x) => engine.isFixed(x))) return;
    const raised = low - vars.reduce((total, x) => total + engine.min(x), constant);
    if (raised !== 1 && raised !== vars.length - 1) return;
    const members = vars.map((x) => (raised === 1 ? x : x ^ 1)).map((x) => ({ x, high: engine.max(x) }));
    for (const x of vars) this.counted.set(x >> 1, members);
  }

  /** An equal sum with one term for each group, which is also posted beside the rule if it differs. */
  *regroup(linear: Linear, { low, high }: Comparison): Steps<Linear> {
    const { compiler } = this;
    const { engine } = compiler;
    const reach = linear.vars.reduce(
      (total, x, i) => total + linear.weights[i] * Math.max(engine.max(x), 0 - engine.min(x)),
      Math.abs(linear.constant),
    );
    if (reach > MAX_VALUE / 4) return linear;
    const left = new Map(linear.vars.map((x, i) => [x, linear.weights[i]]));
    let { constant } = linear;
    for (const x of linear.vars) {
      const members = left.has(x) ? this.groupOf(x) : [];
      if (this.pace.spend(10 + 5 * members.length ** 2)) yield;
      if (members.filter((member) => left.has(member.x) || left.has(member.x ^ 1)).length < 2) continue;
      const costs = members.map((member) => {
        const weight = (left.get(member.x) ?? 0) - (left.get(member.x ^ 1) ?? 0);
        left.delete(member.x);
        left.delete(member.x ^ 1);
        constant += weight * (member.high - 1);
        return weight;
      });
      left.set(this.costOf(members, costs), 1);
    }
    if (left.size === linear.vars.length) return linear;
    const [vars, weights] = [[...left.keys()], [...left.values()]];
    if (high < Infinity) postAtMostZero(compiler, { vars, weights, constant: constant - high }, TRUE);
    if (low > -Infinity)
      postAtMostZero(compiler, { vars: vars.map((x) => x ^ 1), weights, constant: low - constant }, TRUE);
    yield* compiler.finish();
    return { vars, weights, constant };
  }

  /** The values of one variable are a group too. */
  private groupOf(x: Var): readonly Member[] {
    const { engine } = this.compiler;
    const subject = engine.holes.subject[x >> 1];
    if (subject === NONE || engine.isFixed(subject) || engine.size(subject) > MOST_MEMBERS) {
      return this.counted.get(x >> 1) ?? [];
    }
    const literals = Array.from(engine.domain(subject), (value) => engine.equalsLiteral(subject, value));
    return literals.map((literal) => ({ x: literal, high: threshold(literal) }));
  }

  /** A variable with the cost of the member that holds. */
  private costOf(members: readonly Member[], costs: readonly number[]): Var {
    const { engine, builder } = this.compiler;
    const total = engine.newVar(Math.min(...costs), Math.max(...costs));
    for (const sign of [1, -1]) {
      const side = sign === 1 ? total : total ^ 1;
      for (const [i, { x, high }] of members.entries()) {
        const bound = sign * costs[i] + 0;
        builder
          .orAtMost(x, high - 1)
          .orAtLeast(side, bound)
          .post();
        for (const [k, other] of members.entries()) if (sign * costs[k] < bound) builder.orAtLeast(other.x, other.high);
        builder.orAtLeast(side, bound).post();
      }
    }
    return total;
  }
}
