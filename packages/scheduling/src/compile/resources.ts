import type { Steps } from '@tautline/model';
import { earliestOf } from '../problem/periods';
import { claimsByResource } from './claims';
import { postMachine } from './machines';
import { postRenewable } from './renewables';
import { postConsumable } from './stocks';
import type { Frame, TaskVariables } from './task-variables';

/** Posts the limit of every resource that is used. */
export function* postResources(frame: Frame, variables: readonly TaskVariables[]): Steps<void> {
  const { resources, tasks } = frame.problem;
  const since = earliestOf(tasks);
  const products = yield* claimsByResource(frame, variables, 'produces');
  for (const [i, claims] of (yield* claimsByResource(frame, variables)).entries()) {
    const resource = resources[i];
    if (claims.length === 0) continue;
    if (resource.kind === 'renewable') yield* postRenewable(frame, resource, claims, since);
    else if (resource.kind === 'machine') yield* postMachine(frame, resource, claims, since);
    else yield* postConsumable(frame, resource, { takers: claims, fillers: products[i], since });
    yield;
  }
}
