import { checkInteger, Domain, describeValue, type Literal, NONE, TRUE } from '@tautline/core';
import { type Graded, gradeWord } from '@tautline/search';
import type { Compiler, View } from '../../compile/compiler';
import { valueChecker } from '../../expressions/choice';
import { type Condition, type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { postByMeaning } from '../by-meaning';
import { memberships } from '../linear/membership';
import { type Automaton, acceptor, classifier, isAccepted, type State, unfold } from './automaton';
import { postNoPath, postPath } from './paths';
import { areDistinctVariables } from './relation';

export type { Automaton } from './automaton';

const MOST_EDGES = 5_000_000;
/** A negation has something to fall back on, so it gives up sooner. */
const MOST_NEGATED_EDGES = 500_000;

type Transition = readonly [from: State, symbol: number, to: State];

function* postAccepted(compiler: Compiler, regular: Condition<Automaton>, guard: Literal): Steps {
  const { operands, data } = regular;
  const list = yield* compiler.viewEach(operands);
  const layers = yield* unfold(compiler, list, yield* acceptor(compiler, data), MOST_EDGES);
  if (layers === null) {
    throw new RangeError(`${regular} is too large: unrolled over its list it has more than ${MOST_EDGES} transitions`);
  }
  if (layers.length > 0) yield* postPath(compiler, layers, guard);
  else if (!data.accepting.includes(data.start)) compiler.clause([guard ^ 1]);
}

/** For an automaton with no classifier. Its list is not empty, since then it would have one. */
function* postRejected(compiler: Compiler, regular: Condition<Automaton>, guard: Literal): Steps {
  const list = yield* compiler.viewEach(regular.operands);
  const layers = yield* unfold(compiler, list, yield* acceptor(compiler, regular.data), MOST_NEGATED_EDGES);
  yield* layers === null ? postByMeaning(compiler, regular, guard, false) : postNoPath(compiler, layers, guard);
}

/** Posts that the Boolean `accepted` says whether the list is accepted. False if that takes too large an automaton. */
function* postVerdict(compiler: Compiler, { operands, data }: Condition<Automaton>, accepted: Literal): Steps<boolean> {
  const symbols = new Set(yield* mapInSteps(compiler, data.transitions, 6, (transition) => transition[1] as number));
  const alphabet = Domain.of(symbols);
  const other = Domain.range(0, alphabet.size).subtract(alphabet).min;
  yield* compiler.prepare(operands);
  // All values outside the alphabet are read as one, so that a wide variable costs no more than a narrow one.
  const list = yield* mapInSteps(compiler, yield* memberships(compiler, operands, alphabet), 100, (member, i): View => {
    const isSymbol = compiler.literal(member);
    if (compiler.engine.isTrue(isSymbol)) return compiler.view(operands[i]);
    return { x: compiler.variableWhere(isSymbol, operands[i], other), offset: 0 };
  });
  const machine = classifier(compiler, yield* acceptor(compiler, data), [...alphabet, other], list.length);
  const layers = yield* unfold(compiler, [...list, { x: accepted, offset: 0 }], machine, MOST_NEGATED_EDGES);
  if (layers !== null) yield* postPath(compiler, layers, TRUE);
  return layers !== null;
}

function* postEquivalent(compiler: Compiler, regular: Condition<Automaton>, accepted: Literal): Steps {
  if (yield* postVerdict(compiler, regular, accepted)) return;
  yield* postAccepted(compiler, regular, accepted);
  yield* postRejected(compiler, regular, accepted ^ 1);
}

export const REGULAR: RelationOperator<Automaton> & Graded = {
  name: 'regular',
  grading: gradeWord,
  holds: isAccepted,
  *post(compiler, regular, guard): Steps {
    const accepted = guard === TRUE ? NONE : compiler.engine.newBool();
    if (accepted !== NONE && (yield* postVerdict(compiler, regular, accepted))) compiler.clause([guard ^ 1, accepted]);
    else yield* postAccepted(compiler, regular, guard);
  },
  *postNegation(compiler, regular, guard): Steps {
    const accepted = compiler.engine.newBool();
    if (yield* postVerdict(compiler, regular, accepted)) compiler.clause([guard ^ 1, accepted ^ 1]);
    else yield* postRejected(compiler, regular, guard);
  },
  literal(compiler, regular): Literal {
    const accepted = compiler.engine.newBool();
    compiler.defer(postEquivalent(compiler, regular, accepted));
    return accepted;
  },
  *postAtLevel(compiler, regular, guard, level): Steps<boolean> {
    if (level !== 'domain' || !areDistinctVariables(regular.operands)) return false;
    yield* postAccepted(compiler, regular, guard);
    return true;
  },
};

function checkState(state: unknown, place: string): State {
  return typeof state === 'string' ? state : checkInteger(state, place);
}

function checkTransition(transition: unknown, place: string, checkSymbol: typeof checkInteger): Transition {
  if (!Array.isArray(transition) || transition.length !== 3) {
    const found = Array.isArray(transition) ? `has ${transition.length} items` : `is ${describeValue(transition)}`;
    throw new TypeError(`${place} must be [from, symbol, to], but ${found}`);
  }
  return [
    checkState(transition[0], `${place}: its "from"`),
    checkSymbol(transition[1], `${place}: its symbol`),
    checkState(transition[2], `${place}: its "to"`),
  ];
}

/** The automaton accepts the values of `list`, read in order. */
export function regular(list: Iterable<Operand>, automaton: Automaton): Constraint {
  const operands = checkOperands(list, 'the list of regular()');
  if (automaton === undefined) throw new TypeError('regular() needs an automaton: { start, accepting, transitions }');
  checkOptions(automaton, 'regular()', ['start', 'accepting', 'transitions']);
  const checkSymbol = valueChecker(operands, 'regular()');
  return condition(REGULAR, operands, {
    start: checkState(automaton.start, 'The start state of regular()'),
    accepting: checkList(automaton.accepting, 'the accepting states of regular()', checkState),
    transitions: checkList(automaton.transitions, 'the transitions of regular()', (transition, place) =>
      checkTransition(transition, place, checkSymbol),
    ),
  });
}
