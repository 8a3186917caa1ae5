// What tasks produce. A model holds it on a pool from a fixed time until the task ends, and for good if that is absent.
import type { Steps } from '@tautline/core';
import type { View } from '@tautline/flat';
import { type Project, Sharing } from '../project';
import type { Choices } from './choices';
import type { Claim } from './claims';
import type { Source } from './source';
import type { Times } from './times';

/** The claims on pools that start at a number, if any of those lasts for a time that varies. */
export function heldProducts({ flat }: Source, { resources }: Project, groups: readonly Claim[][]): Claim[] {
  const held = groups.flatMap(([claim]) =>
    claim.start.x >> 1 === 0 && resources[claim.resource].sharing === Sharing.Pool ? claim : [],
  );
  const stocks = new Set(held.flatMap(({ resource, duration }) => (flat.isFixed(duration.x) ? [] : resource)));
  return held.filter(({ resource }) => stocks.has(resource));
}

/** Whether each of them lasts until a point of a task, or else stands for the absence of one that does. */
export function areProducts({ flat }: Source, times: Times, claims: readonly Claim[]): boolean {
  const presences = new Set(claims.map(({ present }) => present.x));
  return claims.every(({ duration, demand, present }) => {
    if (flat.isFixed(duration.x)) return presences.has(present.x ^ 1);
    const { factors, rest } = times.reduce({ vars: [duration.x], weights: [1] });
    return flat.isFixed(demand.x) && factors.length === 1 && factors[0] === 1 && rest.vars.length === 0;
  });
}

/** Books each product for good, and has the modes that make it give it back. */
export function* readProducts(
  { flat, clock }: Source,
  { times, choices }: { times: Times; choices: Choices },
  project: Project,
  claims: readonly Claim[],
): Steps {
  const fixedOf = ({ x, offset }: View): number => flat.max(x) + offset;
  for (const { resource, start, duration, demand, present } of claims) {
    if (flat.isFixed(duration.x)) continue;
    const { points, constant } = times.reduce({ vars: [duration.x], weights: [1] });
    const [pool, task, from, amount] = [project.resources[resource], points[0] >> 1, fixedOf(start), fixedOf(demand)];
    const until = from + fixedOf(duration) + 1;
    const fill = { resource, isAtEnd: (points[0] & 1) === 1, offset: from + constant + duration.offset, until, amount };
    const mask = flat.isFixed(present.x) ? undefined : choices.maskOf(task, [present.x]);
    pool.bookings.push({ from, to: until, amount });
    pool.produced = (pool.produced ?? 0) + amount;
    for (const [m, mode] of project.tasks[task].entries()) if (mask?.[m] !== false) mode.fills.push(fill);
    if (clock.spend(50)) yield;
  }
}
