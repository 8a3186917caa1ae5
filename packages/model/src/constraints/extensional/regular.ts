import { checkInteger, describeValue } from '@tautline/core';
import { type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { postByMeaning } from '../../levels/by-meaning';

type State = number | string;
type Transition = readonly [from: State, symbol: number, to: State];

/** A finite automaton, deterministic or not, whose states are integers or names. */
export interface Automaton {
  readonly start: State;
  readonly accepting: readonly State[];
  /** Each is `[from, symbol, to]`. A state rejects a symbol for which it has no transition. */
  readonly transitions: readonly (readonly State[])[];
}

export const REGULAR: RelationOperator<Automaton> = {
  name: 'regular',
  holds(values: readonly number[], { start, accepting, transitions }: Automaton): boolean {
    let states = new Set([start]);
    for (const value of values) {
      const reached = new Set<State>();
      for (const [from, symbol, to] of transitions) if (symbol === value && states.has(from)) reached.add(to);
      states = reached;
    }
    return accepting.some((state) => states.has(state));
  },
  post: (compiler, regular, guard) => postByMeaning(compiler, regular, guard, true),
};

function checkState(state: unknown, place: string): State {
  return typeof state === 'string' ? state : checkInteger(state, place);
}

function checkTransition(transition: unknown, place: string): Transition {
  if (!Array.isArray(transition) || transition.length !== 3) {
    const found = Array.isArray(transition) ? `has ${transition.length} items` : `is ${describeValue(transition)}`;
    throw new TypeError(`${place} must be [from, symbol, to], but ${found}`);
  }
  return [
    checkState(transition[0], `${place}: its "from"`),
    checkInteger(transition[1], `${place}: its symbol`),
    checkState(transition[2], `${place}: its "to"`),
  ];
}

/** The automaton accepts the values of `list`, read in order. */
export function regular(list: Iterable<Operand>, automaton: Automaton): Constraint {
  const operands = checkOperands(list, 'the list of regular()');
  if (automaton === undefined) throw new TypeError('regular() needs an automaton: { start, accepting, transitions }');
  checkOptions(automaton, 'regular()', ['start', 'accepting', 'transitions']);
  return condition(REGULAR, operands, {
    start: checkState(automaton.start, 'The start state of regular()'),
    accepting: checkList(automaton.accepting, 'the accepting states of regular()', checkState),
    transitions: checkList(automaton.transitions, 'the transitions of regular()', checkTransition),
  });
}
