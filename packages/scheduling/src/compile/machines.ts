import type { Families } from '@tautline/flat';
import { and, condition, DISJUNCTIVE, type Operand, SETUP_TOTAL, type Steps, term, workingTime } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { familyOf, setupTime } from '../problem/modes';
import { calendarOfResource, sinceOf } from '../problem/periods';
import type { MachineData } from '../problem/types';
import type { Claim } from './claims';
import type { Frame } from './task-variables';

const MAX_FAMILIES = 1000;

/** A task's turn on a machine. */
interface Turn {
  readonly start: Operand;
  readonly duration: Operand;
  readonly present?: Operand;
  readonly family: string;
}

/** Posts that a machine handles one task at a time, with its set-ups. */
export function* postMachine(frame: Frame, machine: MachineData, claims: readonly Claim[], since: number): Steps<void> {
  const post = (turns: readonly Turn[], families: Families | undefined): void => {
    const operands = turns.flatMap(({ start, duration, present }) => [start, duration, present ?? 1]);
    // Not through disjunctive(), which would check all of them again in one step.
    const constraint = condition(DISJUNCTIVE, operands, { strict: true, setup: null, ...(families && { families }) });
    if (turns.length > 1) frame.model.add(constraint, { name: `capacity of ${machine.name}` });
  };
  const turns = turnsOf(machine, claims);
  const families = turns.length > 1 ? yield* familiesOf(machine, turns) : undefined;
  post(families ? turns : turns.slice(0, claims.length), families);
  const calendar =
    machine.setupsInWorkingTime && families ? calendarOfResource(frame.problem, machine, since) : undefined;
  if (!calendar?.breaks.length) return;
  // The same once more, on a clock that stands still in the machine's breaks.
  const { windows, clock } = yield* frame.calendars.hoursOf([calendar]);
  const worked = yield* mapInSteps(turns, (turn, i): Turn => {
    if (i === claims.length) return { ...turn, start: clock.elapsedAt(0) - 1 };
    const start = workingTime(claims[i].start, windows);
    return {
      ...turn,
      start,
      duration: claims[i].task.stretch ? workingTime(claims[i].end, windows).minus(start) : turn.duration,
    };
  });
  post(worked, families);
}

/** The sum of a machine's set-ups. */
export function* setupTotalOf(machine: MachineData, claims: readonly Claim[]): Steps<Operand> {
  const turns = turnsOf(machine, claims);
  const families = turns.length > 1 ? yield* familiesOf(machine, turns) : undefined;
  const operands = turns.flatMap(({ start, present }) => [start, present ?? 1]);
  return families ? term(SETUP_TOTAL, operands, families) : 0;
}

/** The claims, and last the initial family, as a task that ends at time 0 unless another is under way. */
function turnsOf({ initialFamily }: MachineData, claims: readonly Claim[]): Turn[] {
  const turns = claims.map((claim): Turn => ({ ...claim, family: familyOf(claim.task) }));
  const underWay = claims.filter(({ task }) => sinceOf(task) < 0).map(({ present }) => present?.not());
  const idle = underWay.filter((each) => each !== undefined);
  if (initialFamily === undefined || idle.length < underWay.length) return turns;
  return [...turns, { start: -1, duration: 1, present: idle.length > 0 ? and(idle) : 1, family: initialFamily }];
}

/** The families that the set-ups do not name count as one. Nothing, if no two turns need a set-up. */
export function* familiesOf(machine: MachineData, turns: readonly Pick<Turn, 'family'>[]): Steps<Families | undefined> {
  const { setups } = machine;
  if (!setups) return undefined;
  const named = new Set<string>();
  for (const family of new Set(turns.map((turn) => turn.family))) {
    if (Object.hasOwn(setups, family)) for (const other of [family, ...Object.keys(setups[family])]) named.add(other);
    yield;
  }
  const indices = new Map<string | undefined, number>();
  const names: string[] = [];
  const of = yield* mapInSteps(turns, ({ family }) => {
    const key = named.has(family) ? family : undefined;
    if (!indices.has(key)) indices.set(key, names.push(family) - 1);
    return indices.get(key) as number;
  });
  if (names.length - Number(indices.has(undefined)) > MAX_FAMILIES) {
    throw new RangeError(
      `"${machine.name}" has set-ups among over ${MAX_FAMILIES} families. Give like tasks one family.`,
    );
  }
  const times = yield* mapInSteps(names, (from) => names.map((to) => setupTime(machine, from, to)));
  return times.some((row) => row.some((time) => time > 0)) ? { of, times } : undefined;
}
