// Grows at-most-ones and binary clauses greedily to maximal cliques of literals that exclude each other. A clique
// takes the place of the rows inside it if that makes the model no longer.
// Source: Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer programming problems", 2000.
import { type Literal, type Steps, TRUE } from '@tautline/core';
import { LiteralLists } from '../literal-lists';
import { forItems } from '../passes';
import { Kind, literalRow, type Row, ticksOf } from '../rows';
import type { Presolver } from './presolver';

/** Literals of which at most one is true, by the row at `place`. */
interface Exclusion {
  readonly literals: readonly Literal[];
  readonly place: number;
}

class ConflictGraph {
  /** The work done since it was last read. */
  ticks = 0;
  private readonly lists: LiteralLists;
  private readonly seenAt: Int32Array;
  private readonly hits: Int32Array;
  private stamp = 0;

  constructor(
    varEnd: number,
    private readonly exclusions: readonly Exclusion[],
    pairs: readonly number[],
  ) {
    this.lists = new LiteralLists(varEnd, pairs);
    this.seenAt = new Int32Array(varEnd);
    this.hits = new Int32Array(exclusions.length);
  }

  /** Those of the candidates, or of all literals, that a literal excludes. */
  excludedBy(literal: Literal, candidates?: readonly Literal[]): Literal[] {
    const { seenAt } = this;
    const { first, items } = this.lists;
    const stamp = ++this.stamp;
    const all: Literal[] = [];
    for (let at = first[literal]; at < first[literal + 1]; at++) {
      const { literals } = this.exclusions[items[at]];
      this.ticks += 2 + (literals.length >> 1);
      for (const other of literals) {
        if (candidates === undefined && seenAt[other] !== stamp && other >> 1 !== literal >> 1) all.push(other);
        seenAt[other] = stamp;
      }
    }
    return candidates?.filter((other) => seenAt[other] === stamp && other >> 1 !== literal >> 1) ?? all;
  }

  /** The exclusions that lie wholly inside a clique. */
  inside(clique: readonly Literal[]): Exclusion[] {
    const { hits, exclusions } = this;
    const { first, items } = this.lists;
    const found: Exclusion[] = [];
    for (const literal of clique) {
      this.ticks += 2 * (first[literal + 1] - first[literal]);
      for (let at = first[literal]; at < first[literal + 1]; at++) {
        if (++hits[items[at]] === exclusions[items[at]].literals.length) found.push(exclusions[items[at]]);
      }
    }
    for (const literal of clique) for (let at = first[literal]; at < first[literal + 1]; at++) hits[items[at]] = 0;
    return found;
  }
}

function excludedIn(row: Row): Literal[] | undefined {
  if (row.kind === Kind.AtMostOne || row.kind === Kind.ExactlyOne) return row.vars;
  const isBinary = row.kind === Kind.Clause && row.guard === TRUE && row.vars.length === 2;
  return isBinary && row.vars[0] !== row.vars[1] ? [row.vars[0] ^ 1, row.vars[1] ^ 1] : undefined;
}

export function* growCliques(presolver: Presolver, budget: number): Steps<void> {
  const { rows, clock, flat } = presolver;
  const exclusions: Exclusion[] = [];
  const pairs: number[] = [];
  yield* forItems(clock, rows, (row, place) => {
    const literals = excludedIn(row);
    if (literals === undefined) return 0;
    for (const literal of literals) pairs.push(literal, exclusions.length);
    exclusions.push({ literals, place });
    return ticksOf(row);
  });
  const graph = new ConflictGraph(flat.varEnd, exclusions, pairs);
  let spent = 0;
  const longestFirst = exclusions
    .filter(({ literals }) => literals.length > 2)
    .sort((a, b) => b.literals.length - a.literals.length);
  for (const { literals, place } of longestFirst.concat(exclusions.filter(({ literals }) => literals.length === 2))) {
    const row = rows[place];
    if (row === null) continue;
    const clique = [...literals];
    const members = new Set(literals);
    let candidates = graph.excludedBy(clique[0]).filter((literal) => !members.has(literal));
    for (let i = 1; candidates.length > 0 && spent < budget; i++) {
      if (i === clique.length) clique.push(candidates[0]);
      candidates = graph.excludedBy(clique[i], candidates);
      spent += graph.ticks;
      const isDue = clock.spend(graph.ticks);
      graph.ticks = 0;
      if (isDue) yield;
    }
    if (spent >= budget) return;
    if (row.kind === Kind.ExactlyOne)
      for (const literal of clique.splice(literals.length)) presolver.setTrue(literal ^ 1);
    const covered =
      clique.length === 2
        ? []
        : graph
            .inside(clique)
            .filter((each) => rows[each.place] !== null && rows[each.place]?.kind !== Kind.ExactlyOne);
    const isGrown = clique.length > literals.length;
    if (!isGrown || covered.reduce((total, each) => total + each.literals.length, 0) > clique.length) {
      for (const each of covered) if (isGrown || each.place !== place) rows[each.place] = null;
      if (isGrown) presolver.add(literalRow(Kind.AtMostOne, clique, row.origin));
      if (isGrown) presolver.count('cliques');
    }
    spent += graph.ticks + 20;
    const isDue = clock.spend(graph.ticks + 20);
    graph.ticks = 0;
    if (isDue) yield;
  }
}
