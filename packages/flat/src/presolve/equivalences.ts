// Literals that imply each other through binary clauses are one: the strongly connected components of the implications.
// Source: Aspvall, Plass and Tarjan, "A linear-time algorithm for testing the truth of certain quantified Boolean
// formulas", 1979.
import { FALSE, type Literal, type Steps, TRUE } from '@tautline/core';
import { LiteralLists } from '../literal-lists';
import { forItems } from '../passes';
import { Kind, ticksOf } from '../rows';
import type { Presolver } from './presolver';

function* implications({ rows, flat, clock }: Presolver): Steps<LiteralLists> {
  const pairs: number[] = [];
  const addClause = (a: Literal, b: Literal): void => {
    if (a > FALSE && b > FALSE) pairs.push(a ^ 1, b, b ^ 1, a);
  };
  yield* forItems(clock, rows, (row) => {
    if (row.kind !== Kind.Clause) return 0;
    if (row.guard === TRUE && row.vars.length === 2) addClause(row.vars[0], row.vars[1]);
    if (row.counterGuard !== FALSE) for (const literal of row.vars) addClause(row.counterGuard ^ 1, literal ^ 1);
    return ticksOf(row);
  });
  return new LiteralLists(flat.varEnd, pairs);
}

export function* mergeEquivalentLiterals(presolver: Presolver): Steps<void> {
  const { flat, clock } = presolver;
  const { first, items } = yield* implications(presolver);
  if (items.length === 0) return;
  const finished = flat.varEnd + 1;
  const visit = new Int32Array(flat.varEnd);
  const lowLink = new Int32Array(flat.varEnd);
  const nextArc = first.slice();
  const path: Literal[] = [];
  const pending: Literal[] = [];
  let visits = 0;
  const enter = (literal: Literal): void => {
    visit[literal] = lowLink[literal] = ++visits;
    path.push(literal);
    pending.push(literal);
  };
  /** Merges the component that `head` was the first of. */
  const close = (head: Literal): void => {
    const start = pending.lastIndexOf(head);
    for (let i = start; i < pending.length; i++) {
      const member = pending[i];
      lowLink[member] = finished;
      if (member === head || presolver.literal(member) === presolver.literal(head)) continue;
      presolver.equate(member, head);
      presolver.count('equivalent literals');
    }
    pending.length = start;
  };
  for (let start = 2; start < flat.varEnd; start++) {
    if (visit[start] === 0 && first[start] < first[start + 1]) enter(start);
    while (path.length > 0) {
      const literal = path[path.length - 1];
      if (clock.spend(3)) yield;
      if (nextArc[literal] < first[literal + 1]) {
        const implied = items[nextArc[literal]];
        if (visit[implied] === 0) enter(implied);
        else {
          lowLink[literal] = Math.min(lowLink[literal], lowLink[implied]);
          nextArc[literal]++;
        }
        continue;
      }
      path.pop();
      if (lowLink[literal] >= visit[literal]) close(literal);
    }
  }
}
