import { checkInteger, Domain, describeValue } from '@tautline/core';
import { format } from './format';
import type { RelationOperator, TermOperator } from './operator';
import { ABS, POWER, QUOTIENT, REMAINDER, TIMES } from './operators/arithmetic';
import { EQ, GE, GT, IN, LE, LT, NE } from './operators/comparisons';
import { AND, IFF, IMPLIES, NOT, OR } from './operators/logic';
import { SUM } from './operators/sum';
import { printable } from './printable';

/** An expression, or a number standing for one. */
export type Operand = Expr | number;

const DIFFERENCE: readonly number[] = [1, -1];
const MOST_BULK = 1 << 29;
const LARGE_BULK = 512;
const LARGE_DEPTH = 100;

// Their conditions are nodes, which the operators' own files cannot build.
export const DIV: TermOperator<null> = { ...QUOTIENT, conditions: nonZeroDivisor };
export const MOD: TermOperator<null> = { ...REMAINDER, conditions: nonZeroDivisor };
export const POW: TermOperator<null> = { ...POWER, conditions: nonZeroBase };

/** An integer expression. It is immutable, and means nothing until a constraint made from it is added to a model. */
export abstract class Expr {
  /** @internal */
  protected constructor(
    /** @internal The model that its variables belong to; null if it has none. */
    readonly owner: object | null,
    /** @internal The length of its longest chain of operands. */
    readonly depth: number,
    /** @internal Whether it can be undefined. A constraint cannot: it is false instead. */
    readonly partial: boolean,
    /** @internal Its number of operands at all depths. A shared part counts each time, up to a cap. */
    readonly bulk: number,
  ) {}

  /** this + other. */
  plus(other: Operand): Expr;
  plus(other: Operand, extra?: unknown): Expr {
    checkNoMore(extra, 'plus()', 'sum([x, y, z])');
    return term(SUM, [this, checkOperand(other, 'The operand of plus()')], null);
  }

  /** this - other. */
  minus(other: Operand): Expr;
  minus(other: Operand, extra?: unknown): Expr {
    checkNoMore(extra, 'minus()', 'x.minus(y).minus(z)');
    return term(SUM, [this, checkOperand(other, 'The operand of minus()')], DIFFERENCE);
  }

  /** this * other. */
  times(other: Operand): Expr;
  times(other: Operand, extra?: unknown): Expr {
    checkNoMore(extra, 'times()', 'x.times(y).times(z)');
    const factor = checkOperand(other, 'The operand of times()');
    return typeof factor === 'number' ? term(SUM, [this], [factor]) : term(TIMES, [this, factor], null);
  }

  /** this / other, truncated toward zero. Undefined where `other` is 0. */
  div(other: Operand): Expr {
    return term(DIV, [this, checkOperand(other, 'The operand of div()')], null);
  }

  /** The remainder of `div`, which has the sign of this. Undefined where `other` is 0. */
  mod(other: Operand): Expr {
    return term(MOD, [this, checkOperand(other, 'The operand of mod()')], null);
  }

  /** This to a power. A negative power is 1 div the positive one, so it is undefined for a base of 0. */
  pow(exponent: Operand): Expr {
    return term(POW, [this, checkOperand(exponent, 'The operand of pow()')], null);
  }

  /** -this. */
  neg(): Expr {
    return this.times(-1);
  }

  /** The absolute value. */
  abs(): Expr {
    return term(ABS, [this], null);
  }

  /** this = other. */
  eq(other: Operand): Constraint {
    return condition(EQ, [this, checkOperand(other, 'The operand of eq()')], null);
  }

  /** this != other. */
  ne(other: Operand): Constraint {
    return condition(NE, [this, checkOperand(other, 'The operand of ne()')], null);
  }

  /** this < other. */
  lt(other: Operand): Constraint {
    return condition(LT, [this, checkOperand(other, 'The operand of lt()')], null);
  }

  /** this <= other. */
  le(other: Operand): Constraint {
    return condition(LE, [this, checkOperand(other, 'The operand of le()')], null);
  }

  /** this > other. */
  gt(other: Operand): Constraint {
    return condition(GT, [this, checkOperand(other, 'The operand of gt()')], null);
  }

  /** this >= other. */
  ge(other: Operand): Constraint {
    return condition(GE, [this, checkOperand(other, 'The operand of ge()')], null);
  }

  /** This is one of the given values. */
  in(values: Domain | Iterable<number>): Constraint {
    return condition(IN, [this], Domain.of(values).ranges());
  }

