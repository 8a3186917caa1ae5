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
    return validProblem(problem, 'problem');
  } catch (error) {
    // Each complaint of `validProblem` opens with the path of its fault.
    const { message } = error as Error;
    const [, path = 'problem', reason = message] = /^(problem[^\s:]*):? (.*)$/s.exec(message) ?? [];
    throw new DocumentError(path, reason);
  }
}
