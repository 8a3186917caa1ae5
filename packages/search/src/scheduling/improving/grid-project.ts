// A classic project on a grid of time: tasks of one mode and length, after the ends of their predecessors, on pools. The
// pools' amounts are packed side by side into 32-bit words, so that one subtraction tries a task on several at once.
import { gcd } from '@tautline/core';
import type { Workshop } from '../decoding/workshop';
import { type Mode, type Project, Sharing } from '../project';
import { type Arcs, arcsBy } from './shop';

/** A pass over all tasks does not pause, and may try each at every time. */
const MOST_TRIES = 8_000_000;
const MOST_TASKS = 2000;
const MOST_RESOURCES = 32;
const LONGEST_HORIZON = 1 << 15;
/** With longer tasks, timelines of steps are as quick as a grid. */
const LONGEST_MEAN = 100;
const WORD_BITS = 32;

/** The project with time running one way. Times count units from its origin. */
export interface Direction {
  readonly predecessors: Arcs;
  readonly releases: Int32Array;
  /** By word and time: what is free before any task is placed. */
  readonly free: Int32Array;
}

export interface GridProject {
  readonly origin: number;
  readonly unit: number;
  /** No task ends later, in any order. */
  readonly horizon: number;
  readonly durations: Int32Array;
  /** By word: the spare bit above each amount, which a subtraction clears if too little is free. */
  readonly guards: Int32Array;
  /** By task and word. */
  readonly demands: Int32Array;
  readonly forwards: Direction;
  /** It only serves to order the tasks, so it knows no bookings. */
  readonly backwards: Direction;
}

function isPlain({ resources }: Project, [mode, ...others]: readonly Mode[]): boolean {
  const { shortest, longest, shifts, filter, fills, uses, earliest, earliestEnd } = mode;
  const isRigid = shortest === longest && shifts === null && filter === null && earliestEnd <= earliest + shortest;
  const isHeldThroughout = uses.every(({ resource, from, to, followsEnd, amount }, k) => {
    const { sharing, capacity } = resources[resource];
    const isOnce = uses.findIndex((use) => use.resource === resource) === k;
    const fits = sharing === Sharing.Machine || (sharing === Sharing.Pool && amount >= 0 && amount <= capacity);
    return isOnce && fits && from === 0 && to === (followsEnd ? 0 : shortest);
  });
  return others.length === 0 && fills.length === 0 && isRigid && isHeldThroughout;
}

/** Nothing, if the project is of another kind or its grid would be too long. */
export function gridProjectOf({ project, precedences, traits }: Workshop): GridProject | undefined {
  const { tasks, resources, size } = project;
  const { firm, shortest } = precedences;
  const isFit =
    traits.isMakespan &&
    !precedences.hasLoose &&
    size <= MOST_TASKS &&
    resources.length <= MOST_RESOURCES &&
    resources.every(({ setups, capacity }) => setups === null && capacity < 2 ** 30) &&
    tasks.every((modes) => isPlain(project, modes));
  if (!isFit) return undefined;
  const modes = tasks.map(([mode]) => mode);
  const origin = Math.min(...modes.map(({ earliest }) => earliest));
  const lags = firm.map((arc) => precedences.distanceOf(arc) - shortest[arc.from >> 1]);
  const dates = resources
    .flatMap(({ bookings }) => bookings.flatMap(({ from, to }) => [from, to]))
    .concat(modes.map(({ earliest }) => earliest))
    .map((time) => Math.max(0, time - origin));
  const deliveries = modes.map((mode) => Math.max(0, mode.endTail, mode.startTail - mode.shortest));
  const lengths = [...shortest, ...lags];
  if (lags.some((lag) => lag < 0) || !dates.every(Number.isFinite)) return undefined;
  const unit = [...lengths, ...dates].reduce(gcd, 0) || 1;
  const latest = [...dates, ...deliveries].reduce((a, b) => Math.max(a, b));
  const horizon = Math.ceil(lengths.reduce((a, b) => a + b, latest) / unit) + 1;
  const { guards, words, shifts } = layOut(project);
  const isTooFine = horizon > LONGEST_HORIZON || traits.length > LONGEST_MEAN * unit;
  if (isTooFine || size * horizon * guards.length > MOST_TRIES) return undefined;

  const amountOf = (resource: number, amount: number): number =>
    resources[resource].sharing === Sharing.Pool ? amount : 1;
  const demands = new Int32Array(size * guards.length);
  for (const [i, { uses }] of modes.entries())
    for (const { resource: r, amount } of uses)
      demands[i * guards.length + words[r]] |= amountOf(r, amount) << shifts[r];
  const inUnits = (time: number): number => Math.ceil(time / unit);
  const freeOf = (isBooked: boolean): Int32Array => {
    const free = new Int32Array(guards.length * horizon);
    for (const [r, { capacity, bookings }] of resources.entries()) {
      const changes = new Float64Array(horizon);
      for (const { from, to, amount } of isBooked ? bookings : []) {
        changes[Math.max(0, inUnits(from - origin))] -= amountOf(r, amount);
        changes[Math.max(0, inUnits(to - origin))] += amountOf(r, amount);
      }
      const most = amountOf(r, capacity);
      for (let time = 0, left = most; time < horizon; time++) {
        left += changes[time];
        free[words[r] * horizon + time] |= guards[words[r]] | (Math.max(0, Math.min(most, left)) << shifts[r]);
      }
    }
    return free;
  };
  const [from, to] = [firm.map((arc) => arc.from >> 1), firm.map((arc) => arc.to >> 1)];
  const gaps = lags.map(inUnits);
  return {
    origin,
    unit,
    horizon,
    durations: Int32Array.from(shortest, inUnits),
    guards,
    demands,
    forwards: {
      predecessors: arcsBy(size, to, from, gaps),
      releases: Int32Array.from(modes, ({ earliest }) => inUnits(earliest - origin)),
      free: freeOf(true),
    },
    backwards: {
      predecessors: arcsBy(size, from, to, gaps),
      releases: Int32Array.from(deliveries, inUnits),
      free: freeOf(false),
    },
  };
}

/** Gives each resource its word, and its lowest bit there. */
function layOut({ resources }: Project): { guards: Int32Array; words: number[]; shifts: number[] } {
  const [guards, words, shifts]: number[][] = [[0], [], []];
  let used = 0;
  for (const { sharing, capacity } of resources) {
    const bits = 1 + WORD_BITS - Math.clz32(sharing === Sharing.Pool ? capacity : 1);
    if (used + bits > WORD_BITS) {
      guards.push(0);
      used = 0;
    }
    words.push(guards.length - 1);
    shifts.push(used);
    used += bits;
    guards[guards.length - 1] |= 1 << (used - 1);
  }
  return { guards: Int32Array.from(guards), words, shifts };
}
