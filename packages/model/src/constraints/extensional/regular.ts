// An automaton, unrolled over its list into one table of (state, symbol, next state) a place. The chain of tables
// has no cycle, so domain consistency on each gives it on the whole.
// Source: Quimper and Walsh, "Global grammar constraints", 2006.
import { checkInteger, Domain, describeValue, FALSE, type Literal, TRUE } from '@tautline/core';
import type { Compiler, View } from '../../compile/compiler';
import { type Condition, type Constraint, condition, expressionOf, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { postByMeaning } from '../../levels/by-meaning';
import { type Automaton, acceptor, classifier, type Layer, type State, unfold } from './automaton';
import { areDistinctVariables, postAllowed } from './relation';

export type { Automaton } from './automaton';

const MOST_EDGES = 5_000_000;
/** Making an automaton deterministic can take exponentially many states, so that gives up sooner. */
const MOST_CLASSIFIER_EDGES = 500_000;

type Transition = readonly [from: State, symbol: number, to: State];

/** Posts guard -> the list is a path through the layers, and `end` the label of its last state. */
function postLayers(
  compiler: Compiler,
  list: readonly View[],
  layers: readonly Layer[],
  end: View,
  guard: Literal,
): void {
  const cells = layers.reduce((total, { edges }) => total + 3 * edges.length, 0);
  let from = compiler.view(0);
  layers.forEach(({ edges }, i) => {
    const to = i + 1 < layers.length ? { x: compiler.engine.newVar(0, layers[i + 1].states - 1), offset: 0 } : end;
    postAllowed(compiler, [from, list[i], to], edges, guard, cells);
    from = to;
  });
}

function postAccepted(compiler: Compiler, regular: Condition<Automaton>, guard: Literal): void {
  const { operands, data } = regular;
  const list = operands.map((operand) => compiler.view(operand));
  const layers = unfold(compiler.engine, list, acceptor(data), MOST_EDGES);
  if (layers === null) {
    throw new RangeError(`${regular} is too large: unrolled over its list it has more than ${MOST_EDGES} transitions`);
  }
  const isPossible = layers.length === 0 ? data.accepting.includes(data.start) : layers[0].states > 0;
  if (isPossible) postLayers(compiler, list, layers, compiler.view(1), guard);
  else compiler.clause([guard ^ 1]);
}

/** A literal that is true exactly when the list is accepted; undefined if that takes too large an automaton. */
function verdict(compiler: Compiler, { operands, data }: Condition<Automaton>): Literal | undefined {
  const { engine } = compiler;
  if (operands.length === 0) return data.accepting.includes(data.start) ? TRUE : FALSE;
  const alphabet = Domain.of(data.transitions.map(([, symbol]) => symbol as number));
  const other = Domain.range(0, alphabet.size).subtract(alphabet).min;
  // All values outside the alphabet are read as one, so that a wide variable costs no more than a narrow one.
  const list = operands.map((operand): View => {
    const isSymbol = compiler.literal(expressionOf(operand).in(alphabet));
    if (engine.isTrue(isSymbol)) return compiler.view(operand);
    return { x: compiler.variableWhere(isSymbol, operand, other), offset: 0 };
  });
  const layers = unfold(engine, list, classifier(data, [...alphabet, other]), MOST_CLASSIFIER_EDGES);
  if (layers === null) return undefined;
  const accepted = engine.newBool();
  if (layers[0].states > 0) postLayers(compiler, list, layers, { x: accepted, offset: 0 }, TRUE);
  else compiler.narrow(false);
  return accepted;
}

export const REGULAR: RelationOperator<Automaton> = {
  name: 'regular',
  holds(values: readonly number[], automaton: Automaton): boolean {
    const { start, movesFrom, labelOf } = acceptor(automaton);
    let states = [start];
    for (const value of values) {
      const moves = states.flatMap((state) => movesFrom(state).filter(([symbol]) => symbol === value));
      states = [...new Set(moves.map(([, to]) => to))];
    }
    return states.some((state) => labelOf(state) === 1);
  },
  post(compiler, regular, guard): void {
    const accepted = guard === TRUE ? undefined : verdict(compiler, regular);
    if (accepted === undefined) postAccepted(compiler, regular, guard);
    else compiler.clause([guard ^ 1, accepted]);
  },
  postNegation(compiler, regular, guard): void {
    const accepted = verdict(compiler, regular);
    if (accepted === undefined) postByMeaning(compiler, regular, guard, false);
    else compiler.clause([guard ^ 1, accepted ^ 1]);
  },
  literal: verdict,
  postAtLevel(compiler, regular, guard, level): boolean {
    if (level !== 'domain' || !areDistinctVariables(regular.operands)) return false;
    postAccepted(compiler, regular, guard);
    return true;
  },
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
