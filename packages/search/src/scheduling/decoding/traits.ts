import type { Clock, Steps } from '@tautline/core';
import { type Mode, type Project, Sharing, type Use } from '../project';
import type { Precedences } from './precedences';

/** The figures of a project that the heuristics set their scales by. */
export interface Traits {
  /** The mean length of a task, at least 1. */
  readonly length: number;
  /** What the cost rises by if all tasks come a unit later, as far as hinges and the makespan tell. */
  readonly slope: number;
  /** What a typical step costs: putting a task off by its length, or taking its dearest mode. */
  readonly step: number;
  /** How many machines and pools there are. */
  readonly machines: number;
  readonly pools: number;
  /** Whether some task can cost less by coming later, and whether the makespan is all that costs. */
  readonly hasEarliness: boolean;
  readonly isMakespan: boolean;
  readonly hasOptions: boolean;
}

function workOf({ resources }: Project, { uses, shortest }: Mode): number {
  return uses.reduce((work, { resource, amount }) => {
    const { sharing, capacity } = resources[resource];
    return work + shortest * (sharing === Sharing.Pool ? amount / capacity : Number(sharing === Sharing.Machine));
  }, 0);
}

/** A task that cannot move has its place before any other is put. */
function bookIfFixed({ resources }: Project, modes: readonly Mode[]): void {
  const [{ earliest, latest, earliestEnd, latestEnd, shortest, longest, shifts, uses }] = modes;
  if (modes.length > 1 || earliest !== latest) return;
  const end = Math.max(shifts?.endOf(shifts.resume(earliest), shortest) ?? earliest + shortest, earliestEnd);
  if (shortest < longest && end < latestEnd) return;
  const isTaken = ({ resource }: Use): boolean => resources[resource].sharing !== Sharing.Breaks;
  for (const { resource, from, to, followsEnd, amount } of uses.filter(isTaken))
    resources[resource].bookings.push({ from: earliest + from, to: (followsEnd ? end : earliest) + to, amount });
  modes[0].uses = uses.filter((use) => !isTaken(use));
}

/** Raises the tails of each task to what the arcs make of those of later tasks. */
function* spreadTails({ tasks, size }: Project, precedences: Precedences, clock: Clock): Steps {
  const latest = new Float64Array(2 * size).fill(-Infinity);
  for (const [i, modes] of tasks.entries()) {
    for (const { startTail, endTail } of modes) {
      latest[2 * i] = Math.max(latest[2 * i], 0 - startTail);
      latest[2 * i + 1] = Math.max(latest[2 * i + 1], 0 - endTail);
    }
    if (clock.spend(5 * modes.length)) yield;
  }
  precedences.tighten(latest);
  for (const [i, modes] of tasks.entries()) {
    for (const mode of modes) {
      mode.startTail = Math.max(mode.startTail, 0 - latest[2 * i]);
      mode.endTail = Math.max(mode.endTail, 0 - latest[2 * i + 1]);
    }
    if (clock.spend(10 * modes.length)) yield;
  }
}

/** Makes a project ready for the decoder, by working out what follows from its data, and returns its traits. */
export function* survey(project: Project, precedences: Precedences, clock: Clock): Steps<Traits> {
  const { tasks, resources, size, makespanWeight } = project;
  let [length, slope, hasEarliness, isMakespan] = [0, makespanWeight, false, makespanWeight > 0];
  let dearest = 0;
  for (const modes of tasks) {
    const least = modes.reduce(
      (work, mode) => (mode.isAbsent ? work : Math.min(work, workOf(project, mode))),
      Infinity,
    );
    let steepest = 0;
    for (const mode of modes) {
      // Machines turn most times down, so they are asked first.
      mode.uses.sort((a, b) => resources[a.resource].sharing - resources[b.resource].sharing || a.from - b.from);
      mode.extraWork = Math.max(0, workOf(project, mode) - least);
      if (mode.shifts !== null && mode.shortest > 0) mode.latestEnd = Math.min(mode.latestEnd, mode.shifts.end);
      length += mode.shortest / modes.length;
      isMakespan &&= mode.cost === 0 && mode.hinges.length === 0;
      for (const { sign, weight } of mode.hinges) {
        hasEarliness ||= sign < 0;
        steepest = Math.max(steepest, weight);
      }
    }
    slope += steepest;
    dearest += modes.reduce((cost, mode) => Math.max(cost, mode.cost), 0) / size;
    bookIfFixed(project, modes);
    if (clock.spend(30 * modes.length)) yield;
  }
  yield* spreadTails(project, precedences, clock);
  const count = (kind: Sharing): number => resources.filter(({ sharing }) => sharing === kind).length;
  return {
    length: Math.max(1, length / size),
    slope,
    step: Math.max(1, dearest, (length / size) * Math.max(makespanWeight, Math.sqrt(slope))),
    machines: count(Sharing.Machine),
    pools: count(Sharing.Pool),
    hasEarliness,
    isMakespan,
    hasOptions: tasks.some((modes) => modes.some(({ isAbsent }) => isAbsent)),
  };
}
