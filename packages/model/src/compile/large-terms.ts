import type { Range } from '@tautline/core';
import type { Linear } from '../constraints/linear/post';
import { LinearForm } from '../expressions/linear-form';
import { isLarge, type Operand, Term } from '../expressions/nodes';
import { SUM } from '../expressions/operators/sum';
import type { Steps } from '../expressions/steps';
import type { Compiler, View } from './compiler';

/**
 * Compiles the operands of large terms ahead, from the bottom up and with pauses, so that a call which must return the
 * term's variable has one pass left to make. Domains only narrow within a frame, so what is kept stays true.
 */
export class LargeTerms {
  readonly sums = new Map<Term, Linear>();
  /** For any other function: the ranges of its operands. */
  readonly ranges = new Map<Term, Range[]>();

  constructor(private readonly compiler: Compiler) {}

  isPending(operand: Operand): operand is Term {
    if (!isLarge(operand) || !(operand instanceof Term)) return false;
    return !(operand.operator === SUM ? this.sums : this.ranges).has(operand);
  }

  *prepare(root: Term): Steps {
    const path = [this.open(root)];
    while (path.length > 0) {
      const { done, value } = path[path.length - 1].next();
      if (done) path.pop();
      else if (value === undefined) yield;
      else path.push(this.open(value));
    }
  }

  /** Yields an operand to have it prepared first, and nothing to pause. */
  private *open(term: Term): Generator<Term | undefined, void, void> {
    const { compiler } = this;
    const form =
      term.operator === SUM
        ? yield* LinearForm.inSteps(compiler, term) as Generator<undefined, LinearForm, void>
        : null;
    const views: View[] = [];
    const ranges: Range[] = [];
    for (const operand of form?.atoms ?? term.operands) {
      if (this.isPending(operand)) yield operand;
      if (form === null) ranges.push(compiler.range(operand));
      else views.push(compiler.view(operand));
      if (compiler.spend(10)) yield;
    }
    if (form === null) compiler.remember(this.ranges, term, ranges);
    else compiler.remember(this.sums, term, compiler.linear(form, views));
    if (compiler.spend(0)) yield;
  }
}
