import { and, cumulative, type Model, type Operand, sum } from '@tautline/model';
import { greatest } from '../problem/modes';
import { capacitySteps } from '../problem/periods';
import type { ConsumableData, RenewableData } from '../problem/types';
import { type Claim, claimsByResource } from './claims';
import { postMachine, type Tour } from './machines';
import type { Frame, TaskVariables } from './task-variables';

/** Posts the limit of every resource that is used, and returns the tours that set-ups need. */
export function postResources({ model, problem, horizon }: Frame, variables: readonly TaskVariables[]): Tour[] {
  return claimsByResource(problem, variables).flatMap((claims, i) => {
    const resource = problem.resources[i];
    if (claims.length === 0) return [];
    if (resource.kind === 'machine') return postMachine(model, resource, claims) ?? [];
    if (resource.kind === 'renewable') postRenewable(model, resource, claims, horizon);
    else postConsumable(model, resource, claims);
    return [];
  });
}

/** A capacity that varies is its peak, with fixed tasks that take up what is missing. */
function postRenewable(model: Model, resource: RenewableData, claims: readonly Claim[], horizon: number): void {
  const steps = capacitySteps(resource, horizon);
  const peak = greatest(steps.map((step) => step.capacity));
  const tasks = claims.map(({ start, duration, amount, present }) => ({ start, duration, demand: amount, present }));
  const fillers = steps
    .filter((step) => step.capacity < peak)
    .map(({ from, to, capacity }) => ({ start: from, duration: to - from, demand: peak - capacity }));
  model.add(cumulative([...tasks, ...fillers], peak), { name: `capacity of ${resource.name}` });
}

/** Stock is lowest just before a delivery, and in the end. */
function postConsumable(model: Model, resource: ConsumableData, claims: readonly Claim[]): void {
  const amounts = claims.map((claim) => claim.amount);
  let supplied = resource.stock;
  const limit = (counted: (claim: Claim) => Operand): void => {
    model.add(sum(claims.map(counted), amounts).le(supplied), { name: `stock of ${resource.name}` });
  };
  for (const { at, amount } of [...(resource.deliveries ?? [])].sort((a, b) => a.at - b.at)) {
    limit(({ start, present }) => (present ? and([present, start.lt(at)]) : start.lt(at)));
    supplied += amount;
  }
  limit(({ present }) => present ?? 1);
}
