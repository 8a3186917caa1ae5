import { DOCUMENT_VERSION, DocumentError, openDocument } from '@tautline/model';
import type { ScheduleProblem } from './problem/types';
import { validProblem } from './problem/validate';

export const SCHEDULE_FORMAT = 'tautline-schedule';

/** A scheduling problem as plain JSON data. */
export interface ScheduleDocument {
  /** What kind of document it is. */
  readonly format: 'tautline-schedule';
  /** The version of the format. */
  readonly version: number;
  /** The problem, as `Schedule.problem` gives it. */
  readonly problem: ScheduleProblem;
}

export function scheduleDocument(problem: ScheduleProblem): ScheduleDocument {
  return { format: SCHEDULE_FORMAT, version: DOCUMENT_VERSION, problem: structuredClone(problem) };
}

export function readScheduleDocument(document: unknown): ScheduleProblem {
  const { problem } = openDocument(document, SCHEDULE_FORMAT, ['problem']);
  try {
    return validProblem(withDayInMonth(problem), 'problem');
  } catch (error) {
    // Each complaint of `validProblem` opens with the path of its fault.
    const { message } = error as Error;
    const [, path = 'problem', reason = message] = /^(problem[^\s:]*):? (.*)$/s.exec(message) ?? [];
    throw new DocumentError(path, reason);
  }
}

/** A document may have an origin such as 30 February, which `Date` takes for a day in March. It keeps that meaning. */
function withDayInMonth(problem: unknown): unknown {
  const { clock } = (problem ?? {}) as ScheduleProblem;
  const day = typeof clock?.origin === 'string' && /^\d{4}-\d\d-(29|3[01])/.exec(clock.origin)?.[0];
  if (!clock || !day || Number.isNaN(Date.parse(day))) return problem;
  const origin = clock.origin.replace(day, new Date(day).toISOString().slice(0, day.length));
  return { ...(problem as ScheduleProblem), clock: { ...clock, origin } };
}
