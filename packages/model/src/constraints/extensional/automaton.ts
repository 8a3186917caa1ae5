import { append } from '@tautline/core';
import type { Layer } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { partitionPoint } from '../../expressions/bisect';
import { atOnce, type Pace, type Steps, sortInSteps, UNPACED } from '../../expressions/steps';

export type State = number | string;

/** A finite automaton, deterministic or not, whose states are integers or names. */
export interface Automaton {
  /** The state before the first symbol. */
  readonly start: State;
  /** The states in which it may end. */
  readonly accepting: readonly State[];
  /** Each is `[from, symbol, to]`, with an integer or a choice's label for a symbol. A state rejects a symbol that it has none for. */
  readonly transitions: readonly (readonly State[])[];
}

type Move = readonly [symbol: number, to: State];

/** An automaton as the unrolling reads it. */
interface Machine {
  readonly start: State;
  /** By ascending symbol for an acceptor. Null once a machine that is made on demand has grown too large. */
  readonly movesFrom: (state: State, place: number) => readonly Move[] | null;
  readonly accepts: (state: State) => boolean;
}

interface Acceptor extends Machine {
  readonly movesFrom: (state: State) => readonly Move[];
  /** The number of states that have a move. */
  readonly size: number;
}

/** Making an automaton deterministic can take exponentially many states. It may add this many. */
const MOST_ADDED_STATES = 4096;

const acceptors = /* @__PURE__ */ new WeakMap<Automaton, Acceptor>();

/** The automaton itself. The last one made is kept, since every solution is checked against it. */
export function* acceptor(pace: Pace, automaton: Automaton): Steps<Acceptor> {
  const moves = new Map<State, Move[]>();
  const bySymbol = yield* sortInSteps(pace, automaton.transitions, 4, (a, b) => (a[1] as number) - (b[1] as number));
  for (const [from, symbol, to] of bySymbol) {
    const move: Move = [symbol as number, to];
    append(moves, from, move);
    if (pace.spend(20)) yield;
  }
  const accepted = new Set(automaton.accepting);
  const machine: Acceptor = {
    start: automaton.start,
    movesFrom: (state) => moves.get(state) ?? [],
    accepts: (state) => accepted.has(state),
    size: moves.size,
  };
  acceptors.set(automaton, machine);
  return machine;
}

export function isAccepted(symbols: readonly number[], automaton: Automaton): boolean {
  const { start, movesFrom, accepts } = acceptors.get(automaton) ?? atOnce(acceptor(UNPACED, automaton));
  let states = [start];
  for (const symbol of symbols) {
    const next: State[] = [];
    for (const state of states) {
      const moves = movesFrom(state);
      const first = partitionPoint(moves.length, (i) => moves[i][0] < symbol);
      for (let i = first; i < moves.length && moves[i][0] === symbol; i++) next.push(moves[i][1]);
    }
    states = next.length > 1 ? [...new Set(next)] : next;
  }
  return states.some(accepts);
}

/**
 * A deterministic machine that reads any `length` of the symbols and then one more: 1 if the automaton accepts them,
 * and 0 if not. Its states are sets of the automaton's, made on demand.
 */
export function classifier(pace: Pace, inner: Acceptor, symbols: readonly number[], length: number): Machine {
  const members = new Map<State, State[]>();
  const moves = new Map<State, Move[]>();
  const nameOf = (states: Iterable<State>): string => {
    const sorted = [...states].sort();
    const name = JSON.stringify(sorted);
    members.set(name, sorted);
    pace.spend(100 + 20 * sorted.length);
    return name;
  };
  const findMoves = (name: State): Move[] | null => {
    if (members.size > inner.size + MOST_ADDED_STATES) return null;
    const reached = new Map(symbols.map((symbol) => [symbol, new Set<State>()]));
    for (const state of members.get(name) as State[]) {
      for (const [symbol, to] of inner.movesFrom(state)) reached.get(symbol)?.add(to);
      pace.spend(8 * inner.movesFrom(state).length);
    }
    const found = Array.from(reached, ([symbol, states]): Move => [symbol, nameOf(states)]);
    moves.set(name, found);
    return found;
  };
  return {
    start: nameOf([inner.start]),
    movesFrom(name, place): readonly Move[] | null {
      if (place < length) return moves.get(name) ?? findMoves(name);
      return [[Number(members.get(name)?.some(inner.accepts)), name]];
    },
    accepts: () => true,
  };
}

/**
 * The paths that the domains of `list` allow from the start to acceptance, with states of the same future merged.
 * Null if that takes more than `budget` edges, or the machine gives up.
 */
export function* unfold(
  compiler: Compiler,
  list: readonly View[],
  machine: Machine,
  budget: number,
): Steps<Layer[] | null> {
  const openMoves = (state: State, place: number): Move[] | undefined => {
    const moves = machine.movesFrom(state, place);
    compiler.spend(4 * (moves?.length ?? 0));
    return moves?.filter(([symbol]) => compiler.engine.has(list[place].x, symbol - list[place].offset));
  };
  const reached = [new Set([machine.start])];
  let size = 0;
  for (let i = 0; i < list.length; i++) {
    const next = new Set<State>();
    for (const state of reached[i]) {
      const moves = openMoves(state, i);
      if (moves === undefined) return null;
      for (const [, to] of moves) next.add(to);
      size += moves.length;
      if (size > budget) return null;
      if (compiler.spend(15 + 5 * moves.length)) yield;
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
      for (const [symbol, to] of openMoves(state, i) as Move[]) {
        const next = idOfNext(to);
        if (next !== undefined) future.push(symbol - list[i].offset, next);
      }
      if (compiler.spend(50 + 12 * future.length)) yield;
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
