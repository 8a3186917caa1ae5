import { checkSchedule, measureSchedule, type ScheduledTask, type ScheduleProblem } from '@tautline/scheduling';
import type { Measurement } from '../measure';
import type { Outcome } from '../outcome';

/** The published bounds on an instance's least makespan. */
export interface KnownBounds {
  readonly lower: number;
  readonly upper: number;
}

/** The object that `tautline solve --json` prints, to which the peers' answers are brought. */
export interface Answer {
  readonly status: string;
  readonly objective?: number | null;
  readonly bound?: number | null;
  readonly stats?: { readonly conflicts?: number };
  readonly tasks?: readonly Pick<ScheduledTask, 'start' | 'end' | 'mode'>[] | null;
}

/** Says how an answer contradicts the published bounds, if it does. */
export function boundsFault({ lower, upper }: KnownBounds, { status, objective, bound }: Answer): string | undefined {
  if (status === 'infeasible') return 'claims that there is no schedule';
  if (typeof objective === 'number' && objective < lower)
    return `the makespan ${objective} is below the bound ${lower}`;
  const proved = status === 'optimal' ? objective : bound;
  if (typeof proved === 'number' && proved > upper) return `claims at least ${proved}, but ${upper} is known`;
  return undefined;
}

/** Says why the tasks of an answer are not a schedule with the claimed makespan, if they are not. */
export function scheduleFault(problem: ScheduleProblem, { objective, tasks }: Answer): string | undefined {
  if (typeof objective !== 'number') return undefined;
  if (tasks?.length !== problem.tasks.length)
    return `${tasks?.length ?? 0} of ${problem.tasks.length} tasks are placed`;
  const named = tasks.map((task, i) => ({ ...task, name: problem.tasks[i].name }));
  const [fault] = checkSchedule(problem, named);
  if (fault !== undefined) return fault;
  const { makespan } = measureSchedule(problem, named);
  return makespan === objective ? undefined : `the schedule ends at ${makespan}, not ${objective}`;
}

/** Judges a run. With a problem, the schedule itself is checked too. */
export function outcomeOf(run: Measurement, answer: Answer, known: KnownBounds, problem?: ScheduleProblem): Outcome {
  return {
    ...run,
    finished: answer.status === 'optimal',
    answer: answer.objective ?? undefined,
    work: answer.stats?.conflicts,
    fault: boundsFault(known, answer) ?? (problem && scheduleFault(problem, answer)),
  };
}
