import { Domain, type Literal, type Range, signed, threshold, type Var } from '@tautline/core';
import type { Row, Terms } from './rows';

/** A whole model as plain data: domains, rows and a sum to minimise. */
export class FlatModel {
  rows: Row[] = [];
  /** Undefined if any solution will do. Its terms reach 10^15 at most. */
  objective: Terms | undefined;
  /** Whether a domain has been emptied. The others then mean nothing. */
  isInfeasible = false;
  /** The number of changes to domains so far, and by variable, what it was after that variable's last. */
  revision = 0;
  readonly changedAt: number[] = [0];

  private readonly lb: number[] = [1, -1];
  /** By variable: its domain, if that has holes. */
  private readonly holed: (Domain | undefined)[] = [undefined];

  /** The first unused signed id: twice the number of variables. */
  get varEnd(): number {
    return this.lb.length;
  }

  newVar(min: number, max: number): Var {
    this.holed.push(undefined);
    this.changedAt.push(0);
    return this.lb.push(min + 0, 0 - max) - 2;
  }

  newVarOf(domain: Domain): Var {
    if (domain.size === 0) this.isInfeasible = true;
    const x = domain.size === 0 ? this.newVar(0, 0) : this.newVar(domain.min, domain.max);
    if (domain.size > 0 && domain.size <= domain.max - domain.min) this.holed[x >> 1] = domain;
    return x;
  }

  min(x: Var): number {
    return this.lb[x];
  }

  max(x: Var): number {
    return 0 - this.lb[x ^ 1];
  }

  width(x: Var): number {
    return 0 - this.lb[x] - this.lb[x ^ 1];
  }

  isFixed(x: Var): boolean {
    return this.lb[x] + this.lb[x ^ 1] === 0;
  }

  isBoolean(x: Var): boolean {
    return this.lb[x & ~1] >= 0 && this.lb[x | 1] >= -1;
  }

  hasHoles(x: Var): boolean {
    return this.holed[x >> 1] !== undefined;
  }

  has(x: Var, value: number): boolean {
    return value >= this.lb[x] && value <= this.max(x) && (this.holed[x >> 1]?.has(signed(x, value)) ?? true);
  }

  domain(x: Var): Domain {
    const holed = this.holed[x >> 1];
    return holed === undefined ? Domain.range(this.min(x), this.max(x)) : withSign(x, holed);
  }

  /** The least and the greatest value of some terms. */
  rangeOf({ vars, weights }: Terms): Range {
    let least = 0;
    let most = 0;
    for (let i = 0; i < vars.length; i++) {
      least += weights[i] * this.lb[vars[i]];
      most -= weights[i] * this.lb[vars[i] ^ 1];
    }
    return [least, most];
  }

  /** A bound on every partial sum of some terms. */
  reachOf({ vars, weights }: Terms): number {
    let reach = 0;
    for (let i = 0; i < vars.length; i++) reach += weights[i] * this.magnitude(vars[i]);
    return reach;
  }

  magnitude(x: Var): number {
    return Math.max(Math.abs(this.lb[x]), Math.abs(this.lb[x ^ 1]));
  }

  setMin(x: Var, bound: number): void {
    if (bound <= this.lb[x]) return;
    if (bound > this.max(x)) this.isInfeasible = true;
    else if (this.hasHoles(x)) this.restrict(x, Domain.range(bound, this.max(x)));
    else {
      this.lb[x] = bound + 0;
      this.touch(x);
    }
  }

  setMax(x: Var, bound: number): void {
    this.setMin(x ^ 1, 0 - bound);
  }

  fix(x: Var, value: number): void {
    this.setMin(x, value);
    this.setMax(x, value);
  }

  setTrue(literal: Literal): void {
    this.setMin(literal, threshold(literal));
  }

  remove(x: Var, value: number): void {
    if (this.has(x, value)) this.restrict(x, this.domain(x).subtract(Domain.range(value, value)));
  }

  restrict(x: Var, allowed: Domain): void {
    const plain = x & ~1;
    const before = this.domain(plain);
    const after = before.intersect(withSign(x, allowed));
    if (after.size === 0) this.isInfeasible = true;
    if (after.size === 0 || after.size === before.size) return;
    this.lb[plain] = after.min;
    this.lb[plain + 1] = 0 - after.max;
    this.holed[x >> 1] = after.size <= after.max - after.min ? after : undefined;
    this.touch(x);
  }

  touch(x: Var): void {
    this.changedAt[x >> 1] = ++this.revision;
  }
}

function withSign(x: Var, domain: Domain): Domain {
  return (x & 1) === 0 ? domain : Domain.ofRanges(domain.ranges().map(([min, max]): Range => [0 - max, 0 - min]));
}
