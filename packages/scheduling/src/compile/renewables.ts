import { type Constraint, CUMULATIVE, condition, type Operand, type Steps } from '@tautline/model';
import type { WorkingHours } from '../problem/calendars';
import { MAX_NUMBER } from '../problem/fields';
import type { CapacityStep } from '../problem/periods';
import type { RenewableData } from '../problem/types';
import type { Claim } from './claims';
import type { Frame } from './task-variables';

/** Each costs a constraint over the resource's tasks. */
const MOST_PATTERNS = 200;

/** An amount that is held for a while. */
export interface Load {
  readonly start: Operand;
  readonly duration: Operand;
  readonly amount: number;
  readonly present?: Operand;
}

/**
 * Tasks that free the resource in their breaks count only while their calendars are open. So each pattern of open
 * calendars gets a limit of its own, over the tasks that count then, which leaves room for all of them at other times.
 */
export function* postRenewable(
  { model, calendars }: Frame,
  resource: RenewableData,
  claims: readonly Claim[],
  since: number,
): Steps<void> {
  const options = { name: `capacity of ${resource.name}` };
  const steps = yield* calendars.capacityOf(resource, since);
  const hours = [...new Set(claims.flatMap((claim) => claim.heldIn ?? []))];
  if (hours.length === 0) return void model.add(yield* underProfile(claims, steps), options);
  for (const { open, spans } of yield* patternsOf(resource, hours, steps)) {
    const counted = claims.filter(({ heldIn }) => !heldIn || open.has(heldIn));
    const demand = counted.reduce((total, { amount }) => total + amount, 0);
    if (demand > MAX_NUMBER) throw new RangeError(`The amounts of "${resource.name}" must add up to at most 10^15.`);
    const profile: CapacityStep[] = [];
    for (const span of spans) {
      const from = profile.at(-1)?.to ?? since;
      if (from < span.from) profile.push({ from, to: span.from, capacity: demand });
      profile.push({ ...span, capacity: Math.min(demand, span.capacity) });
      yield;
    }
    if (counted.length > 0) model.add(yield* underProfile(counted, profile, demand), options);
  }
}

interface Pattern {
  readonly open: ReadonlySet<WorkingHours>;
  readonly spans: CapacityStep[];
}

/** Cuts the steps of a capacity wherever a calendar opens or closes, and sorts the pieces by which are open. */
function* patternsOf(
  { name }: RenewableData,
  hours: readonly WorkingHours[],
  steps: readonly CapacityStep[],
): Steps<Pattern[]> {
  const patterns = new Map<string, Pattern>();
  const next = hours.map(() => 0);
  for (const { from: begin, to: end, capacity } of steps) {
    for (let from = begin, to = end; from < end; from = to, to = end) {
      const isOpen = hours.map(({ windows }, k) => {
        while (next[k] < windows.length && windows[next[k]][1] <= from) next[k]++;
        const [opens, closes] = windows[next[k]] ?? [Infinity, Infinity];
        to = Math.min(to, opens > from ? opens : closes);
        return opens <= from;
      });
      const key = isOpen.map(Number).join('');
      const pattern = patterns.get(key) ?? { open: new Set(hours.filter((_, k) => isOpen[k])), spans: [] };
      pattern.spans.push({ from, to, capacity });
      if (patterns.set(key, pattern).size > MOST_PATTERNS) {
        throw new RangeError(`The tasks that free "${name}" in breaks pause in over ${MOST_PATTERNS} combinations.`);
      }
      yield;
    }
  }
  return [...patterns.values()];
}

/** A capacity that varies is its peak, with fixed tasks that take up what is missing. */
export function* underProfile(loads: readonly Load[], steps: readonly CapacityStep[], least = 0): Steps<Constraint> {
  let peak = least;
  for (const { capacity } of steps) {
    peak = Math.max(peak, capacity);
    yield;
  }
  // Not through cumulative(), which would check all of them again in one step.
  const operands: Operand[] = [];
  for (const { start, duration, amount, present = 1 } of loads) {
    operands.push(start, duration, amount, present);
    yield;
  }
  for (const { from, to, capacity } of steps) {
    if (capacity < peak) operands.push(from, to - from, peak - capacity, 1);
    yield;
  }
  operands.push(peak);
  return condition(CUMULATIVE, operands, null);
}