  /** The expression as text, cut short if it is long. */
  toString(): string {
    return format(this);
  }

  /** As `toString`, so that an answer which holds constraints can go through `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal Node's `console.log` would otherwise print the whole model. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return printable(this.toString());
  }

  /** @internal JavaScript's operators cannot build an expression, so they say what does. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    throw new TypeError(
      `JavaScript's operators do not work on the expression ${this.toString()}. Write x.plus(1) for x + 1, ` +
        'x.minus(1), x.times(2), x.lt(y) for x < y, x.eq(y) for x == y, and solution.value(x) for its value',
    );
  }
}

/** A statement that holds or not. As an expression it is 1 or 0. */
export interface Constraint extends Expr {
  /** Both hold. */
  and(other: Constraint): Constraint;
  /** At least one holds. */
  or(other: Constraint): Constraint;
  /** Exactly one holds. */
  xor(other: Constraint): Constraint;
  /** This does not hold. */
  not(): Constraint;
  /** If this holds, so does `other`. */
  implies(other: Constraint): Constraint;
  /** Both hold or neither does. */
  iff(other: Constraint): Constraint;
}

/** An integer variable, made by `Model.int`. */
export class IntVar extends Expr {
  /** @internal */
  constructor(
    owner: object,
    /** Its place among its model's variables. */
    readonly index: number,
    /** The values that it was declared with. */
    readonly domain: Domain,
    private readonly givenName: string | undefined,
  ) {
    super(owner, 0, false, 0);
  }

  /** The name that it was given, or one made from its index. */
  get name(): string {
    return this.givenName ?? `_${this.index}`;
  }

  /** @internal Lets Immutable.js key a map by variables with no side table. */
  hashCode(): number {
    return this.index;
  }
}

/** A 0/1 variable, made by `Model.bool`. It is also the constraint that it is 1. */
export class BoolVar extends IntVar implements Constraint {
  /** Both hold. */
  and(other: Constraint): Constraint;
  and(other: Constraint, extra?: unknown): Constraint {
    checkNoMore(extra, 'and()', 'and([a, b, c])');
    return connect(AND, this, other);
  }

  /** At least one holds. */
  or(other: Constraint): Constraint;
  or(other: Constraint, extra?: unknown): Constraint {
    checkNoMore(extra, 'or()', 'or([a, b, c])');
    return connect(OR, this, other);
  }

  /** Exactly one holds. */
  xor(other: Constraint): Constraint;
  xor(other: Constraint, extra?: unknown): Constraint {
    checkNoMore(extra, 'xor()', 'xor([a, b, c])');
    return connect(IFF, this.not(), other);
  }

  /** This is 0. */
  not(): Constraint {
    return condition(NOT, [this], null);
  }

  /** If this is 1, `other` holds. */
  implies(other: Constraint): Constraint {
    return connect(IMPLIES, this, other);
  }

  /** This is 1 exactly when `other` holds. */
  iff(other: Constraint): Constraint {
    return connect(IFF, this, other);
  }
}

/** A function applied to operands. */
export class Term<Data = unknown> extends Expr {
  constructor(
    readonly operator: TermOperator<Data>,
    readonly operands: readonly Operand[],
    readonly data: Data,
  ) {
    super(
      ownerOf(operands),
      depthOver(operands),
      operator.conditions !== undefined || operands.some(isPartial),
      bulkOver(operands),
    );
  }
}

/** A relation applied to operands. */
export class Condition<Data = unknown> extends Expr implements Constraint {
  constructor(
    readonly operator: RelationOperator<Data>,
    readonly operands: readonly Operand[],
    readonly data: Data,
  ) {
    super(ownerOf(operands), depthOver(operands), false, bulkOver(operands));
  }

  and(other: Constraint, extra?: unknown): Constraint {
    checkNoMore(extra, 'and()', 'and([a, b, c])');
    return connect(AND, this, other);
  }

  or(other: Constraint, extra?: unknown): Constraint {
    checkNoMore(extra, 'or()', 'or([a, b, c])');
    return connect(OR, this, other);
  }

  xor(other: Constraint, extra?: unknown): Constraint {
    checkNoMore(extra, 'xor()', 'xor([a, b, c])');
    return connect(IFF, this.not(), other);
  }

  not(): Constraint {
    return condition(NOT, [this], null);
  }

  implies(other: Constraint): Constraint {
    return connect(IMPLIES, this, other);
  }

