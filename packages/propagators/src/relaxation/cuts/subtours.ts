// Subtour cuts: a tour leaves every set of nodes that holds some of its nodes and not all. The sets come from the
// phases of a minimum cut over the arcs that the point uses.
// Source: Dantzig, Fulkerson and Johnson, 1954; Stoer and Wagner, "A simple min-cut algorithm", 1997.
import { type Literal, type Store, TRUE } from '@tautline/core';
import { type Program, TOLERANCE } from '../program';
import type { Cuts } from './aggregate';
import { CutBuilder } from './cut-builder';

const LEAST_VIOLATION = 0.02;

/** For each node, its possible successors. A node that follows itself is left out of the tour. */
export type Tour = readonly (readonly { readonly value: number; readonly literal: Literal }[])[];

export function* subtourCuts(program: Program, store: Store, tour: Tour): Cuts {
  const builder = new CutBuilder(program, store);
  const links = tour.map(() => new Map<number, number>());
  const link = (a: number, b: number, flow: number): void => {
    links[a].set(b, (links[a].get(b) ?? 0) + flow);
    links[b].set(a, (links[b].get(a) ?? 0) + flow);
  };
  const skips = tour.map((arcs, node) => arcs.find(({ value }) => value === node)?.literal ?? TRUE ^ 1);
  const visits = skips.map((skip) => 1 - builder.valueOfLiteral(skip));
  for (const [from, arcs] of tour.entries()) {
    for (const { value: to, literal } of arcs) {
      const flow = builder.valueOfLiteral(literal);
      if (to !== from && flow > TOLERANCE) link(from, to, flow / 2);
    }
    program.ticks += 4 * arcs.length;
    yield;
  }
  const members = tour.map((_, node) => [node]);
  const open = new Set([...tour.keys()].filter((node) => links[node].size > 0));
  const mostVisited = (nodes: Iterable<number>): number => [...nodes].reduce((a, b) => (visits[b] > visits[a] ? b : a));
  while (open.size > 1) {
    const [before, last] = lastTwo(open, links, program);
    const outflow = [...links[last].values()].reduce((total, flow) => total + flow, 0);
    const inside = new Set(members[last]);
    const ends =
      outflow < 1 ? [mostVisited(inside), mostVisited([...tour.keys()].filter((node) => !inside.has(node)))] : [];
    if (ends.length > 0 && outflow < visits[ends[0]] + visits[ends[1]] - 1 - LEAST_VIOLATION) {
      // As few arcs lie within the smaller side as there are nodes, less the one that must leave.
      const isSmall = 2 * inside.size <= tour.length;
      const side = [...tour.keys()].filter((node) => inside.has(node) === isSmall);
      for (const node of side) {
        for (const { value, literal } of tour[node]) if (inside.has(value) === isSmall) builder.addLiteral(literal, 1);
        program.ticks += 3 * tour[node].length;
      }
      for (const node of ends) builder.addLiteral(skips[node], -1);
      yield builder.atMost(side.length - 1);
    }
    open.delete(last);
    members[before].push(...members[last]);
    for (const [node, flow] of links[last]) {
      links[node].delete(last);
      if (node !== before) link(before, node, flow);
    }
    yield;
  }
}

/** The last two nodes in an order that always takes the one most tied to those before it. */
function lastTwo(open: ReadonlySet<number>, links: readonly Map<number, number>[], program: Program): [number, number] {
  // A node joins one that has half of its flow at once, since no other cut gains by splitting them.
  for (const node of open) {
    program.ticks += 3 * links[node].size;
    if (links[node].size === 0) return [[...open].find((other) => other !== node) as number, node];
    let degree = 0;
    for (const flow of links[node].values()) degree += flow;
    for (const [other, flow] of links[node])
      if (flow >= 0.5 - TOLERANCE && 2 * flow >= degree - TOLERANCE) return [other, node];
  }
  const left = [...open];
  const ties = new Float64Array(links.length);
  let [before, last] = [0, 0];
  program.ticks += (left.length ** 2) >> 2;
  while (left.length > 0) {
    let best = 0;
    for (let i = 1; i < left.length; i++) if (ties[left[i]] > ties[left[best]]) best = i;
    [before, last] = [last, left.splice(best, 1)[0]];
    for (const [other, flow] of links[last]) ties[other] += flow;
  }
  return [before, last];
}
