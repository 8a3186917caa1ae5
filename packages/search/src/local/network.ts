// The flat model as local search reads it. Variables are numbered by `x >> 1`, and literals as in the flat model.
import { FALSE, type Literal, NONE, type Random, TRUE } from '@tautline/core';
import type { FlatModel } from '@tautline/flat';

/** A number that is worked out afresh whenever one of its variables changes. */
export interface Measure {
  readonly vars: readonly number[];
  readonly ticks: number;
  /** 1 if it never falls as a variable rises, -1 if it never rises, and otherwise 0. */
  readonly slope: number;
  /** Whether its variables are a sequence, in which neighbours belong together. */
  readonly isSequence: boolean;
  /** Set by `of` for a maximum or minimum: from 0 if one operand attains it, towards 1 if all do. */
  readonly crowding: number;
  /** NaN where it is undefined. */
  of(values: Float64Array): number;
  /** A variable whose change may move it in the direction of `change`. */
  blame(values: Float64Array, change: number, random: Random): number;
}

/** low <= terms + measure <= high where the guard is true, and not so where the counter guard is. */
export class Rule {
  vars: number[] = [];
  weights: number[] = [];
  guard: Literal = TRUE;
  counterGuard: Literal = FALSE;
  measure: Measure | undefined = undefined;
  /** The variable that it computes, or NONE: a guard, or the term that takes it just up to `low`. */
  output = NONE;
  /** What a step of its output costs, if being near to a cheaper output is to count for something. */
  price = 0;

  constructor(
    public low: number,
    public high: number,
  ) {}

  /** Adds the term weight * (x + offset), for a signed x. */
  add(x: number, weight: number, offset = 0): this {
    const signedWeight = x & 1 ? -weight : weight;
    const constant = weight * offset + (x > FALSE ? 0 : signedWeight);
    this.low -= constant;
    this.high -= constant;
    if (x > FALSE) {
      this.vars.push(x >> 1);
      this.weights.push(signedWeight);
    }
    return this;
  }

  addLiteral(literal: Literal, weight = 1): this {
    return this.add(literal, weight, literal & 1);
  }

  get isInequality(): boolean {
    return this.high === Infinity && this.counterGuard === FALSE && this.measure === undefined;
  }

  /** All its variables, the output too. */
  get scope(): readonly number[] {
    const { vars, guard, counterGuard, measure } = this;
    if (guard === TRUE && counterGuard === FALSE && measure === undefined) return vars;
    return [...new Set([...vars, guard >> 1, counterGuard >> 1, ...(measure?.vars ?? [])])].filter((v) => v > 0);
  }
}

/** Variables and rules. A variable is the literal of another's value, or computed by a rule, or else searched. */
export class Network {
  readonly rules: Rule[] = [];
  readonly objective = new Rule(-Infinity, Infinity);
  readonly min: number[] = [];
  readonly max: number[] = [];
  /** By variable: the literal of each value from its least on, or NONE. */
  readonly literals: (Int32Array | undefined)[] = [];
  /** For the literal of a value: the variable, or NONE, and the value. */
  readonly subject: number[] = [];
  readonly subjectValue: number[] = [];
  /** By variable: whether it stands for an at-most-one, and its value 0 chooses nothing. */
  readonly mayIdle: boolean[] = [];
  /** The variables that are not searched, each after those that it depends on. */
  readonly order: number[] = [];
  /** What a step costs of each variable that the cost adds up, once the sums behind the objective are opened. */
  readonly terms = new Map<number, number>();

  constructor(readonly flat: FlatModel) {
    for (let x = 0; x < flat.varEnd; x += 2) this.newVar(flat.min(x), flat.max(x));
  }

  newVar(min: number, max: number): number {
    this.max.push(max);
    this.literals.push(undefined);
    this.subject.push(NONE);
    this.subjectValue.push(0);
    this.mayIdle.push(false);
    return this.min.push(min) - 1;
  }

  newRule(low: number, high: number): Rule {
    const rule = new Rule(low, high);
    this.rules.push(rule);
    return rule;
  }

  has(v: number, value: number): boolean {
    return 2 * v < this.flat.varEnd ? this.flat.has(2 * v, value) : value >= this.min[v] && value <= this.max[v];
  }

  /** The literal of "v = value" if there is one, else NONE. */
  literalAt(v: number, value: number): Literal {
    const literals = this.literals[v];
    if (literals !== undefined) return literals[value - this.min[v]];
    return this.min[v] === 0 && this.max[v] === 1 ? 2 * v + 1 - value : NONE;
  }

  /** The literal of "v = value", which is made if need be. */
  literalOf(v: number, value: number): Literal {
    if (!this.has(v, value)) return FALSE;
    if (this.min[v] === this.max[v]) return TRUE;
    if (this.literalAt(v, value) === NONE) this.link(v, value, 2 * this.newVar(0, 1));
    return this.literalAt(v, value);
  }

  link(v: number, value: number, literal: Literal): void {
    this.literals[v] ??= new Int32Array(this.max[v] - this.min[v] + 1).fill(NONE);
    this.literals[v][value - this.min[v]] = literal;
    this.subject[literal >> 1] = v;
    this.subjectValue[literal >> 1] = value;
  }
}
