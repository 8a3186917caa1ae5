import type { Consistency, Literal, Range, Var } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import type { Condition, Constraint, Operand, Term } from './nodes';
import type { Steps } from './steps';

/** The exact value of an expression: a BigInt only where a double cannot hold it, and NaN where it is undefined. */
export type Value = number | bigint;

/** A posting is done when it returns, or is a generator, which the compiler defers. */
// biome-ignore lint/suspicious/noConfusingVoidType: a plain function must fit
export type Work = Steps | void;

/** One kind of node. A node is its operator, a flat list of operands and `data`, which is plain JSON. */
interface Operator<Data> {
  /** Its name in messages and in stored models. */
  readonly name: string;
  /** Whether a nest of it may be read as one long node. */
  readonly associative?: boolean;
  /** Whether its operands' values may be BigInts. Without this, such a value is refused by name. */
  readonly takesBigInts?: boolean;
  /** How it is written, if not as `name(operands)`. */
  format?(operands: readonly string[], data: Data): string;
}

/** An integer function. */
export interface TermOperator<Data = unknown> extends Operator<Data> {
  /** Its value where all operands are defined, never -0; NaN where it is not defined itself. */
  value(values: readonly number[], data: Data): Value;
  /** A range that holds every defined value for operands in these ranges. It may be rounded where it passes 2^53. */
  range(ranges: readonly Range[], data: Data): Range;
  /** For a partial function: constraints that hold exactly where it is defined. */
  conditions?(operands: readonly Operand[], data: Data): Constraint[];
  /** Left out by the operators behind the methods of `Expr`: see `constraints/postings.ts`. */
  define?(compiler: Compiler, term: Term<Data>, result: Var): Work;
}

/**
 * Posts result = term, where `result` may be any variable, one of the operands too. Where the term is undefined this
 * must not fail: see `Compiler.variableWhere`.
 */
export type Define = (compiler: Compiler, term: Term, result: Var) => Work;

/**
 * A relation. Undefined operands are the compiler's and the evaluator's concern, not its own. It is its own `Posting`,
 * unless it stands behind a method of `Expr`.
 */
export interface RelationOperator<Data = unknown> extends Operator<Data>, Partial<Posting<Data>> {
  holds(values: readonly number[], data: Data): boolean;
}

/** How a relation is compiled. */
export interface Posting<Data = unknown> {
  /** Posts guard -> condition. The guard is TRUE or not yet fixed, and may be one of the operands. */
  post(compiler: Compiler, condition: Condition<Data>, guard: Literal): Work;
  /** Posts guard -> not condition. Without this, the negation is checked by the relation's meaning. */
  postNegation?(compiler: Compiler, condition: Condition<Data>, guard: Literal): Work;
  /** A literal equal to the condition, if there is one cheaper than posting both directions; best of all `wanted`. */
  literal?(compiler: Compiler, condition: Condition<Data>, wanted: Literal): Literal | undefined;
  /** Posts it at exactly this level, if a specialised propagator can; else returns false, having posted nothing. */
  postAtLevel?(compiler: Compiler, condition: Condition<Data>, guard: Literal, level: Consistency): Steps<boolean>;
}

/** A BigInt as a value: a plain number if that is exact. */
export function narrowed(value: bigint): Value {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}