  iff(other: Constraint): Constraint {
    return connect(IFF, this, other);
  }
}

export type Compound = Term | Condition;

/** Builds a term from operands that have been checked. The list becomes the term's own. */
export function term<Data>(operator: TermOperator<Data>, operands: readonly Operand[], data: Data): Expr {
  return new Term(operator, operands, data);
}

/** Builds a constraint from operands that have been checked. The list becomes the constraint's own. */
export function condition<Data>(
  operator: RelationOperator<Data>,
  operands: readonly Operand[],
  data: Data,
): Constraint {
  return new Condition(operator, operands, data);
}

export function isCompound(operand: Operand): operand is Compound {
  return typeof operand !== 'number' && operand.depth > 0;
}

/** Whether it is too long to be handled in one step, or too deep for recursion. */
export function isLarge(operand: Operand): boolean {
  return typeof operand !== 'number' && (operand.bulk > LARGE_BULK || operand.depth > LARGE_DEPTH);
}

export function isPartial(operand: Operand): boolean {
  return typeof operand !== 'number' && operand.partial;
}

/** An operand as an expression, so that its methods can be called. */
export function expressionOf(operand: Operand): Expr {
  return typeof operand === 'number' ? term(SUM, [operand], null) : operand;
}

/** Returns `value` if it is an expression or an integer, and throws otherwise, naming `place`. */
export function checkOperand(value: unknown, place: string): Operand {
  if (value instanceof Expr) return value;
  if (typeof value === 'boolean') {
    throw new TypeError(
      `${place} is the JavaScript value ${value}; write x.eq(y) for x === y, and 1 or 0 for a constant`,
    );
  }
  if (typeof value === 'string' && Number.isNaN(Number(value))) {
    throw new TypeError(
      `${place} is ${describeValue(value)}; a label belongs to a model.choice(), as in colour.is('red')`,
    );
  }
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'bigint') {
    return checkInteger(value, place);
  }
  let advice = '';
  if (value === undefined) advice = '; check for an index past the end of an array';
  else if (Array.isArray(value)) advice = '; take one of its items, or flatten a grid with .flat()';
  throw new TypeError(`${place} must be an expression or an integer, but is ${describeValue(value)}${advice}`);
}

export function checkConstraint(value: unknown, place: string): Constraint {
  if (value instanceof Condition || value instanceof BoolVar) return value;
  if (value instanceof Expr) {
    throw new TypeError(
      `${place} must be a constraint, but ${value} is an integer; compare it, as in x.eq(1) or x.ge(1)`,
    );
  }
  let advice = '';
  if (typeof value === 'boolean') advice = '; write x.eq(y) for x === y, x.ne(y) for x !== y and c.not() for !c';
  else if (Array.isArray(value)) advice = '; join a list with and(list) or or(list)';
  throw new TypeError(`${place} must be a constraint, but is ${describeValue(value)}${advice}`);
}

/** Throws if a method got a second operand, which JavaScript would drop without a word. */
function checkNoMore(extra: unknown, method: string, spelling: string): void {
  if (extra !== undefined) throw new TypeError(`The method ${method} takes one operand; for more, write ${spelling}`);
}

function nonZeroDivisor([, divisor]: readonly Operand[]): Constraint[] {
  return typeof divisor === 'number' && divisor !== 0 ? [] : [expressionOf(divisor).ne(0)];
}

function nonZeroBase([base, exponent]: readonly Operand[]): Constraint[] {
  if (typeof exponent === 'number') return exponent >= 0 ? [] : [expressionOf(base).ne(0)];
  return [expressionOf(base).ne(0).or(exponent.ge(0))];
}

function connect(operator: RelationOperator<null>, left: Constraint, right: Constraint): Constraint {
  return condition(operator, [left, checkConstraint(right, 'The operand of a logical method')], null);
}

function depthOver(operands: readonly Operand[]): number {
  let depth = 0;
  for (const operand of operands) if (typeof operand !== 'number' && operand.depth > depth) depth = operand.depth;
  return depth + 1;
}

function bulkOver(operands: readonly Operand[]): number {
  let bulk = operands.length;
  for (const operand of operands) if (typeof operand !== 'number') bulk += operand.bulk;
  return Math.min(bulk, MOST_BULK);
}

function ownerOf(operands: readonly Operand[]): object | null {
  let first: Expr | null = null;
  for (const operand of operands) {
    if (typeof operand === 'number' || operand.owner === null) continue;
    first ??= operand;
    if (operand.owner !== first.owner) {
      throw new Error(`${first} and ${operand} belong to different models; make all variables with the same Model`);
    }
  }
  return first === null ? null : first.owner;
}
