// The resources of a flat model, and the claims on them grouped by the variable at which they start.
import { ONE, type Steps, type Var } from '@tautline/core';
import { type Families, type FlatModel, type GlobalRow, isResource, type View } from '@tautline/flat';
import { Shifts, type Spans } from '../decoding/shifts';
import { type Project, type Setups, Sharing } from '../project';
import { isCall, type Source } from './source';

const UNIT: View = { x: ONE, offset: 0 };

/** One task's use of one resource. */
export interface Claim {
  readonly resource: number;
  readonly start: View;
  readonly duration: View;
  readonly demand: View;
  readonly present: View;
  /** Its family, if the resource is a machine. */
  readonly family: number;
  /** Whether it takes its place even with a duration of 0. */
  readonly isStrict: boolean;
}

interface MachineData {
  readonly strict?: boolean;
  readonly setup?: Setups['times'] | null;
  readonly families?: Families;
}

function* setupsOf({ clock }: Source, { setup, families }: MachineData): Steps<Setups | null> {
  if (families !== undefined) return { times: families.times, reach: 0, shifts: null };
  if (!setup) return null;
  let reach = 0;
  for (const row of setup) {
    for (const time of row) reach = Math.max(reach, time);
    if (clock.spend(row.length >> 1)) yield;
  }
  return { times: setup, reach, shifts: null };
}

function* claimsOf(source: Source, row: GlobalRow, project: Project): Steps<Claim[]> {
  const { flat, clock } = source;
  const data = (row.data ?? {}) as MachineData;
  const view = (at: number): View => ({ x: row.vars[at], offset: row.offsets[at] });
  const width = row.operator.name === 'cumulative' ? 4 : 3;
  const setups = yield* setupsOf(source, data);
  const claims: Claim[] = [];
  // The two least demands that are not 0.
  let [least, next] = [Infinity, Infinity];
  for (let at = 0; at + width <= row.vars.length; at += width) {
    const [duration, demand, present] = [view(at + 1), width === 4 ? view(at + 2) : UNIT, view(at + width - 1)];
    const isStrict = data.strict === true;
    if (clock.spend(20)) yield;
    if (most(flat, present) <= 0 || most(flat, demand) <= 0 || (most(flat, duration) <= 0 && !isStrict)) continue;
    const family = setups === null ? 0 : (data.families?.of[at / width] ?? at / width);
    claims.push({ resource: project.resources.length, start: view(at), duration, demand, present, family, isStrict });
    const amount = Math.max(1, flat.min(demand.x) + demand.offset);
    [least, next] = [Math.min(least, amount), Math.min(next, Math.max(least, amount))];
  }
  const capacity = width === 4 ? most(flat, view(row.vars.length - 1)) : 1;
  const sharing = least + next > capacity ? Sharing.Machine : Sharing.Pool;
  project.resources.push({ sharing, capacity, setups, bookings: [] });
  return claims;
}

/** A machine that is stated again with its starts in working time has set-ups that pass only then. */
function readWorkingSetups({ definitions }: Source, { vars, data }: GlobalRow, { resources }: Project): boolean {
  const times = (data as MachineData | null)?.families?.times;
  const setups = times && resources.find((resource) => resource.setups?.times === times)?.setups;
  if (!setups) return false;
  const reading = vars
    .map((x, k) => (k % 3 === 0 ? definitions.rowOf(x) : undefined))
    .find((row) => isCall(row, 'workingTime'));
  if (reading === undefined) return false;
  setups.shifts = new Shifts(reading.data as Spans);
  return true;
}

function most(flat: FlatModel, { x, offset }: View): number {
  return flat.max(x) + offset;
}

/** Adds the resources to a project, with the claims that are settled as their bookings, and returns the others. */
export function* readClaims(source: Source, project: Project): Steps<Claim[][]> {
  const { flat, clock } = source;
  const groups: Claim[][] = [];
  const byStart = new Map<Var, Claim[]>();
  for (const [place, row] of flat.rows.entries()) {
    if (clock.spend(1)) yield;
    if (!isResource(row)) continue;
    source.isKnown[place] = 1;
    if (readWorkingSetups(source, row, project)) continue;
    for (const claim of yield* claimsOf(source, row, project)) {
      const { start, duration, demand, present, family } = claim;
      const { sharing, bookings } = project.resources[claim.resource];
      if (clock.spend(10)) yield;
      if ([start, duration, demand, present].every(({ x }) => flat.isFixed(x))) {
        const from = most(flat, start);
        const amount = sharing === Sharing.Pool ? most(flat, demand) : family;
        bookings.push({ from, to: from + most(flat, duration), amount });
        continue;
      }
      // Claims that start at a number have nothing to do with each other.
      const group = (start.x >> 1 === 0 ? undefined : byStart.get(start.x)) ?? [];
      if (group.push(claim) === 1) groups.push(group);
      byStart.set(start.x, group);
    }
  }
  // Tasks are numbered as the model declares them.
  return groups.sort((a, b) => a[0].start.x - b[0].start.x);
}
