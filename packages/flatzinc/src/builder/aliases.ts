import { Aliases as Classes } from '@tautline/flat';
import { Call } from '../reader/call';
import { gapsIn, type IntSet, intersect, mapSet, withinLimit } from '../reader/int-set';
import { isVariable, type Program, type Term, variableOf } from '../reader/program';
import { Pace, type Steps } from '../steps';

/** Small enough that the offsets along a chain of all variables add up to a legal integer. */
const MAX_OFFSET = 1e8;

/**
 * Merges variables that differ only by sign and offset, so that each class costs one solver variable. Presolve would
 * too, but not for enumeration or a given search. After `rootOf(v)`, v equals `signOf(v) * root + offsetOf(v)`.
 */
export class Aliases {
  /** For a root, the values that its whole class allows. */
  readonly domains: IntSet[];
  /** For a root, whether a comparison stands in its place, so that its class needs no variable at all. */
  readonly isInlined: Uint8Array;
  private readonly classes: Classes;
  /** For a root, whether the search names a member. Such members equal their root, so the search is unchanged. */
  private readonly isSearched: Uint8Array;
  private readonly pace = new Pace();
  private gapsCopied = 0;

  constructor(
    private readonly program: Program,
    searched: readonly Term[],
  ) {
    const count = program.domains.length;
    this.domains = program.domains.map(withinLimit);
    this.classes = new Classes(count);
    this.isInlined = new Uint8Array(count);
    this.isSearched = new Uint8Array(count);
    for (const term of searched) if (isVariable(term)) this.isSearched[variableOf(term)] = 1;
  }

  *mergeAll(): Steps<void> {
    const { program } = this;
    const merges = program.predicateNames.map((name) => this.mergeFor(name));
    for (const call = new Call(program); call.next(); ) {
      if (merges[call.predicate]?.(call)) call.absorb();
      if (this.pace.isDueAfter(1 + this.gapsCopied)) yield;
      this.gapsCopied = 0;
    }
  }

  rootOf(variable: number): number {
    return this.classes.rootOf(2 * variable) >> 1;
  }

  signOf(variable: number): number {
    return 1 - 2 * (this.classes.rootOf(2 * variable) & 1);
  }

  offsetOf(variable: number): number {
    return this.classes.offsetOf(2 * variable);
  }

  /** Whether a variable is its root, or 1 minus its root. */
  isLiteralOfRoot(variable: number): boolean {
    return (this.signOf(variable) === 1 ? 0 : 1) === this.offsetOf(variable);
  }

  private mergeFor(predicate: string): ((call: Call) => boolean) | undefined {
    switch (predicate) {
      case 'bool2int':
      case 'bool_eq':
      case 'int_eq':
        return (call) => call.arity === 2 && this.merge(call.term(0), 1, call.term(1), 0);
      case 'bool_not':
        return (call) => call.arity === 2 && this.merge(call.term(1), -1, call.term(0), 1);
      case 'int_lin_eq':
        return (call) => call.arity === 3 && this.mergeLinear(call);
      case 'int_eq_reif':
        return (call) => this.mergeTest(call, (a, b) => a === b);
      case 'int_ne_reif':
        return (call) => this.mergeTest(call, (a, b) => a !== b);
      case 'int_le_reif':
        return (call) => this.mergeTest(call, (a, b) => a <= b);
      case 'int_lt_reif':
        return (call) => this.mergeTest(call, (a, b) => a < b);
      default:
        return undefined;
    }
  }

  /** The truth of comparing a 0/1 variable with a constant is that variable, or its negation. */
  private mergeTest(call: Call, holds: (a: number, b: number) => boolean): boolean {
    if (call.arity !== 3) return false;
    const left = call.term(0);
    const right = call.term(1);
    if (isVariable(left) === isVariable(right)) return false;
    const tested = isVariable(left) ? left : right;
    const { min, max } = call.program.domains[variableOf(tested)];
    if (min !== 0 || max !== 1) return false;
    const [atZero, atOne] = [0, 1].map((value) => Number(tested === left ? holds(value, right) : holds(left, value)));
    return atZero !== atOne && this.merge(call.term(2), atOne - atZero, tested, atZero);
  }

  private mergeLinear(call: Call): boolean {
    const { data } = call.program.lists;
    if (data[call.list(0)] !== 2 || data[call.list(1)] !== 2) return false;
    const [a, b] = call.terms(0);
    const [x, y] = call.terms(1);
    return Math.abs(a) === 1 && Math.abs(b) === 1 && this.merge(x, -a * b, y, a * call.term(2));
  }

  /** Tries to make `x = sign * y + offset` hold by construction. */
  private merge(x: Term, sign: number, y: Term, offset: number): boolean {
    if (!isVariable(x) || !isVariable(y)) return false;
    const left = variableOf(x);
    const right = variableOf(y);
    const a = this.rootOf(left);
    const b = this.rootOf(right);
    const rootSign = this.signOf(left) * sign * this.signOf(right);
    const rootOffset = this.signOf(left) * (sign * this.offsetOf(right) + offset - this.offsetOf(left));
    if (a === b || Math.abs(rootOffset) > MAX_OFFSET) return false;

    const mayHangA = this.mayHang(a, rootSign, rootOffset);
    const mayHangB = this.mayHang(b, rootSign, -rootSign * rootOffset);
    // The earlier variable is more likely the modeller's own.
    if (mayHangA && (a > b || !mayHangB)) this.hang(a, rootSign, b, rootOffset);
    else if (mayHangB) this.hang(b, rootSign, a, -rootSign * rootOffset);
    return mayHangA || mayHangB;
  }

  /** A Boolean has to stay a condition: its root, or the negation of its root. */
  private mayHang(member: number, sign: number, offset: number): boolean {
    if (sign === 1 && offset === 0) return true;
    if (this.isSearched[member] === 1) return false;
    const { min, max } = this.domains[member];
    return min < 0 || max > 1 || (sign === -1 && offset === 1);
  }

  private hang(member: number, sign: number, root: number, offset: number): void {
    this.classes.link(2 * member, 2 * root + Number(sign < 0), offset + 0);
    this.isSearched[root] |= this.isSearched[member];
    this.domains[root] = intersect(this.domains[root], mapSet(this.domains[member], sign, 0 - sign * offset));
    this.gapsCopied = gapsIn(this.domains[root]);
    // Along a chain, a domain with many gaps would be kept once for each member.
    if (this.domains[member].edges !== undefined) this.domains[member] = this.program.domains[member];
  }
}
