import type { Facts } from '@tautline/core';
import type { Operand } from '../expressions/nodes';
import type { Scope } from './scope';
import type { Because, Explanation } from './types';

/** Passes a user's facts on to the engine. One that was not true would derail learning, so each is checked. */
export class CheckedFacts implements Explanation {
  constructor(
    private readonly scope: Scope,
    private readonly facts: Facts,
  ) {}

  min(x: Operand): number {
    return this.facts.min(this.scope.varOf(x));
  }

  max(x: Operand): number {
    return this.facts.max(this.scope.varOf(x));
  }

  has(x: Operand, value: number): boolean {
    return this.facts.has(this.scope.varOf(x), this.scope.integer(value, 'has'));
  }

  isFixed(x: Operand): boolean {
    return this.facts.isFixed(this.scope.varOf(x));
  }

  atLeast(x: Operand, bound: number): this {
    if (this.min(x) < this.scope.integer(bound, 'atLeast')) this.refuse(x, '>=', bound);
    this.facts.atLeast(this.scope.varOf(x), bound + 0);
    return this;
  }

  atMost(x: Operand, bound: number): this {
    if (this.max(x) > this.scope.integer(bound, 'atMost')) this.refuse(x, '<=', bound);
    this.facts.atMost(this.scope.varOf(x), bound);
    return this;
  }

  equals(x: Operand, value: number): this {
    if (this.min(x) !== this.scope.integer(value, 'equals') || !this.isFixed(x)) this.refuse(x, '=', value);
    this.facts.equals(this.scope.varOf(x), value + 0);
    return this;
  }

  differs(x: Operand, value: number): this {
    if (this.has(x, this.scope.integer(value, 'differs'))) this.refuse(x, '!=', value);
    this.facts.differs(this.scope.varOf(x), value + 0);
    return this;
  }

  private refuse(x: Operand, relation: string, value: number): never {
    throw this.scope.misuse(`gives a bad reason: ${x} ${relation} ${value} was not true at the time of the pruning`);
  }
}

/** Facts kept until a pruning uses them, so that reasons may be built side by side and used more than once. */
export class ListedFacts implements Because {
  private readonly facts: [keyof Because, Operand, number][] = [];

  atLeast(x: Operand, bound: number): this {
    return this.add('atLeast', x, bound);
  }

  atMost(x: Operand, bound: number): this {
    return this.add('atMost', x, bound);
  }

  equals(x: Operand, value: number): this {
    return this.add('equals', x, value);
  }

  differs(x: Operand, value: number): this {
    return this.add('differs', x, value);
  }

  copyTo(target: Because): void {
    for (const [relation, x, value] of this.facts) target[relation](x, value);
  }

  private add(relation: keyof Because, x: Operand, value: number): this {
    this.facts.push([relation, x, value]);
    return this;
  }
}
