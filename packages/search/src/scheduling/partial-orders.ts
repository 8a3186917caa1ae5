// Large neighbourhood search for any objective. Some activities are set free; the others keep their modes, and the
// order in which they hand each resource on to one another, but not their times. Each kind of neighbourhood adapts its
// size to what a dive can finish.
// Source: Godard, Laborie and Nuijten, "Randomized large neighborhood search for cumulative scheduling", 2005.
import type { SearchContext, Task } from '../heuristic';
import { Earliest } from './earliest';
import type { Plan, Project } from './project';
import { type Claim, holdsIn, type Resource, timeIn, valueIn, type Workload } from './workload';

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

export class PartialOrders {
  /** By kind: how many activities are set free. */
  private readonly sizes = [FIRST_SIZE, FIRST_SIZE, FIRST_SIZE];

  constructor(
    private readonly context: SearchContext,
    private readonly workload: Workload,
    private readonly project: Project,
  ) {}

  /** Searches one neighbourhood of a solution. */
  *explore(solution: Float64Array): Task<void> {
    const { context, project, sizes } = this;
    const plan = project.planOf(solution);
    const kind: Kind = context.random.below(sizes.length);
    const restrict = (): boolean => this.restrict(solution, plan, kind);
    const finisher = new Earliest(project, plan, context.objective);
    const result = yield* context.dive(restrict, { conflicts: CONFLICTS, finisher });
    if (result === 'exhausted') sizes[kind] = Math.min(project.size, sizes[kind] * 1.1);
    else if (result === 'spent') sizes[kind] = Math.max(2, sizes[kind] * 0.85);
    context.engine.ticks += 100 * project.size;
  }

  private restrict(solution: Float64Array, plan: Plan, kind: Kind): boolean {
    const { engine, random } = this.context;
    const { activities, resources } = this.project;
    const all = plan.chronology().filter((i) => activities[i].claims.length > 0 && this.project.counts(i));
    const size = Math.ceil(this.sizes[kind]);
    const width = kind === Kind.TimeWindow ? size : SPREAD * size;
    const first = Math.max(0, Math.min(all.length - width, random.between(-(width >> 1), all.length - (width >> 1))));
    const window = all.slice(first, first + width);
    const free = new Set(this.draw(window, size, kind, plan).flatMap((i) => activities[i].claims));
    for (const i of all.slice(0, Math.max(0, first - SPREAD * size))) {
      const { x } = activities[i].start;
      if (engine.has(x, valueIn(solution, x))) engine.fix(x, valueIn(solution, x));
    }
    return resources.every((resource) => this.keep(solution, resource, free));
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

  /** Holds the claims that are not free to the solution's choices and order. */
  private keep(solution: Float64Array, resource: Resource, free: ReadonlySet<Claim>): boolean {
    const { engine } = this.context;
    const kept: number[] = [];
    for (const [index, claim] of resource.claims.entries()) {
      if (free.has(claim)) continue;
      const isPresent = holdsIn(solution, claim.present);
      if (!engine.setTrue(isPresent ? claim.present : claim.present ^ 1)) return false;
      if (isPresent) kept.push(index);
    }
    this.chain(solution, resource, kept);
    return true;
  }

  /** Each claim takes the units that it needs from claims that have ended, the latest first, and follows those. */
  private chain(solution: Float64Array, { claims, capacity, isMachine, setup }: Resource, kept: number[]): void {
    const starts = claims.map(({ start }) => timeIn(solution, start));
    const ends = claims.map(({ end }) => timeIn(solution, end));
    const unused = { claim: -1, end: -Infinity, amount: isMachine ? 1 : valueIn(solution, capacity) };
    const holdings: Holding[] = [unused];
    for (const index of kept.sort((a, b) => starts[a] - starts[b] || ends[a] - ends[b])) {
      const demand = isMachine ? 1 : valueIn(solution, claims[index].demand);
      if (demand === 0 || (ends[index] === starts[index] && !isMachine)) continue;
      for (let k = holdings.length - 1, needed = demand; k >= 0 && needed > 0; k--) {
        const giver = holdings[k];
        if (giver.end > starts[index]) continue;
        const amount = Math.min(needed, giver.amount);
        needed -= amount;
        giver.amount -= amount;
        if (giver.amount === 0) holdings.splice(k, 1);
        if (giver === unused) continue;
        this.workload.order(claims[giver.claim].end, claims[index].start, setup?.[giver.claim][index] ?? 0);
      }
      let place = holdings.length;
      while (place > 0 && holdings[place - 1].end > ends[index]) place--;
      holdings.splice(place, 0, { claim: index, end: ends[index], amount: demand });
    }
  }
}
