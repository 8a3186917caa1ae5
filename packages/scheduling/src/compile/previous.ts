// What a previous plan asks of a new one.
import { type AddedConstraint, and, type Constraint, type IntVar, type Operand, or, type Steps } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { previousPlaces } from '../problem/previous';
import type { ScheduleProblem } from '../problem/types';
import { type FormerPlace, type Frame, type TaskVariables, when } from './task-variables';

/** A mode that stands for a task that the previous plan lacks. */
const NEW = -1;

export type Named = Required<Pick<AddedConstraint, 'constraint' | 'name'>>;

/** The constraints of `frozenUntil`. */
export function* frozenConstraints(problem: ScheduleProblem, variables: readonly TaskVariables[]): Steps<Named[]> {
  const until = problem.previous?.frozenUntil;
  const constraints: Named[] = [];
  for (const [i, place] of until === undefined ? [] : previousPlaces(problem).entries()) {
    const { name, pinned } = problem.tasks[i];
    const { start, present, modes } = variables[i];
    if (place !== undefined && place.start < (until as number)) {
      if (place.start < start.domain.min && pinned === undefined) {
        throw new RangeError(`"${name}" is frozen at ${place.start}. With schedule.model, pin it there as well.`);
      }
      const chosen = (place.mode === undefined ? undefined : modes[place.mode]?.chosen) ?? present;
      for (const constraint of [start.eq(place.start), ...(chosen ? [chosen] : [])])
        constraints.push({ constraint, name: `frozen place of ${name}` });
    } else if ((pinned ?? 0) >= 0) {
      constraints.push({ constraint: when([present], start.ge(until as number)), name: `frozen time before ${name}` });
    }
    yield;
  }
  return constraints;
}

/** For each task, whether it differs from the previous plan. */
export function changesOf(frame: Frame, variables: readonly TaskVariables[]): Steps<Operand[]> {
  const places = previousPlaces(frame.problem);
  return mapInSteps(variables, ({ start, modes }, i) => {
    const inMode = (mode: number): Constraint[] => [modes[mode].chosen ?? []].flat();
    const former = frame.formerPlaceOf?.(i);
    if (former) {
      const isSameMode = or(modes.map((_, mode) => and([former.mode.eq(mode), ...inMode(mode)])));
      return former.mode.ne(NEW).and(and([start.eq(former.start), isSameMode]).not());
    }
    const place = places[i];
    if (place?.mode === undefined) return Number(place !== undefined);
    return and([start.eq(place.start), ...inMode(place.mode)]).not();
  });
}

/** Makes the variables of a task's former place. */
export function newFormerPlace({ model, problem }: Frame, task: number, { start }: TaskVariables): FormerPlace {
  const { name, modes } = problem.tasks[task];
  return {
    start: model.int(start.domain, `former start of ${name}`),
    mode: model.int(NEW, modes.length, `former mode of ${name}`),
  };
}

/** The values that a problem's previous plan gives the former places. */
export function formerValues(problem: ScheduleProblem, formers: readonly FormerPlace[]): [IntVar, number][] {
  const places = previousPlaces(problem);
  return formers.flatMap(({ start, mode }, i): [IntVar, number][] => {
    const place = places[i];
    const isOpen = place !== undefined && start.domain.has(place.start);
    const kept = Math.min(mode.domain.max, (isOpen ? place.mode : undefined) ?? Infinity);
    return [
      [start, isOpen ? place.start : start.domain.min],
      [mode, place ? kept : NEW],
    ];
  });
}
