// Cuts from what propagation makes of each literal, whichever constraints that takes: cliques of literals that exclude
// each other, and the bounds that the cases of a choice give an integer.
// Source: Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer programming problems", 2000.
import { type Literal, NONE, type Store, threshold, type Var } from '@tautline/core';
import { fractionality, type Program, TOLERANCE } from '../program';
import type { Cuts } from './aggregate';
import { CutBuilder } from './cut-builder';

const LEAST_VIOLATION = 0.05;
const LONGEST_CHOICE = 32;

/** For the literals that have been probed: the lower bounds that they give signed variables. */
export type Implications = ReadonlyMap<Literal, ReadonlyMap<Var, number>>;

/** The literals of the 0/1 columns that are neither true nor false at the point. */
export function fractionalLiterals({ vars, point, least, most }: Program): Literal[] {
  const isOpen = (x: Var, j: number): boolean =>
    x !== NONE && least[j] === 0 && most[j] === 1 && fractionality(point[j]) > 1e3 * TOLERANCE;
  return Array.from(vars).flatMap((x, j) => (isOpen(x, j) ? [x, x ^ 1] : []));
}

export function* cliqueCuts(program: Program, store: Store, implications: Implications): Cuts {
  const builder = new CutBuilder(program, store);
  const values = new Map(fractionalLiterals(program).map((literal) => [literal, builder.valueOfLiteral(literal)]));
  const neighbours = new Map(Array.from(values.keys(), (literal) => [literal, new Set<Literal>()]));
  for (const [literal, own] of neighbours) {
    const implied = implications.get(literal);
    for (const [x, bound] of implied ?? []) {
      if (x !== literal && bound >= threshold(x) && neighbours.get(x ^ 1)?.add(literal)) own.add(x ^ 1);
    }
    program.ticks += 4 * (implied?.size ?? 1);
    yield;
  }
  const found = new Set<string>();
  for (const [first, own] of neighbours) {
    const clique = [first];
    let total = values.get(first) as number;
    for (const other of [...own].sort((a, b) => (values.get(b) as number) - (values.get(a) as number))) {
      if (!clique.every((member) => neighbours.get(member)?.has(other))) continue;
      clique.push(other);
      total += values.get(other) as number;
    }
    program.ticks += 20 * own.size;
    const key = total > 1 + LEAST_VIOLATION ? clique.sort().join() : '';
    if (key === '' || found.has(key)) continue;
    found.add(key);
    for (const literal of clique) builder.addLiteral(literal, 1);
    yield builder.atMost(1);
  }
}

/** x is at least what the true one among some exclusive literals makes it. */
export function* impliedBoundCuts(program: Program, store: Store, implications: Implications): Cuts {
  const { vars, least, most, columnOf } = program;
  const builder = new CutBuilder(program, store);
  const open = new Set(fractionalLiterals(program));
  const choices = [...open].filter((literal) => (literal & 1) === 0).map((literal) => [literal, literal ^ 1]);
  for (const { columns, coefficients, high } of program.rows) {
    const isChoice =
      high === 1 &&
      columns.length <= LONGEST_CHOICE &&
      columns.every((j, k) => coefficients[k] === 1 && vars[j] !== NONE && least[j] === 0 && most[j] === 1);
    const literals = isChoice ? columns.map((j) => vars[j]) : [];
    if (literals.some((literal) => open.has(literal))) choices.push(literals);
    program.ticks += 5 + literals.length;
  }
  for (const literals of choices) {
    const rises = new Map<Var, number>();
    for (const literal of literals) {
      const share = builder.valueOfLiteral(literal);
      const implied = share > TOLERANCE ? implications.get(literal) : undefined;
      for (const [x, bound] of implied ?? []) {
        const j = columnOf.get(x & ~1);
        if (j !== undefined && most[j] - least[j] > 1)
          rises.set(x, (rises.get(x) ?? 0) + share * Math.max(0, bound - store.baseLb[x]));
      }
      program.ticks += 4 * (implied?.size ?? 1);
    }
    for (const [x, rise] of rises) {
      const floor = store.baseLb[x];
      if (builder.valueOf(x) - floor >= (1 - LEAST_VIOLATION) * rise - LEAST_VIOLATION) continue;
      for (const literal of literals)
        builder.addLiteral(literal, Math.max(0, (implications.get(literal)?.get(x) ?? floor) - floor));
      builder.add(x, -1);
      yield builder.atMost(0 - floor);
    }
    yield;
  }
}
