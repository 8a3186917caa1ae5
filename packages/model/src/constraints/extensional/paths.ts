// An unrolled automaton is a graph of layers. A path through it goes to a propagator or, under learning, to clauses:
// one table of (state, value, next state) a layer. Source: Quimper and Walsh, "Global grammar constraints", 2006.
import { FALSE, type Literal, TRUE, type Var } from '@tautline/core';
import { type Layer, LayeredGraph } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { restrictTo } from '../linear/membership';
import { postSupports, prefersClauses, steadyLiterals } from './supports';

/** A propagator is built in one step, so a longer graph is cut into pieces. */
const EDGES_PER_PIECE = 50_000;

/** Posts guard -> the variables of the layers, of which there must be one, spell a path. */
export function* postPath(compiler: Compiler, layers: readonly Layer[], guard: Literal): Steps {
  if (layers[0].states === 0) {
    compiler.clause([guard ^ 1]);
    return;
  }
  let cells = 0;
  for (const { x, edges } of layers) {
    if (guard === TRUE)
      yield* restrictTo(
        compiler,
        x,
        edges.map(([, value]) => value),
      );
    cells += 3 * edges.length;
  }
  const vars = layers.map(({ x }) => x);
  if (guard === TRUE && prefersClauses(compiler.engine, vars, cells)) yield* postAsClauses(compiler, layers);
  else yield* postAsPieces(compiler, layers, guard);
}

/** Two pieces share one variable, the state between them, so together they prune as the whole would. */
function* postAsPieces(compiler: Compiler, layers: readonly Layer[], guard: Literal): Steps {
  let piece: Layer[] = [];
  let size = 0;
  for (const layer of layers) {
    if (size >= EDGES_PER_PIECE) {
      const { states } = layer;
      const x: Var = compiler.engine.newVar(0, states - 1);
      piece.push({ x, states, edges: Array.from({ length: states }, (_, state) => [state, state, 0]) });
      compiler.post(new LayeredGraph(piece), guard);
      if (compiler.spend(10 * size)) yield;
      piece = [{ x, states: 1, edges: Array.from({ length: states }, (_, state) => [0, state, state]) }];
      size = 0;
    }
    piece.push(layer);
    size += 4 + layer.edges.length;
  }
  compiler.spend(10 * size);
  compiler.post(new LayeredGraph(piece), guard);
}

/** Each state is a Boolean, since the bounds of a variable over states would only be more to keep in step. */
function* postAsClauses(compiler: Compiler, layers: readonly Layer[]): Steps {
  const { engine } = compiler;
  const states = yield* mapInSteps(compiler, layers, 20, ({ states: count }): Literal[] => {
    if (count > 2) return newBools(compiler, count);
    const first = count === 1 ? TRUE : engine.newBool();
    return [first, first ^ 1];
  });
  states.push([TRUE]);
  for (const [i, { x, edges }] of layers.entries()) {
    const literalOf = steadyLiterals(compiler, x);
    const rows = yield* mapInSteps(compiler, edges, 12, ([from, value, to]) => [
      states[i][from],
      literalOf(value),
      states[i + 1][to],
    ]);
    yield* postSupports(compiler, rows);
  }
}

/**
 * Posts guard -> the variables spell no path, without making the graph deterministic: a Boolean is true for each state
 * that the values so far can lead to, and the last state must not be one of them.
 */
export function* postNoPath(compiler: Compiler, layers: readonly Layer[], guard: Literal): Steps {
  let reached = [guard];
  for (const [i, { x, edges }] of layers.entries()) {
    const next = i + 1 < layers.length ? newBools(compiler, layers[i + 1].states) : [FALSE];
    for (const [from, value, to] of edges) {
      compiler.clause([reached[from] ^ 1, compiler.equalsLiteral(x, value) ^ 1, next[to]]);
      if (compiler.spend(10)) yield;
    }
    reached = next;
  }
}

function newBools(compiler: Compiler, count: number): Literal[] {
  compiler.spend(15 * count);
  return Array.from({ length: count }, () => compiler.engine.newBool());
}
