import { FALSE, type Literal, NONE, TRUE } from '@tautline/core';
import { postByMeaning } from '../constraints/by-meaning';
import { postingOf } from '../constraints/postings';
import {
  type Compound,
  Condition,
  type Constraint,
  type IntVar,
  isCompound,
  isPartial,
  type Operand,
  type Term,
} from '../expressions/nodes';
import { NOT } from '../expressions/operators/logic';
import { postOrder } from '../expressions/walk';
import type { Compiler } from './compiler';

const DEEPEST_RECURSION = 100;
/** The relations that hide no case distinction. */
const PLAIN: ReadonlySet<string> = new Set(['eq', 'ne', 'lt', 'le', 'gt', 'ge', 'in', 'and', 'allDifferent']);

/** The compiler's handling of truth: negation, conditions, constraints as literals, and undefined terms. */
export class Logic {
  private readonly exact = new Map<Operand, Literal>();
  private readonly sufficient = [new Map<Operand, Literal>(), new Map<Operand, Literal>()];
  private readonly conditions = new WeakMap<Term, Constraint[]>();
  private isPrepared = false;

  constructor(private readonly compiler: Compiler) {}

  require(constraint: Operand, outerGuard: Literal, positive: boolean): void {
    const { compiler } = this;
    const { engine } = compiler;
    if (engine.isFalse(outerGuard)) return;
    const guard = engine.isTrue(outerGuard) ? TRUE : outerGuard;
    if (guard !== TRUE || (constraint instanceof Condition && !PLAIN.has(constraint.operator.name)))
      compiler.hasLogic = true;
    if (!(constraint instanceof Condition) || this.exact.has(constraint)) {
      compiler.clause([guard ^ 1, this.literal(constraint, NONE) ^ (positive ? 0 : 1)]);
    } else if (constraint.depth > DEEPEST_RECURSION && !this.isPrepared) {
      this.withNestsCompiled(constraint, () => this.require(constraint, guard, positive));
    } else if (positive) {
      this.requireDefined(constraint.operands, guard);
      if (!engine.isFalse(guard))
        postingOf(constraint.operator).post(compiler, constraint, engine.isTrue(guard) ? TRUE : guard);
    } else this.requireFalse(constraint, guard);
  }

  requireDefined(operands: readonly Operand[], guard: Literal): void {
    if (!operands.some(isPartial)) return;
    for (const condition of this.conditionsUnder(operands)) {
      this.require(condition, guard, true);
      if (guard === TRUE && !this.exact.has(condition)) this.compiler.remember(this.exact, condition, TRUE);
    }
  }

  literal(constraint: Operand, wanted: Literal): Literal {
    const { compiler } = this;
    if (typeof constraint === 'number') return constraint === 0 ? FALSE : TRUE;
    if (!(constraint instanceof Condition)) return compiler.vars[(constraint as IntVar).index];
    const known = this.exact.get(constraint);
    if (known !== undefined) return known;
    if (constraint.depth > DEEPEST_RECURSION && !this.isPrepared) {
      return this.withNestsCompiled(constraint, () => this.literal(constraint, wanted));
    }
    if (constraint.operator === NOT && constraint.depth === 1) return this.literal(constraint.operands[0], NONE) ^ 1;
    compiler.hasLogic = true;
    let literal = this.ownLiteral(constraint, wanted);
    if (literal === undefined) {
      literal = wanted === NONE ? compiler.engine.newBool() : wanted;
      this.require(constraint, literal, true);
      this.require(constraint, literal ^ 1, false);
    }
    return compiler.remember(this.exact, constraint, literal);
  }

  hasLiteral(constraint: Condition): boolean {
    return this.exact.has(constraint);
  }

  implying(constraint: Operand, positive: boolean): Literal {
    const { compiler } = this;
    const flip = positive ? 0 : 1;
    if (!(constraint instanceof Condition) || this.exact.has(constraint)) return this.literal(constraint, NONE) ^ flip;
    if (constraint.operator === NOT) return this.implying(constraint.operands[0], !positive);
    const known = this.sufficient[flip].get(constraint);
    if (known !== undefined) return known;
    const own = this.ownLiteral(constraint, NONE);
    if (own !== undefined) return own ^ flip;
    const literal = compiler.engine.newBool();
    this.require(constraint, literal, positive);
    return compiler.remember(this.sufficient[flip], constraint, literal);
  }

  definedLiteral(term: Term): Literal {
    const literals = this.conditionsOf(term).map((condition) => this.literal(condition, NONE));
    const open = literals.filter((literal) => !this.compiler.engine.isTrue(literal));
    if (open.length <= 1) return open[0] ?? TRUE;
    const all = this.compiler.engine.newBool();
    for (const literal of open) this.compiler.clause([all ^ 1, literal]);
    this.compiler.clause([all, ...open.map((literal) => literal ^ 1)]);
    return all;
  }

  private ownLiteral(constraint: Condition, wanted: Literal): Literal | undefined {
    return constraint.operands.some(isPartial)
      ? undefined
      : postingOf(constraint.operator).literal?.(this.compiler, constraint, wanted);
  }

  /** A constraint is false where a term in it is undefined, or else where its relation fails. */
  private requireFalse(constraint: Condition, outerGuard: Literal): void {
    const { compiler } = this;
    const { engine } = compiler;
    const posting = postingOf(constraint.operator);
    if (posting.postNegation === undefined) {
      postByMeaning(compiler, constraint, outerGuard, false);
      return;
    }
    let guard = outerGuard;
    if (constraint.operands.some(isPartial)) {
      const undefinedCases = this.conditionsUnder(constraint.operands).map((each) => this.literal(each, NONE) ^ 1);
      if (undefinedCases.some((literal) => !engine.isFalse(literal))) {
        guard = engine.newBool();
        compiler.clause([outerGuard ^ 1, guard, ...undefinedCases]);
      }
    }
    if (!engine.isFalse(guard)) posting.postNegation(compiler, constraint, engine.isTrue(guard) ? TRUE : guard);
  }

  private conditionsUnder(operands: readonly Operand[]): Constraint[] {
    return postOrder(operands, isPartial).flatMap((term) => this.conditionsOf(term as Term));
  }

  private conditionsOf(term: Term): Constraint[] {
    const conditions = this.conditions.get(term) ?? term.operator.conditions?.(term.operands, term.data) ?? [];
    this.conditions.set(term, conditions);
    return conditions;
  }

  /** Compiles parts of a deep expression from the bottom up, so that what is left recurses only so far. */
  private withNestsCompiled<T>(root: Condition, rest: () => T): T {
    const nesting = new Map<Compound, number>();
    this.isPrepared = true;
    try {
      for (const node of postOrder(root.operands)) {
        let deepest = 0;
        for (const operand of node.operands) {
          if (!isCompound(operand)) continue;
          const merges = operand.operator === node.operator && node.operator.associative === true;
          deepest = Math.max(deepest, (nesting.get(operand) as number) + (merges ? 0 : 1));
        }
        // A sum is opened again wherever it is used, so it cannot end a recursion.
        const ends = deepest >= DEEPEST_RECURSION && node.operator.name !== 'sum';
        if (ends) this.compiler.view(node);
        nesting.set(node, ends ? 0 : deepest);
      }
      return rest();
    } finally {
      this.isPrepared = false;
    }
  }
}
