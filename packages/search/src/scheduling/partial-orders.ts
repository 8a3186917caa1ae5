// Large neighbourhood search for any objective. Some activities are set free; the others keep their modes, and the
// order in which they hand each resource on to one another, but not their times. Each kind of neighbourhood adapts its
// size to what a dive can finish.
// Source: Godard, Laborie and Nuijten, "Randomized large neighborhood search for cumulative scheduling", 2005.

import type { Steps } from '@tautline/core';
import { NONE, type Var } from '@tautline/core';
import { isTrueIn, valueIn } from '@tautline/flat';
import type { Diver } from '../cdcl/dive';
import { Earliest } from './earliest';
import type { Plan, Project } from './project';
import { type Claim, type Resource, viewIn, type Workload } from './workload';

const CONFLICTS = 100;
const FIRST_SIZE = 12;
/** In a large project, the free activities are drawn from this many times their number, and earlier ones stay put. */
const SPREAD = 16;

enum Kind {
  TimeWindow = 0,
  Scattered = 1,
  Resources = 2,
}

/** Units of a resource that a claim hands on when it ends. */
interface Holding {
  readonly claim: number;
  readonly end: number;
  amount: number;
}

/** One claim must end, and a gap pass, before another starts. */
interface Handover {
  readonly first: Claim;
  readonly second: Claim;
  readonly gap: number;
}

export class PartialOrders {
  /** By kind: how many activities are set free. */
  private readonly sizes = [FIRST_SIZE, FIRST_SIZE, FIRST_SIZE];

  constructor(
    private readonly context: Diver,
    private readonly workload: Workload,
    private readonly project: Project,
  ) {}

  /** Searches one neighbourhood of a solution, whose plan is given. */
  *explore(solution: Float64Array, plan: Plan): Steps<void> {
    const { context, project, sizes } = this;
    const { engine } = context;
    const kind: Kind = context.random.below(sizes.length);
    const { free, frozen } = this.neighbourhood(plan, kind);
    const handovers: Handover[][] = [];
    for (const resource of project.resources) {
      handovers.push(handoversOf(solution, resource, free));
      engine.ticks += 50 * resource.claims.length;
      if (engine.isPastDeadline()) yield;
    }
    const finisher = new Earliest(project, plan, context.objective);
    engine.ticks += 50 * project.size;
    if (engine.isPastDeadline()) yield;
    const restrict = (): boolean => this.restrict(solution, free, frozen, handovers.flat());
    const result = yield* context.dive(restrict, { conflicts: CONFLICTS, finisher });
    if (result === 'exhausted') sizes[kind] = Math.min(project.size, sizes[kind] * 1.1);
    else if (result === 'spent') sizes[kind] = Math.max(2, sizes[kind] * 0.85);
  }

  /** The claims to set free, and the starts that lie so far before them that they can stay as they are. */
  private neighbourhood(plan: Plan, kind: Kind): { free: Set<Claim>; frozen: Var[] } {
    const { activities } = this.project;
    const all = plan.chronology().filter((i) => activities[i].claims.length > 0 && this.project.counts(i));
    const size = Math.ceil(this.sizes[kind]);
    const width = kind === Kind.TimeWindow ? size : SPREAD * size;
    const centre = this.context.random.below(all.length);
    const first = Math.max(0, Math.min(all.length - width, centre - (width >> 1)));
    return {
      free: new Set(this.draw(all.slice(first, first + width), size, kind, plan).flatMap((i) => activities[i].claims)),
      frozen: all.slice(0, Math.max(0, first - SPREAD * size)).map((i) => activities[i].start.x),
    };
  }

  private draw(window: number[], size: number, kind: Kind, plan: Plan): number[] {
    if (kind === Kind.TimeWindow) return window;
    const { random } = this.context;
    const { activities, resources } = this.project;
    const ranks = resources.map(() => (kind === Kind.Resources ? random.below(resources.length) : 0));
    const rankOf = (i: number): number => ranks[activities[i].modes[plan.modes[i]].uses[0].resource];
    return window
      .map((i) => ({ i, key: rankOf(i) + random.fraction() }))
      .sort((a, b) => a.key - b.key)
      .slice(0, size)
      .map(({ i }) => i);
  }

  private restrict(solution: Float64Array, free: Set<Claim>, frozen: Var[], handovers: Handover[]): boolean {
    const { engine } = this.context;
    for (const x of frozen) if (engine.has(x, valueIn(solution, x))) engine.fix(x, valueIn(solution, x));
    for (const { first, second, gap } of handovers) this.workload.order(first, second, gap);
    const keepsPresence = (claim: Claim): boolean =>
      free.has(claim) || engine.setTrue(isTrueIn(solution, claim.present) ? claim.present : claim.present ^ 1);
    return this.project.resources.every(({ claims }) => claims.every(keepsPresence));
  }
}

/** Each claim that is not free takes the units that it needs from claims that have ended, the latest first. */
function handoversOf(solution: Float64Array, resource: Resource, free: ReadonlySet<Claim>): Handover[] {
  const { claims, capacity, isMachine, setup } = resource;
  const starts = claims.map(({ start }) => viewIn(solution, start));
  const ends = claims.map(({ duration }, i) => starts[i] + viewIn(solution, duration));
  const kept = [...claims.keys()].filter((i) => !free.has(claims[i]) && isTrueIn(solution, claims[i].present));
  const holdings: Holding[] = [{ claim: NONE, end: -Infinity, amount: isMachine ? 1 : viewIn(solution, capacity) }];
  const handovers: Handover[] = [];
  for (const i of kept.sort((a, b) => starts[a] - starts[b] || ends[a] - ends[b])) {
    const demand = isMachine ? 1 : viewIn(solution, claims[i].demand);
    if (demand === 0 || (ends[i] === starts[i] && !isMachine)) continue;
    for (let k = holdings.length - 1, needed = demand; k >= 0 && needed > 0; k--) {
      const giver = holdings[k];
      if (giver.end > starts[i]) continue;
      const amount = Math.min(needed, giver.amount);
      needed -= amount;
      giver.amount -= amount;
      if (giver.amount === 0) holdings.splice(k, 1);
      if (giver.claim === NONE) continue;
      handovers.push({ first: claims[giver.claim], second: claims[i], gap: setup?.[giver.claim][i] ?? 0 });
    }
    let place = holdings.length;
    while (place > 0 && holdings[place - 1].end > ends[i]) place--;
    holdings.splice(place, 0, { claim: i, end: ends[i], amount: demand });
  }
  return handovers;
}
