import { and, type Constraint, CUMULATIVE, condition, type Operand, type Steps, sum } from '@tautline/model';
import { MAX_NUMBER } from '../problem/fields';
import type { CapacityStep } from '../problem/periods';
import type { ConsumableData, Delivery, RenewableData } from '../problem/types';
import { type Claim, claimsByResource } from './claims';
import { postMachine } from './machines';
import type { Frame, TaskVariables } from './task-variables';

/** Posts the limit of every resource that is used. */
export function* postResources(frame: Frame, variables: readonly TaskVariables[]): Steps<void> {
  const { model, problem } = frame;
  for (const [i, claims] of (yield* claimsByResource(problem, variables)).entries()) {
    const resource = problem.resources[i];
    if (claims.length === 0) continue;
    if (resource.kind === 'renewable') yield* postRenewable(frame, resource, claims);
    else if (resource.kind === 'consumable') yield* postConsumable(frame, resource, claims);
    else yield* postMachine(model, resource, claims);
    yield;
  }
}

function* postRenewable({ model, calendars }: Frame, resource: RenewableData, claims: readonly Claim[]): Steps<void> {
  model.add(yield* underProfile(claims, yield* calendars.capacityOf(resource)), {
    name: `capacity of ${resource.name}`,
  });
}

/** A capacity that varies is its peak, with fixed tasks that take up what is missing. */
function* underProfile(claims: readonly Claim[], steps: readonly CapacityStep[]): Steps<Constraint> {
  let peak = 0;
  for (const { capacity } of steps) {
    peak = Math.max(peak, capacity);
    yield;
  }
  // Not through cumulative(), which would check all of them again in one step.
  const operands: Operand[] = [];
  for (const { start, duration, amount, present = 1 } of claims) {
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

/** Stock is lowest just before a delivery, and in the end. */
function* postConsumable({ model, horizon }: Frame, resource: ConsumableData, claims: readonly Claim[]): Steps<void> {
  const options = { name: `stock of ${resource.name}` };
  const amounts = claims.map((claim) => claim.amount);
  const demand = amounts.reduce((total, amount) => total + amount, 0);
  const deliveries = [...(resource.deliveries ?? [])].sort((a, b) => a.at - b.at);
  const isProfile = deliveries.length > 0 && Math.max(demand, 2 * horizon + 1) <= MAX_NUMBER;
  if (isProfile) {
    // What is taken is held past the horizon, so the load is all that has been taken so far.
    const holdings = claims.map((claim) => ({ ...claim, duration: horizon + 1 }));
    model.add(yield* underProfile(holdings, supplySteps(resource.stock, deliveries, horizon + 1, demand)), options);
  }
  let supplied = resource.stock;
  const limit = (counted: (claim: Claim) => Operand): void => {
    model.add(sum(claims.map(counted), amounts).le(supplied), options);
  };
  for (const { at, amount } of deliveries) {
    if (!isProfile) limit(({ start, present }) => (present ? and([present, start.lt(at)]) : start.lt(at)));
    supplied += amount;
    yield;
  }
  limit(({ present }) => present ?? 1);
}

/** All that has been supplied by each time from 0 to `until`, as far as it could be needed. */
export function supplySteps(
  stock: number,
  inOrder: readonly Delivery[],
  until: number,
  demand: number,
): CapacityStep[] {
  const steps: CapacityStep[] = [];
  let supplied = stock;
  for (const { at, amount } of [...inOrder, { at: until, amount: 0 }]) {
    const [from, to] = [steps.at(-1)?.to ?? 0, Math.min(at, until)];
    if (from < to) steps.push({ from, to, capacity: Math.min(supplied, demand) });
    supplied += amount;
  }
  return steps;
}
