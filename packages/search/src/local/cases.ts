// A function that is written case by case, as `x = 0 implies cost = 7` and so on for each value of x.
import { type Clock, type Literal, NONE, type Steps, TRUE } from '@tautline/core';
import { Kind, ticksOf } from '@tautline/flat';
import type { Network } from './network';

/** Adds a rule that computes each such variable, if `claim` gives it. The cases themselves then always hold. */
export function* addCases(network: Network, claim: (v: number) => number, clock: Clock): Steps {
  const { flat, subject, subjectValue, min, max } = network;
  const { length } = subject;
  const isValue = (literal: Literal): boolean =>
    subject[literal >> 1] !== NONE && network.literalAt(subject[literal >> 1], subjectValue[literal >> 1]) === literal;
  // By `x * length + y`: the value of y that each literal of x implies.
  const functions = new Map<number, Map<Literal, number>>();
  for (const row of flat.rows) {
    const isPair = row.kind === Kind.Clause && row.vars.length === 2 && row.guard === TRUE;
    const rivals = isPair ? row.vars.map((literal) => literal ^ 1) : row.kind === Kind.AtMostOne ? row.vars : [];
    const result = (rivals.find((literal) => isValue(literal ^ 1)) ?? NONE) >> 1;
    for (const literal of result === NONE ? [] : rivals.filter(isValue)) {
      const key = subject[literal >> 1] * length + subject[result];
      functions.set(key, (functions.get(key) ?? new Map()).set(literal, subjectValue[result]));
    }
    if (clock.spend(rivals.length > 0 ? ticksOf(row) : 1)) yield;
  }
  for (const [key, cases] of functions) {
    const [x, y] = [Math.floor(key / length), key % length];
    const size = 2 * x < flat.varEnd ? flat.domain(2 * x).size : max[x] - min[x] + 1;
    if (clock.spend(20 + 5 * cases.size)) yield;
    if (x === y || cases.size < size || claim(y) === NONE) continue;
    const rule = network.newRule(0, 0).add(2 * y, -1);
    for (const [literal, value] of cases) rule.addLiteral(literal, value);
    rule.output = y;
  }
}
