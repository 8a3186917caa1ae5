// Grades a word for `regular`: it follows the automaton, and wherever no accepting end would be left it reads another
// symbol instead and counts a fault. That bounds the Hamming distance from above, at the cost of one pass.
import { NONE } from '@tautline/core';
import type { GlobalRow } from '@tautline/flat';
import type { Grade, Grading } from './measures';

type State = number | string;

export interface Automaton {
  readonly start: State;
  readonly accepting: readonly State[];
  readonly transitions: readonly (readonly State[])[];
}

const MOST_ENTRIES = 1_000_000;

/** By automaton, the last length that it was made for: the rows of a roster share one. */
const made = /* @__PURE__ */ new WeakMap<Automaton, [number, Grade | undefined]>();

/** Gives nothing for an automaton that is too large or not deterministic. */
export function gradeWord({ data, vars: { length } }: GlobalRow): Grading | undefined {
  const automaton = data as Automaton;
  if (made.get(automaton)?.[0] !== length) made.set(automaton, [length, build(automaton, length)]);
  const grade = made.get(automaton)?.[1];
  return grade && [grade, length / 2];
}

function build({ start, accepting, transitions }: Automaton, length: number): Grade | undefined {
  const ids = new Map<State, number>([[start, 0]]);
  let least = Infinity;
  let most = -Infinity;
  for (const [from, symbol, to] of transitions) {
    for (const state of [from, to]) if (!ids.has(state)) ids.set(state, ids.size);
    least = Math.min(least, symbol as number);
    most = Math.max(most, symbol as number);
  }
  const states = ids.size;
  const symbols = most - least + 1;
  if (symbols < 0 || states * symbols * (length + 1) > MOST_ENTRIES) return undefined;
  const next = new Int32Array(states * symbols).fill(NONE);
  for (const [from, symbol, to] of transitions) {
    const at = (ids.get(from) as number) * symbols + (symbol as number) - least;
    if (next[at] !== NONE && next[at] !== ids.get(to)) return undefined;
    next[at] = ids.get(to) as number;
  }
  // By place and state: a next state from which the rest can be accepted, or NONE.
  const escapes = new Int32Array((length + 1) * states).fill(NONE);
  const isAlive = (place: number, state: number): boolean => state !== NONE && escapes[place * states + state] !== NONE;
  for (const state of accepting) if (ids.has(state)) escapes[length * states + (ids.get(state) as number)] = 0;
  for (let place = length - 1; place >= 0; place--) {
    for (let at = next.length - 1; at >= 0; at--) {
      if (isAlive(place + 1, next[at])) escapes[place * states + Math.floor(at / symbols)] = next[at];
    }
  }
  if (!isAlive(0, 0)) return undefined;
  return (word, blame) => {
    let faults = 0;
    for (let place = 0, state = 0; place < length; place++) {
      const symbol = word[place] - least;
      const to = symbol >= 0 && symbol < symbols ? next[state * symbols + symbol] : NONE;
      if (isAlive(place + 1, to)) state = to;
      else {
        faults++;
        state = escapes[place * states + state];
        for (let k = -1; k < 3; k++) blame?.(Math.max(0, place - Math.max(0, k)));
      }
    }
    return faults;
  };
}
