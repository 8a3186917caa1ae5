import type { Engine } from '@tautline/core';
import type { Layer } from '@tautline/propagators';
import type { View } from '../../compile/compiler';

export type State = number | string;

/** A finite automaton, deterministic or not, whose states are integers or names. */
export interface Automaton {
  /** The state before the first symbol. */
  readonly start: State;
  /** The states in which it may end. */
  readonly accepting: readonly State[];
  /** Each is `[from, symbol, to]`, with an integer for a symbol. A state rejects a symbol that it has none for. */
  readonly transitions: readonly (readonly State[])[];
}

type Move = readonly [symbol: number, to: State];

/** An automaton as the unrolling reads it. */
interface Machine {
  readonly start: State;
  readonly movesFrom: (state: State, place: number) => readonly Move[];
  readonly accepts: (state: State) => boolean;
}

const acceptors = new WeakMap<Automaton, Machine>();

/** The automaton itself. It is indexed once, since every solution is checked against it. */
export function acceptor(automaton: Automaton): Machine {
  const machine = acceptors.get(automaton) ?? indexed(automaton);
  acceptors.set(automaton, machine);
  return machine;
}

function indexed({ start, accepting, transitions }: Automaton): Machine {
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
    accepts: (state) => accepted.has(state),
  };
}

/**
 * A deterministic machine that reads any `length` of the symbols and then one more: 1 if the automaton accepts them,
 * and 0 if not. Its states are sets of the automaton's, made on demand.
 */
export function classifier(automaton: Automaton, symbols: readonly number[], length: number): Machine {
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
      for (const [symbol, to] of inner.movesFrom(state, 0)) reached.get(symbol)?.add(to);
    }
    const found = Array.from(reached, ([symbol, states]): Move => [symbol, nameOf(states)]);
    moves.set(name, found);
    return found;
  };
  return {
    start: nameOf([inner.start]),
    movesFrom(name, place): readonly Move[] {
      if (place < length) return moves.get(name) ?? findMoves(name);
      return [[Number(members.get(name)?.some(inner.accepts)), name]];
    },
    accepts: () => true,
  };
}

/**
 * The paths that the domains of `list` allow from the start to acceptance, with states of the same future merged.
 * Null if that takes more than `budget` edges.
 */
export function unfold(engine: Engine, list: readonly View[], machine: Machine, budget: number): Layer[] | null {
  const openMoves = (state: State, place: number): Move[] =>
    machine.movesFrom(state, place).filter(([symbol]) => engine.has(list[place].x, symbol - list[place].offset));
  const reached = [new Set([machine.start])];
  let size = 0;
  for (let i = 0; i < list.length; i++) {
    const next = new Set<State>();
    for (const state of reached[i]) {
      const moves = openMoves(state, i);
      for (const [, to] of moves) next.add(to);
      size += moves.length;
      if (size > budget) return null;
    }
    reached.push(next);
  }
  const layers: Layer[] = [];
  let idOfNext = (state: State): number | undefined => (machine.accepts(state) ? 0 : undefined);
  for (let i = list.length - 1; i >= 0; i--) {
    const ids = new Map<State, number>();
    const idOfFuture = new Map<string, number>();
    const edges: number[][] = [];
    for (const state of reached[i]) {
      const future: number[] = [];
      for (const [symbol, to] of openMoves(state, i)) {
        const next = idOfNext(to);
        if (next !== undefined) future.push(symbol - list[i].offset, next);
      }
      if (future.length === 0) continue;
      const key = future.join();
      const id = idOfFuture.get(key) ?? idOfFuture.size;
      ids.set(state, id);
      if (id < idOfFuture.size) continue;
      idOfFuture.set(key, id);
      for (let at = 0; at < future.length; at += 2) edges.push([id, future[at], future[at + 1]]);
    }
    layers.push({ x: list[i].x, states: idOfFuture.size, edges });
    idOfNext = (state) => ids.get(state);
  }
  return layers.reverse();
}
