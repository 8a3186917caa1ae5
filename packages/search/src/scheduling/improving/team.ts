// Shares the work among the local searches that suit a project. Each gets runs that grow longer, and more of them
// while it finds the best plans.
import type { Steps } from '@tautline/core';
import { metered } from '../../portfolio/subsolver';
import { formerModes } from '../decoding/repair';
import type { Rules } from '../decoding/rules';
import { FULL_REACH, type Workshop } from '../decoding/workshop';
import { Plan } from '../project';
import { Annealer } from './annealer';
import { Evolution } from './evolution';
import { isFlowLine } from './flow-line';
import { FlowSearch } from './flow-search';
import type { Improver } from './improver';
import { Rescheduler } from './rescheduler';
import { isLikeShop } from './shop';
import { ShopSearch } from './shop-search';

const SHORTEST_RUN = 2_000_000;
/** A run takes this part of what its search has spent so far. */
const GROWTH = 0.5;
const LEAST_WEIGHT = 0.02;
/** The weight that a search starts with beside one that is made for the project's kind, and that the latter keeps. */
const SIDE_WEIGHT = 0.25;
const KEPT_WEIGHT = 0.5;
/** A search that goes its own way is in the running while a gain of so many times its last would make it the best. */
const HOPE = 3;
/** One that is behind by this part of the cost, and not in the running, is all but dropped. */
const FAR = 0.15;

class Member {
  private made: Improver | undefined;
  spent = 0;
  /** Its turn comes when this is the least. */
  due: number;
  /** What it has lately gained for a tick. */
  rate = 0;

  constructor(
    private readonly make: () => Improver,
    public weight: number,
    readonly leastWeight = LEAST_WEIGHT,
  ) {
    this.due = SHORTEST_RUN * (1 / weight - 1);
  }

  get improver(): Improver {
    this.made ??= this.make();
    return this.made;
  }
}

export class Team {
  /** Whether the project is a plain shop or has a makespan on pools alone, where the complete search does well. */
  readonly isClassic: boolean;
  private readonly members: Member[] = [];
  private readonly before: Plan;

  constructor(
    private readonly workshop: Workshop,
    rules: Rules,
  ) {
    const { levels, traits, project, finest } = workshop;
    const add = (make: () => Improver, weight: number, least?: number): unknown =>
      this.members.push(new Member(make, weight, least));
    this.before = new Plan(project.size);
    const hasShop = isLikeShop(workshop);
    const hasPools = traits.pools > 0 && project.makespanWeight > 0 && project.orderedJobs.length === 0;
    const isPlain =
      hasShop && traits.isMakespan && !hasPools && project.resources.every(({ setups }) => setups === null);
    const hasFormer = formerModes(project).some((mode) => mode >= 0);
    const hasLine = isFlowLine(workshop);
    const weight = hasFormer || ((hasShop || hasPools || hasLine) && traits.isMakespan) ? SIDE_WEIGHT : 1;
    this.isClassic =
      isPlain || (hasPools && traits.isMakespan && !workshop.precedences.hasLoose && project.budgets.length === 0);
    if (hasFormer) add(() => new Rescheduler(workshop), 1, KEPT_WEIGHT);
    if (hasLine) add(() => new FlowSearch(workshop), 1, hasShop || !traits.isMakespan ? undefined : KEPT_WEIGHT);
    if (hasPools) add(() => new Evolution(workshop, rules), 1, weight < 1 ? KEPT_WEIGHT : undefined);
    if (hasShop) add(() => new ShopSearch(workshop, rules), hasPools ? weight : 1, isPlain ? KEPT_WEIGHT : undefined);
    for (const units of levels) {
      const annealer = (reach: number, refines: boolean) => () =>
        new Annealer(workshop, rules, units, { reach, refines });
      if (units === finest)
        add(annealer(FULL_REACH, units.count === project.size), levels.length > 1 ? weight / 2 : weight);
      else {
        add(annealer(FULL_REACH, false), weight);
        if (traits.machines > 0) add(annealer(0, false), weight / 2);
      }
    }
  }

  /** One run of the search whose turn it is. */
  *run(): Steps {
    const { workshop, before } = this;
    const member = this.members.reduce((first, each) => (each.due < first.due ? each : first));
    const length = Math.max(SHORTEST_RUN, GROWTH * member.spent);
    const { best } = member.improver;
    const own = best.violation === 0 ? best.cost : Infinity;
    before.copyFrom(workshop.best);
    // It is charged first, since the run may be given up.
    member.due += length / member.weight;
    const { ticks } = yield* metered(workshop.clock, member.improver.run(length));
    member.due -= length / member.weight;
    member.spent += ticks;
    this.review(member, own, ticks);
    member.due += ticks / member.weight;
  }

  /** `own` is the cost of its best plan before its run. */
  private review(member: Member, own: number, ticks: number): void {
    const { before, members } = this;
    const { best, adopts } = member.improver;
    if (before.violation > 0 || best.violation > 0) {
      member.weight = best.beats(before) ? 1 : Math.max(member.leastWeight, 0.7 * member.weight);
      return;
    }
    const gain = Math.max(0, (adopts || own === Infinity ? before.cost : own) - best.cost);
    const lag = best.cost - before.cost;
    const isRunning = gain > 0 && lag < HOPE * gain;
    for (const each of members) each.rate *= each === member ? 0.5 : 0.8;
    if (isRunning) member.rate += gain / ticks;
    const top = Math.max(...members.map(({ rate }) => rate));
    const isFar = lag > FAR * Math.abs(before.cost - this.workshop.project.constant);
    const weight = isRunning
      ? Math.max(SIDE_WEIGHT, Math.sqrt(member.rate / top))
      : member.weight * (isFar ? 0.1 : 0.7);
    member.weight = Math.max(member.leastWeight, weight);
  }
}
