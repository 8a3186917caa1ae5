import type { ModelDocument } from '@tautline/model';
import {
  checkSchedule,
  type Measure,
  measureSchedule,
  type ScheduleDocument,
  type ScheduledTask,
  type ScheduleProblem,
} from '@tautline/scheduling';
import type { Claim } from '../outcome';
import { claimFault, type KnownValue } from '../points';
import { modelFault } from './evaluate';
import { EXTRAS, type ExtraName } from './extras';

/** A model or schedule document that has solutions, with what is known of them. */
export interface DocumentCase extends KnownValue {
  readonly name: string;
  readonly file: string;
  /** With 'any' there is no objective, and a solution counts as a proved 0. */
  readonly sense: 'min' | 'max' | 'any';
  readonly extra?: ExtraName;
  /** `best` was found without the extra rules, so a bound may pass it. */
  readonly approximate?: boolean;
}

/** What a solver prints for a document. docs/performance.md states it for peers. */
export interface DocumentAnswer {
  readonly status: string;
  readonly objective?: number | null;
  readonly bound?: number | null;
  /** Of the solve call alone. */
  readonly seconds: number;
  /** The seconds to the first solution. */
  readonly first?: number;
  /** A model's solution. */
  readonly values?: readonly (number | boolean)[] | null;
  /** A schedule's solution. */
  readonly tasks?: readonly ScheduledTask[];
}

const hasSolution = ({ values, tasks }: DocumentAnswer): boolean => Boolean(values?.length || tasks?.length);

export function claimOf({ sense }: DocumentCase, answer: DocumentAnswer): Claim {
  const { status, objective, bound, seconds, first } = answer;
  if (sense === 'any' && hasSolution(answer)) return { objective: 0, bound: 0, provedAt: seconds, firstAt: first };
  const provedAt = status === 'optimal' ? seconds : undefined;
  return { objective: objective ?? undefined, bound: bound ?? undefined, provedAt, firstAt: first };
}

function timetableFault(
  problem: ScheduleProblem,
  { tasks = [], objective }: DocumentAnswer,
  extra?: ExtraName,
): string | undefined {
  const fault = checkSchedule(problem, tasks)[0] ?? (extra && EXTRAS[extra].fault(problem, tasks));
  if (fault !== undefined) return fault;
  const measures = measureSchedule(problem, tasks);
  const factors = Object.entries(problem.objective ?? { makespan: 1 });
  const actual = factors.reduce((sum, [measure, factor]) => sum + factor * measures[measure as Measure], 0);
  return factors.length === 0 || actual === objective
    ? undefined
    : `its schedule has the objective ${actual}, not ${objective}`;
}

/** Says what is wrong with an answer, by the document's plain meaning and by the known values. */
export function answerFault(
  known: DocumentCase,
  document: ModelDocument | ScheduleDocument,
  answer: DocumentAnswer,
): string | undefined {
  if (answer.status === 'infeasible') return 'claims that there is no solution';
  const claim = claimOf(known, answer);
  const { objective, bound, provedAt } = claim;
  if (hasSolution(answer)) {
    const fault =
      document.format === 'tautline-model'
        ? modelFault(document, answer.values?.map(Number) ?? [], objective)
        : timetableFault(document.problem, answer, known.extra);
    if (fault !== undefined) return fault;
  } else if (objective !== undefined || provedAt !== undefined) return 'claims a solution, but gives none';
  if (objective !== undefined && bound !== undefined && known.sign * bound > known.sign * objective) {
    return `its bound ${bound} cuts off its own solution of ${objective}`;
  }
  return claimFault(known, known.approximate ? { objective } : claim);
}
