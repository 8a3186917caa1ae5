// How a search begins. Most models get a quick try on the engine that later calls reuse; a few kinds never gain by it.
import { isResourceName } from '@tautline/flat';
import { isCircuitName } from '@tautline/search';
import { Condition, type Operand } from '../expressions/nodes';
import { AND } from '../expressions/operators/logic';
import type { Goal, Setting } from './prepare';

/** A quick try finishes no tour of this many nodes, and its first descent takes longer than the route moves do. */
const LONG_TOUR = 40;
/** Nor a schedule with so many operands on one resource, which is some sixty tasks. */
const BUSY_RESOURCE = 240;
/** Nor does it prove an objective of this bulk, as the relaxation often can at once. */
const MANY_COSTS = 24;

export enum Opening {
  QuickTry = 0,
  Presolve = 1,
  /** With no presolve at first, since a first plan matters more. */
  Heuristics = 2,
}

/** Whether it is a long tour or a busy resource, perhaps beside others: as in `routes`, or in MiniZinc's `cumulative`. */
function needsHeuristics(constraint: Operand): boolean {
  const parts =
    constraint instanceof Condition && constraint.operator === AND ? constraint.operands.slice(0, 2) : [constraint];
  return parts.some((part) => {
    if (!(part instanceof Condition)) return false;
    const { operator, operands } = part;
    return isCircuitName(operator.name)
      ? operands.length >= LONG_TOUR
      : isResourceName(operator.name) && operands.length >= BUSY_RESOURCE;
  });
}

export function openingOf({ engines, question, options }: Setting, { objective }: Goal): Opening {
  const constraints = question.constraints.map(({ constraint }) => constraint);
  const isResource = (each: Operand): boolean => each instanceof Condition && isResourceName(each.operator.name);
  if (engines.built.length === 0 && constraints.some(isResource)) return Opening.Heuristics;
  // A solver that is asked again is in a session, where an engine that keeps its clauses pays.
  const hasManyCosts = engines.clock.ticks === 0 && objective !== undefined && objective.expression.bulk >= MANY_COSTS;
  // Workers share clauses, which only one flat model lets them do.
  return options.exchange !== undefined || hasManyCosts || constraints.some(needsHeuristics)
    ? Opening.Presolve
    : Opening.QuickTry;
}
