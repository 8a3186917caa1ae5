/**
 * A variable of the store, with a sign: `x ^ 1` stands for -x, so code written for lower bounds serves upper
 * bounds too. The pair (x, k) is the fact x >= k, and its negation is (x ^ 1, 1 - k).
 */
export type Var = number;

/** A 0/1 variable b as "b is true", or `b ^ 1` as "b is false". */
export type Literal = number;

export const TRUE: Literal = 0;
export const FALSE: Literal = 1;
/** The variable that is always 1. */
export const ONE: Var = 0;
export const NONE = -1;

/** The k for which the fact (literal, k) says that the literal is true. */
export function threshold(literal: Literal): number {
  return 1 - (literal & 1);
}

/** A value of `x` as a value of the unsigned variable beneath it, and back. */
export function signed(x: Var, value: number): number {
  return (x & 1) === 0 ? value : 0 - value;
}
