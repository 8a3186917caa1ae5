import type { Engine } from '@tautline/core';
import type { View } from '../../compile/compiler';

export type State = number | string;

/** A finite automaton, deterministic or not, whose states are integers or names. */
export interface Automaton {
  readonly start: State;
  readonly accepting: readonly State[];
  /** Each is `[from, symbol, to]`, with an integer for a symbol. A state rejects a symbol that it has none for. */
  readonly transitions: readonly (readonly State[])[];
}

type Move = readonly [symbol: number, to: State];

/** An automaton as the unrolling reads it. A word that ends in a state with no label is rejected. */
interface Machine {
  readonly start: State;
  readonly movesFrom: (state: State) => readonly Move[];
  readonly labelOf: (state: State) => number | undefined;
}

/** One place of a list: how many states come before it, and its rows (state, symbol, next state or final label). */
export interface Layer {
  readonly states: number;
  readonly edges: readonly (readonly number[])[];
}

/** The automaton itself, with the label 1 on its accepting states. */
export function acceptor({ start, accepting, transitions }: Automaton): Machine {
  const moves = new Map<State, Move[]>();
  for (const [from, symbol, to] of transitions) {
    const move: Move = [symbol as number, to];
    if (moves.get(from)?.push(move) === undefined) moves.set(from, [move]);
  }
  for (const list of moves.values()) list.sort((a, b) => a[0] - b[0]);
  const accepted = new Set(accepting);
  return {
    start,
    movesFrom: (state) => moves.get(state) ?? [],
    labelOf: (state) => (accepted.has(state) ? 1 : undefined),
  };
}

/** A deterministic machine that labels every word over `symbols` 1 or 0. Its states are sets, made on demand. */
export function classifier(automaton: Automaton, symbols: readonly number[]): Machine {
  const inner = acceptor(automaton);
  const members = new Map<State, State[]>();
  const moves = new Map<State, Move[]>();
  const nameOf = (states: Iterable<State>): string => {
    const sorted = [...states].sort();
    const name = JSON.stringify(sorted);
    members.set(name, sorted);
    return name;
  };
  const findMoves = (name: State): Move[] => {
    const reached = new Map(symbols.map((symbol) => [symbol, new Set<State>()]));
    for (const state of members.get(name) as State[]) {
      for (const [symbol, to] of inner.movesFrom(state)) reached.get(symbol)?.add(to);
    }
    const found = Array.from(reached, ([symbol, states]): Move => [symbol, nameOf(states)]);
    moves.set(name, found);
    return found;
  };
  return {
    start: nameOf([inner.start]),
    movesFrom: (name) => moves.get(name) ?? findMoves(name),
    labelOf: (name) => Number(members.get(name)?.some((state) => inner.labelOf(state) === 1)),
  };
}

/**
 * The paths that the domains of `list` allow from the start to a label, with states of the same future merged.
 * Null if that takes more than `budget` edges.
 */
export function unfold(engine: Engine, list: readonly View[], machine: Machine, budget: number): Layer[] | null {
  const openMoves = (state: State, { x, offset }: View): Move[] =>
    machine.movesFrom(state).filter(([symbol]) => engine.has(x, symbol - offset));
  const reached = [new Set([machine.start])];
  let size = 0;
  for (const [i, item] of list.entries()) {
    const next = new Set<State>();
    for (const state of reached[i]) {
      const moves = openMoves(state, item);
      for (const [, to] of moves) next.add(to);
      size += moves.length;
      if (size > budget) return null;
    }
    reached.push(next);
  }
  const layers: Layer[] = [];
  let idOfNext = machine.labelOf;
  for (let i = list.length - 1; i >= 0; i--) {
    const ids = new Map<State, number>();
    const idOfFuture = new Map<string, number>();
    const edges: number[][] = [];
    for (const state of reached[i]) {
      const future: number[] = [];
      for (const [symbol, to] of openMoves(state, list[i])) {
        const next = idOfNext(to);
        if (next !== undefined) future.push(symbol, next);
      }
      if (future.length === 0) continue;
      const key = future.join();
      const id = idOfFuture.get(key) ?? idOfFuture.size;
      ids.set(state, id);
      if (id < idOfFuture.size) continue;
      idOfFuture.set(key, id);
      for (let at = 0; at < future.length; at += 2) edges.push([id, future[at], future[at + 1]]);
    }
    layers.push({ states: idOfFuture.size, edges });
    idOfNext = (state) => ids.get(state);
  }
  return layers.reverse();
}
