import { MAX_INTEGER } from './limits';
import { Call } from './reader/call';
import { isVariable, type Program, type Term, variableOf } from './reader/program';
import { Pace, type Steps } from './steps';

const UNBOUNDED = Number.POSITIVE_INFINITY;
const MAX_PASSES = 8;

/**
 * Rough ranges of the variables over all the integers, by interval arithmetic in floating point.
 * They only tell whether the limit on integers matters to a model, and never prune.
 */
export class Ranges {
  private readonly mins: Float64Array;
  private readonly maxes: Float64Array;
  /** Variables that an equation over bounded terms can take past the limit. */
  private readonly overflows = new Set<number>();
  private hasChanged = false;

  constructor(private readonly program: Program) {
    // Modellers write huge bounds to mean none.
    this.mins = Float64Array.from(program.domains, ({ min }) => (min < -MAX_INTEGER ? -UNBOUNDED : min));
    this.maxes = Float64Array.from(program.domains, ({ max }) => (max > MAX_INTEGER ? UNBOUNDED : max));
  }

  min(term: Term): number {
    return isVariable(term) ? this.mins[variableOf(term)] : term;
  }

  max(term: Term): number {
    return isVariable(term) ? this.maxes[variableOf(term)] : term;
  }

  passesLimit(term: Term): boolean {
    return this.min(term) < -MAX_INTEGER || this.max(term) > MAX_INTEGER;
  }

  liesBeyondLimit(term: Term): boolean {
    return this.min(term) > MAX_INTEGER || this.max(term) < -MAX_INTEGER;
  }

  mayOverflow(term: Term): boolean {
    return this.overflows.has(term) && this.passesLimit(term);
  }

  narrow(term: Term, min: number, max: number): void {
    if (!isVariable(term)) return;
    if (min > this.min(term)) {
      this.mins[variableOf(term)] = min;
      this.hasChanged = true;
    }
    if (max < this.max(term)) {
      this.maxes[variableOf(term)] = max;
      this.hasChanged = true;
    }
  }

  /** Narrows by the arithmetic constraints. Returns false where they have no solution in any integers. */
  *propagate(): Steps<boolean> {
    const pace = new Pace();
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      this.hasChanged = false;
      for (const call = new Call(this.program); call.next(); ) {
        this.apply(call);
        if (pace.isDueAfter(call.size)) yield;
      }
      if (this.mins.some((min, variable) => min > this.maxes[variable])) return false;
      if (!this.hasChanged) break;
    }
    return true;
  }

  private apply(call: Call): void {
    switch (call.name) {
      case 'int_lin_le':
      case 'int_lin_eq':
        this.linear(call.terms(0), call.terms(1), call.term(2), call.name === 'int_lin_eq');
        break;
      case 'int_le':
      case 'int_lt':
      case 'int_eq':
        this.linear([1, -1], [call.term(0), call.term(1)], call.name === 'int_lt' ? -1 : 0, call.name === 'int_eq');
        break;
      case 'int_plus':
        this.linear([1, 1, -1], [call.term(0), call.term(1), call.term(2)], 0, true);
        break;
      case 'int_times':
        this.product(call.term(0), call.term(1), call.term(2));
        break;
      case 'int_pow':
      case 'int_pow_fixed':
        this.power(call.term(0), call.term(1), call.term(2));
        break;
      case 'int_abs':
        this.narrow(call.term(1), 0, this.magnitude(call.term(0)));
        break;
      case 'int_div':
      case 'int_mod':
        this.narrow(call.term(2), -this.magnitude(call.term(0)), this.magnitude(call.term(0)));
        break;
      case 'int_min':
      case 'int_max':
        this.oneOf(call.term(2), [call.term(0), call.term(1)]);
        break;
      case 'array_int_minimum':
      case 'array_int_maximum':
        this.oneOf(call.term(0), call.terms(1));
        break;
      case 'array_int_element':
      case 'array_var_int_element':
        this.oneOf(call.term(2), call.terms(1));
        break;
    }
  }

  private magnitude(term: Term): number {
    return Math.max(-this.min(term), this.max(term));
  }

  private define(term: Term, min: number, max: number): void {
    const overflows = (bound: number): boolean => Math.abs(bound) > MAX_INTEGER && Number.isFinite(bound);
    if (overflows(min) || overflows(max)) this.overflows.add(term);
    this.narrow(term, min, max);
  }

  private oneOf(result: Term, choices: readonly Term[]): void {
    const min = choices.reduce((least, term) => Math.min(least, this.min(term)), UNBOUNDED);
    const max = choices.reduce((most, term) => Math.max(most, this.max(term)), -UNBOUNDED);
    this.narrow(result, min, max);
  }

  private product(x: Term, y: Term, result: Term): void {
    const corners = [this.min(x), this.max(x)].flatMap((a) => [a * this.min(y) || 0, a * this.max(y) || 0]);
    const least = Math.min(...corners);
    this.define(result, x === y ? Math.max(0, least) : least, Math.max(...corners));
  }

  private power(base: Term, exponent: Term, result: Term): void {
    const largest = Math.max(1, this.magnitude(base)) ** Math.max(0, this.max(exponent)) || 1;
    const isBounded = Number.isFinite(this.magnitude(base) + this.max(exponent));
    const max = isBounded ? Math.min(largest, Number.MAX_VALUE) : largest;
    const isGrowing = this.min(base) > 1 && this.min(exponent) > 0;
    const least = isGrowing ? Math.min(this.min(base) ** this.min(exponent), max) : 0;
    this.define(result, this.min(base) < 0 ? -max : least, max);
  }

  private linear(weights: readonly number[], terms: readonly Term[], bound: number, isEquation: boolean): void {
    this.atMost(weights, terms, bound, isEquation);
    if (isEquation) {
      const negated = weights.map((weight) => -weight);
      this.atMost(negated, terms, -bound, true);
    }
  }

  private atMost(weights: readonly number[], terms: readonly Term[], bound: number, isDefinition: boolean): void {
    const least = terms.map((term, i) => weights[i] * (weights[i] > 0 ? this.min(term) : this.max(term)) || 0);
    const unboundedCount = least.filter((value) => !Number.isFinite(value)).length;
    const slack = least.reduce((rest, value) => (Number.isFinite(value) ? rest - value : rest), bound);
    // Covers the rounding of the sums, which is nothing while they are safe integers.
    const size = least.reduce((total, value) => (Number.isFinite(value) ? total + Math.abs(value) : total), 0);
    const margin = size > Number.MAX_SAFE_INTEGER / 2 ? size * terms.length * Number.EPSILON : 0;
    terms.forEach((term, i) => {
      const isBounded = Number.isFinite(least[i]);
      if (weights[i] === 0 || unboundedCount > (isBounded ? 0 : 1)) return;
      const limit = (slack + margin + (isBounded ? least[i] : 0)) / weights[i];
      const [min, max] = weights[i] > 0 ? [-UNBOUNDED, limit] : [limit, UNBOUNDED];
      if (isDefinition) this.define(term, min, max);
      else this.narrow(term, min, max);
    });
  }
}
