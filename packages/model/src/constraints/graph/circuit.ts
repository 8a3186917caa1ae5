import { Domain, type Literal, TRUE } from '@tautline/core';
import { Connectivity, Subtours, Throttled } from '@tautline/propagators';
import { type Carrier, type Graded, gradeTour, type Restated, restateTour, routeMoves } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, expressionOf, type Operand } from '../../expressions/nodes';
import { checkOperands } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { postDistinct } from '../all-different/post';
import { postByMeaning } from '../by-meaning';
import { and } from '../logic/connectives';
import { areIndices } from './indices';

/** Whether following `next` from `start` first comes back after exactly `length` steps. */
function returnsAfter(next: readonly number[], start: number, length: number): boolean {
  let node = start;
  for (let steps = 1; steps <= length; steps++) {
    node = next[node];
    if (node < 0 || node >= next.length) return false;
    if (node === start) return steps === length;
  }
  return false;
}

function* postTour(compiler: Compiler, tour: Condition<null>, guard: Literal): Steps {
  const { operands } = tour;
  // The propagators wait for the guard, so this is what can make it false.
  if (guard !== TRUE) yield* postByMeaning(compiler, tour, guard, true);
  compiler.require(yield* areIndices(compiler, operands, operands.length), guard);
  if (operands.length < 2) return;
  const next = yield* compiler.views(operands);
  yield* postDistinct(compiler, next, Domain.range(0, operands.length - 1), guard);
  // With fewer than four nodes, a permutation has no room for two cycles.
  if (operands.length < 4) return;
  yield* compiler.postLong(new Subtours(next), guard);
  yield* compiler.postLong(new Throttled(new Connectivity(next)), guard);
}

export const CIRCUIT: RelationOperator<null> & Carrier & Graded & Restated = {
  name: 'circuit',
  restate: restateTour,
  grading: gradeTour,
  heuristics: routeMoves,
  holds: (next) => next.length === 0 || returnsAfter(next, 0, next.length),
  *post(compiler, tour, guard): Steps {
    // A circuit is a subcircuit that leaves no node out.
    const moves = yield* mapInSteps(compiler, tour.operands, 15, (next, node) => expressionOf(next).ne(node));
    if (moves.length > 1) compiler.require(and(moves), guard);
    yield* postTour(compiler, tour, guard);
  },
};

export const SUBCIRCUIT: RelationOperator<null> & Carrier & Graded & Restated = {
  name: 'subcircuit',
  restate: restateTour,
  grading: gradeTour,
  heuristics: routeMoves,
  holds(next: readonly number[]): boolean {
    const visited = [...next.keys()].filter((node) => next[node] !== node);
    return visited.length === 0 || returnsAfter(next, visited[0], visited.length);
  },
  post: postTour,
};

/** Going from each node i to `next[i]` makes one tour through all nodes 0..n-1. A lone node follows itself. */
export function circuit(next: Iterable<Operand>): Constraint {
  return condition(CIRCUIT, checkOperands(next, 'the successors of circuit()'), null);
}

/** As `circuit`, but a node with `next[i] = i` is left out of the tour. All nodes may be. */
export function subcircuit(next: Iterable<Operand>): Constraint {
  return condition(SUBCIRCUIT, checkOperands(next, 'the successors of subcircuit()'), null);
}
