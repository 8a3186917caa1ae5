import { type Engine, type Literal, type Range, TRUE } from '@tautline/core';
import type { View } from '@tautline/flat';
import type { Claim, Resource } from './workload';

export interface Use {
  readonly resource: number;
  /** Its place among the resource's claims. */
  readonly claim: number;
  readonly demand: number;
}

/** One way to carry out an activity. */
export interface Mode {
  readonly literal: Literal;
  readonly duration: number;
  readonly uses: readonly Use[];
}

/** The claims that share a start, taken to be one piece of work; or a time that only links to others. */
export interface Activity {
  readonly start: View;
  readonly claims: readonly Claim[];
  readonly modes: readonly Mode[];
  readonly shortest: number;
  readonly earliest: number;
  readonly latest: number;
  /** The runs of times at which it may start, if they are not all from the earliest to the latest. */
  readonly openings: readonly Range[] | null;
}

interface Share {
  readonly claim: Claim;
  readonly use: Use;
}

/** The activities behind the claims on some resources. */
export function activitiesOf(engine: Engine, resources: readonly Resource[]): Activity[] {
  const groups = new Map<number | string, Share[]>();
  resources.forEach(({ claims, isMachine }, resource) => {
    claims.forEach((claim, index) => {
      if (engine.isFalse(claim.present)) return;
      const { x, offset } = claim.start;
      // Claims that start at a number have nothing to do with each other.
      const key = x >> 1 === 0 ? `${resource}/${index}` : offset === 0 ? x : `${x} ${offset}`;
      const group = groups.get(key) ?? [];
      const demand = isMachine ? 1 : Math.max(0, engine.min(claim.demand.x) + claim.demand.offset);
      group.push({ claim, use: { resource, claim: index, demand } });
      groups.set(key, group);
    });
  });
  return [...groups.values()].map((shares) => activityAt(engine, shares[0].claim.start, shares));
}

/** Claims with different conditions are taken for alternatives, and a claim with none belongs to each of those. */
export function activityAt(engine: Engine, start: View, shares: readonly Share[] = []): Activity {
  const conditions = new Set(shares.map(({ claim }) => claim.present).filter((literal) => !engine.isTrue(literal)));
  const modes = (conditions.size === 0 ? [TRUE] : [...conditions]).map((literal): Mode => {
    const own = shares.filter(({ claim }) => claim.present === literal || engine.isTrue(claim.present));
    const duration = own.reduce(
      (longest, { claim: { duration: view } }) => Math.max(longest, engine.min(view.x) + view.offset),
      0,
    );
    return { literal, duration, uses: own.map(({ use }) => use) };
  });
  const { x, offset } = start;
  const hasHoles = engine.size(x) <= engine.max(x) - engine.min(x);
  const runs = hasHoles ? engine.domain(x).ranges() : null;
  return {
    start,
    claims: shares.map(({ claim }) => claim),
    modes,
    shortest: modes.reduce((least, { duration }) => Math.min(least, duration), Infinity),
    earliest: engine.min(x) + offset,
    latest: engine.max(x) + offset,
    openings: runs?.map(([low, high]): Range => [low + offset, high + offset]) ?? null,
  };
}

export function isPinned({ earliest, latest }: Activity): boolean {
  return earliest === latest;
}
