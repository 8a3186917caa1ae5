// An automaton is unrolled over its list into a graph of layers, for a propagator or, under learning, for clauses:
// one table of (state, value, next state) a layer. Source: Quimper and Walsh, "Global grammar constraints", 2006.
import { checkInteger, Domain, describeValue, type Literal, TRUE } from '@tautline/core';
import { type Layer, LayeredGraph } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { type Condition, type Constraint, condition, expressionOf, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { postByMeaning } from '../by-meaning';
import { type Automaton, acceptor, classifier, type State, unfold } from './automaton';
import { areDistinctVariables } from './relation';
import { postSupports, prefersClauses } from './supports';

export type { Automaton } from './automaton';

const MOST_EDGES = 5_000_000;
/** Making an automaton deterministic can take exponentially many states, so that gives up sooner. */
const MOST_CLASSIFIER_EDGES = 500_000;

type Transition = readonly [from: State, symbol: number, to: State];

/** Posts guard -> the variables of the layers, of which there must be one, spell a path. */
function postPath(compiler: Compiler, layers: readonly Layer[], guard: Literal): void {
  const { engine } = compiler;
  if (layers[0].states === 0) {
    compiler.clause([guard ^ 1]);
    return;
  }
  let cells = 0;
  for (const { x, edges } of layers) {
    if (guard === TRUE) compiler.narrow(engine.restrict(x, Domain.of(new Set(edges.map(([, value]) => value)))));
    cells += 3 * edges.length;
  }
  const vars = layers.map(({ x }) => x);
  if (guard === TRUE && prefersClauses(engine, vars, cells)) postAsClauses(compiler, layers);
  else compiler.post(new LayeredGraph(layers), guard);
}

/** Each state is a Boolean, since the bounds of a variable over states would only be more to keep in step. */
function postAsClauses(compiler: Compiler, layers: readonly Layer[]): void {
  const { engine } = compiler;
  const states = layers.map(({ states: count }): Literal[] => {
    if (count > 2) return Array.from({ length: count }, () => engine.newBool());
    const first = count === 1 ? TRUE : engine.newBool();
    return [first, first ^ 1];
  });
  states.push([TRUE]);
  layers.forEach(({ x, edges }, i) => {
    const rows = edges.map(([from, value, to]) => [states[i][from], engine.equalsLiteral(x, value), states[i + 1][to]]);
    postSupports(compiler, rows);
  });
}

function postAccepted(compiler: Compiler, regular: Condition<Automaton>, guard: Literal): void {
  const { operands, data } = regular;
  const list = operands.map((operand) => compiler.view(operand));
  const layers = unfold(compiler.engine, list, acceptor(data), MOST_EDGES);
  if (layers === null) {
    throw new RangeError(`${regular} is too large: unrolled over its list it has more than ${MOST_EDGES} transitions`);
  }
  if (layers.length > 0) postPath(compiler, layers, guard);
  else if (!data.accepting.includes(data.start)) compiler.clause([guard ^ 1]);
}

/** A literal that is true exactly when the list is accepted; undefined if that takes too large an automaton. */
function verdict(compiler: Compiler, { operands, data }: Condition<Automaton>): Literal | undefined {
  const { engine } = compiler;
  const alphabet = Domain.of(data.transitions.map(([, symbol]) => symbol as number));
  const other = Domain.range(0, alphabet.size).subtract(alphabet).min;
  // All values outside the alphabet are read as one, so that a wide variable costs no more than a narrow one.
  const list = operands.map((operand): View => {
    const isSymbol = compiler.literal(expressionOf(operand).in(alphabet));
    if (engine.isTrue(isSymbol)) return compiler.view(operand);
    return { x: compiler.variableWhere(isSymbol, operand, other), offset: 0 };
  });
  const accepted = engine.newBool();
  const machine = classifier(data, [...alphabet, other], list.length);
  const layers = unfold(engine, [...list, { x: accepted, offset: 0 }], machine, MOST_CLASSIFIER_EDGES);
  if (layers === null) return undefined;
  postPath(compiler, layers, TRUE);
  return accepted;
}

export const REGULAR: RelationOperator<Automaton> = {
  name: 'regular',
  holds(values: readonly number[], automaton: Automaton): boolean {
    const { start, movesFrom, accepts } = acceptor(automaton);
    let states = [start];
    for (const [place, value] of values.entries()) {
      const moves = states.flatMap((state) => movesFrom(state, place).filter(([symbol]) => symbol === value));
      states = [...new Set(moves.map(([, to]) => to))];
    }
    return states.some(accepts);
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
