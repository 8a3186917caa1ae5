// Shares the work among subsolvers by what each has lately gained. A subsolver earns credit at the rate of its weight
// and pays for its turns with it, as in deficit round robin (Shreedhar and Varghese, 1996).
import type { Clock, Steps } from '@tautline/core';
import type { SubsolverWork } from '../counters';
import type { Improvement, Incumbent } from './incumbent';
import type { Subsolver } from './subsolver';

/** About 5 ms. */
const SHORTEST_TURN = 500_000;
const TURNS_PER_DOUBLING = 32;
/** What was gained when the work stood at half of today's counts for 2^-FADING. */
const FADING = 3;
/** The weight that the best finder of solutions has on top of its share. */
const FOR_SOLUTIONS = 3;
/** The weight of a subsolver whose bound is on course to close the gap within the work done so far. */
const FOR_BOUNDS = 2;
/** However much the others gain, a subsolver is sure of half its share, up to this, as a part of all work. */
const MOST_SURE = 0.3;
/** It is sure of this part at first, and of half that once it has spent TRIAL_TICKS and its set-up. */
const ON_TRIAL = 0.04;
const TRIAL_TICKS = 2_000_000;
/** In a worker that one subsolver leads, the others' weights are cut to this part. */
const FOLLOWING = 0.1;

/** What a subsolver has spent and gained, with older figures faded. */
class Account {
  credit: number;
  weight = 0;
  /** All that it has spent, and the same faded. */
  spent = 0;
  ticks = 1;
  /** How far it has lowered the cost. */
  savings = 0;
  /** The shares of the gap that it has closed from below. */
  proof = 0;
  /** The work of all when it last found a solution. */
  foundAt = 0;

  constructor(readonly subsolver: Subsolver) {
    this.credit = 0 - subsolver.setupTicks;
  }
}

function sumOfWeights(accounts: readonly Account[]): number {
  return accounts.reduce((sum, { weight }) => sum + weight, 0);
}

export interface SchedulerOptions {
  /** The name of the subsolver that gets most of the work, whatever the others gain. */
  readonly leader?: string;
  /** Where to count what each subsolver does. */
  readonly workOf?: (name: string) => SubsolverWork;
}

export class Scheduler {
  private readonly accounts: Account[] = [];
  private total = 0;
  private isInTurn = false;

  /** On a tie the first subsolver goes first. By the time it runs, one of them must be complete. */
  constructor(
    subsolvers: readonly Subsolver[],
    private readonly incumbent: Incumbent,
    private readonly clock: Clock,
    private readonly options: SchedulerOptions,
  ) {
    this.add(subsolvers);
    incumbent.listen((improvement) => this.reward(improvement));
  }

  add(subsolvers: readonly Subsolver[]): void {
    for (const each of subsolvers) this.accounts.push(new Account(each));
  }

  /** Ends once the incumbent is closed, which may leave a subsolver in the middle of a turn. */
  *run(): Steps {
    while (!this.incumbent.isClosed) {
      const active = this.accounts.filter(({ subsolver }) => subsolver.share > 0);
      const weights = this.weigh(active);
      const account = active.reduce((best, each) => (each.credit > best.credit ? each : best));
      const { subsolver } = account;
      const length = (this.total / TURNS_PER_DOUBLING) * Math.max(0.25, Math.min(1, (2 * account.weight) / weights));
      const spent = yield* this.turn(subsolver, Math.max(SHORTEST_TURN, length));
      // A turn that does nothing must still cost something, or it would be taken again and again.
      this.charge(account, Math.max(spent, SHORTEST_TURN / 10), active);
    }
  }

  /** Gives a subsolver a turn that it is not charged for, and returns the ticks that it took. */
  *turn(subsolver: Subsolver, ticks: number): Steps<number> {
    const { incumbent, clock } = this;
    const work = this.options.workOf?.(subsolver.name);
    const steps = subsolver.step(ticks);
    incumbent.source = subsolver.name;
    for (let spent = 0; ; ) {
      const began = clock.ticks;
      const isDone = this.resume(steps);
      spent += clock.ticks - began;
      if (work !== undefined) work.ticks += clock.ticks - began;
      if (isDone || incumbent.isClosed) return spent;
      yield;
    }
  }

  private resume(steps: Steps): boolean | undefined {
    const { clock } = this;
    const { turnEnd } = clock;
    this.isInTurn = true;
    try {
      return steps.next().done;
    } finally {
      this.isInTurn = false;
      clock.turnEnd = turnEnd;
    }
  }

  /** Sets each weight, and returns their sum. */
  private weigh(active: readonly Account[]): number {
    const { total } = this;
    const { leader } = this.options;
    const freshness = ({ foundAt }: Account): number => (foundAt === 0 ? 0 : Math.min(1, (2 * foundAt) / total) ** 3);
    const bestRate = Math.max(...active.map((each) => (freshness(each) * each.savings) / each.ticks));
    const isLed = active.some(({ subsolver }) => subsolver.name === leader);
    for (const account of active) {
      const { subsolver, savings, proof, ticks } = account;
      const standing = bestRate > 0 ? Math.min(1, Math.sqrt(savings / ticks / bestRate)) : 1;
      const promise = Math.min(1, (proof / ticks) * total) ** 2;
      account.weight = subsolver.share + FOR_SOLUTIONS * freshness(account) * standing + FOR_BOUNDS * promise;
    }
    const earned = sumOfWeights(active);
    for (const account of active) {
      const { share, name, setupTicks } = account.subsolver;
      const trial = TRIAL_TICKS + setupTicks;
      const least = Math.max(Math.min(share, MOST_SURE) / 2, (ON_TRIAL * trial) / (trial + account.spent));
      account.weight = Math.max(account.weight, least * earned);
      if (isLed) account.weight = name === leader ? 1 + account.weight : FOLLOWING * account.weight;
    }
    return sumOfWeights(active);
  }

  /** What a turn has gained counts already in how its cost is shared out. */
  private charge(payer: Account, spent: number, active: readonly Account[]): void {
    const kept = this.total === 0 ? 1 : (this.total / (this.total + spent)) ** FADING;
    this.total += spent;
    payer.spent += spent;
    payer.ticks += spent;
    payer.credit -= spent;
    if (payer.foundAt === Infinity) payer.foundAt = this.total;
    const weights = this.weigh(active);
    for (const account of active) {
      account.credit += (spent * account.weight) / weights;
      account.ticks *= kept;
      account.savings *= kept;
      account.proof *= kept;
    }
  }

  private reward({ kind, source, before }: Improvement): void {
    const { cost, bound, isClosed } = this.incumbent;
    // Or the turn would go on to the next pause, which the time of day decides.
    if (isClosed && this.isInTurn) this.clock.turnEnd = -Infinity;
    const account = this.accounts.find(({ subsolver }) => subsolver.name === source);
    if (account === undefined) return;
    const work = this.options.workOf?.(source);
    if (kind === 'solution') {
      if (work !== undefined) work.solutions++;
      account.foundAt = Infinity;
      if (before < Infinity) account.savings += before - cost;
    } else {
      if (work !== undefined) work.bounds++;
      if (cost - before < Infinity) account.proof += (bound - before) / (cost - before);
    }
  }
}
