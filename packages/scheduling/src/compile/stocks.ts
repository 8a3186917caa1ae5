import { and, type Constraint, type Operand, type Steps, sum } from '@tautline/model';
import { MAX_NUMBER } from '../problem/fields';
import type { CapacityStep } from '../problem/periods';
import type { ConsumableData, Delivery } from '../problem/types';
import type { Claim } from './claims';
import { type Load, underProfile } from './renewables';
import type { Frame } from './task-variables';

/** The tasks that take from a stock and that fill it, from the earliest time at which any can start. */
export interface Flows {
  readonly takers: readonly Claim[];
  readonly fillers: readonly Claim[];
  readonly since: number;
}

function totalOf(claims: readonly Claim[]): number {
  return claims.reduce((total, { amount }) => total + amount, 0);
}

/** Stock is lowest just before it is filled, and in the end. */
export function* postConsumable({ model, horizon }: Frame, resource: ConsumableData, flows: Flows): Steps<void> {
  const { takers, fillers, since } = flows;
  const options = { name: `stock of ${resource.name}` };
  const deliveries = [...(resource.deliveries ?? [])].sort((a, b) => a.at - b.at);
  const fits = Math.max(totalOf(takers) + totalOf(fillers), 2 * horizon + 1 - since) <= MAX_NUMBER;
  if (fillers.length > 0 && !fits) {
    throw new RangeError(
      `"${resource.name}" is filled by tasks, so its amounts and twice the horizon must stay under 10^15.`,
    );
  }
  const isProfile = fits && fillers.length + deliveries.length > 0;
  if (isProfile) model.add(yield* asProfile(resource.stock, deliveries, flows, horizon + 1), options);
  let supplied = resource.stock;
  const amounts = [...takers.map(({ amount }) => amount), ...fillers.map(({ amount }) => -amount)];
  const limit = (counted: (claim: Claim) => Operand): void => {
    model.add(sum([...takers, ...fillers].map(counted), amounts).le(supplied), options);
  };
  for (const { at, amount } of deliveries) {
    if (!isProfile) limit(({ start, present }) => (present ? and([present, start.lt(at)]) : start.lt(at)));
    supplied += amount;
    yield;
  }
  limit(({ present }) => present ?? 1);
}

/**
 * What is taken is held past the horizon, so the load is all that has been taken so far. What tasks may produce is
 * there from the beginning, and is held until they end, or for good if they are absent.
 */
function asProfile(stock: number, inOrder: readonly Delivery[], flows: Flows, until: number): Steps<Constraint> {
  const { takers, fillers, since } = flows;
  const duration = until - since;
  const loads: Load[] = takers.map((claim) => ({ ...claim, duration }));
  for (const { end, amount, present } of fillers) {
    loads.push({ start: since, duration: since === 0 ? end : end.minus(since), amount, present });
    if (present) loads.push({ start: since, duration, amount, present: present.not() });
  }
  const produced = totalOf(fillers);
  const steps = supplySteps(stock, inOrder, { from: since, to: until, capacity: totalOf(takers) });
  for (const step of steps) step.capacity += produced;
  return underProfile(loads, steps);
}

/** All that has been supplied by each time in a span, up to the capacity that could be needed. */
export function supplySteps(stock: number, inOrder: readonly Delivery[], whole: CapacityStep): CapacityStep[] {
  const steps: CapacityStep[] = [];
  let supplied = stock;
  for (const { at, amount } of [...inOrder, { at: whole.to, amount: 0 }]) {
    const [from, to] = [steps.at(-1)?.to ?? whole.from, Math.min(at, whole.to)];
    if (from < to) steps.push({ from, to, capacity: Math.min(supplied, whole.capacity) });
    supplied += amount;
  }
  return steps;
}
