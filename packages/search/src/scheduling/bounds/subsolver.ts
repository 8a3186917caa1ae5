// Lower bounds for models with resources, from the flat model alone and in exact integers.
import { FALSE, ONE, type Steps, type Var } from '@tautline/core';
import { Implications, isResource, objectiveTerms, type Sum, type Terms, ticksOf } from '@tautline/flat';
import type { Portfolio } from '../../portfolio/portfolio';
import { runFor, type Subsolver } from '../../portfolio/subsolver';
import { isPlainShop } from '../../relaxation/outlook';
import { Blocks } from './blocks';
import { Choices } from './choices';
import { type ClaimList, claimsOf } from './claims';
import { Network } from './network';
import { overloadsOf } from './overload';
import { Pricing } from './pricing';
import { type Refuter, raiseBy } from './refuter';
import { sequencingsOf } from './sequencing';
import { Windows } from './windows';
import { Workload } from './workload';

/** Its share once there is a solution, and before. */
const SHARE = 0.15;
const WAITING_SHARE = 0.03;
/** Most makespans are bounded within so many ticks, for which it has as much as the complete search. */
const EAGER_TICKS = 6_000_000;
/** A quick proof should not wait for it, least of all where edge finding knows the loads already. */
const SETUP_TICKS = 300_000;
const PLAIN_SHOP_TICKS = 3_000_000;
/** So many terms are tested as a makespan. */
const MOST_MAKESPANS = 3;
/** How often one test may look for a new argument. */
const MOST_ARGUMENTS = 12;

type Setting = Pick<Portfolio, 'flat' | 'definitions' | 'incumbent' | 'clock'>;

export class BoundsSubsolver implements Subsolver {
  readonly name = 'scheduling bounds';
  readonly setupTicks: number;
  private steps: Steps | undefined = this.bounding();
  /** What is left to do once there is a solution. */
  private pricing: (() => Steps) | undefined;
  private given = 0;
  private terms!: Sum;
  private windows!: Windows;

  constructor(private readonly setting: Setting) {
    this.setupTicks = isPlainShop(setting.flat) ? PLAIN_SHOP_TICKS : SETUP_TICKS;
  }

  get share(): number {
    if (this.setting.incumbent.best === undefined) return this.steps === undefined ? 0 : WAITING_SHARE;
    if (this.steps === undefined && this.pricing === undefined) return 0;
    return this.given < EAGER_TICKS ? 1 : SHARE;
  }

  *step(ticks: number): Steps {
    this.given += ticks;
    if (this.steps === undefined) [this.steps, this.pricing] = [this.pricing?.(), undefined];
    if (this.steps !== undefined && (yield* runFor(this.setting.clock, this.steps, ticks))) this.steps = undefined;
  }

  /** Where it finds that there is no solution it just stops, and leaves saying so to the complete search. */
  private *bounding(): Steps {
    const { incumbent, clock } = this.setting;
    const [network, workload] = yield* this.read();
    const { windows, terms } = this;
    if (!(yield* windows.settle(ONE, 1))) return;
    incumbent.raiseBound(this.leastCost());
    yield;
    const makespans = this.makespans(network);
    if (makespans.length > 0) {
      const blocks = new Blocks(network);
      yield* blocks.read(workload.tasks, clock);
      const refuters = [...overloadsOf(workload, windows, clock), ...sequencingsOf(workload, blocks, windows, clock)];
      for (const x of makespans) if (!(yield* this.raise(x, refuters))) return;
    }
    if (terms.vars.length < 2) return;
    const least = this.leastCost();
    this.pricing = () =>
      new Pricing(workload, windows, clock).run(
        terms,
        incumbent.best as Float64Array,
        () => incumbent.cost - least,
        (amount) => incumbent.raiseBound(least + amount),
      );
  }

  /** False if no solution is left. */
  private *raise(x: Var, refuters: readonly Refuter[]): Steps<boolean> {
    const { windows } = this;
    windows.undo();
    for (const refuter of refuters) {
      for (let round = 0; round < MOST_ARGUMENTS; round++) {
        const before = windows.min(x);
        if (!(yield* raiseBy(refuter, windows, x))) return false;
        if (windows.min(x) === before) break;
        if (this.setting.incumbent.raiseBound(this.leastCost())) yield;
      }
    }
    return true;
  }

  private *read(): Steps<[Network, Workload]> {
    const { flat, definitions, clock } = this.setting;
    const choices = new Choices(flat);
    const implications = new Implications(flat);
    const lists: ClaimList[] = [];
    for (const row of flat.rows) {
      choices.read(row);
      implications.read(row);
      if (isResource(row)) lists.push(claimsOf(flat, row));
      if (clock.spend(2 * ticksOf(row))) yield;
    }
    const claims = lists.flatMap((list) => list.claims);
    const starts = new Set<number>();
    for (const { present, start } of claims) {
      if (present > FALSE) choices.claim(present);
      starts.add(start.x >> 1);
      if (clock.spend(20)) yield;
    }
    const isAlone = (x: Var): boolean => flat.objective?.vars.length === 1 && flat.objective.vars[0] === x;
    // An end says more than its start and its duration do apart.
    const isEnd = ({ vars, weights }: Terms): boolean =>
      vars.length === 3 && weights.every((weight) => weight === 1) && vars.some((x) => starts.has(x >> 1));
    const opens = (x: Var, row: Terms, least: number): boolean => !isEnd(row) && (isAlone(x) || least >= flat.min(x));
    this.terms = yield* objectiveTerms(flat, definitions, clock, opens);
    const network = new Network(flat, choices, new Set(this.terms.vars.map((x) => x >> 1)));
    yield* network.read(claims, clock);
    const workload = new Workload(flat, choices, implications, network);
    yield* workload.read(lists, clock);
    this.windows = new Windows(flat, network, clock);
    return [network, workload];
  }

  /** All of a few terms, or of many, the one that most times must come before. */
  private makespans(network: Network): Var[] {
    const { vars } = this.terms;
    if (vars.length <= MOST_MAKESPANS) return vars;
    const degreeOf = (x: Var): number => network.from(x ^ 1).length;
    const last = vars.reduce((a, b) => (degreeOf(b) > degreeOf(a) ? b : a));
    return degreeOf(last) > MOST_MAKESPANS ? [last] : [];
  }

  private leastCost(): number {
    const { windows, terms } = this;
    windows.undo();
    return terms.vars.reduce((total, x, i) => total + terms.weights[i] * windows.min(x), terms.constant);
  }
}

/** One worker is enough for it, and a brief search has no use for a bound. */
export function boundsSubsolver(portfolio: Portfolio): Subsolver | undefined {
  const { flat, options } = portfolio;
  const isWanted = flat.objective !== undefined && !options.isBrief && options.leader === undefined;
  return isWanted ? new BoundsSubsolver(portfolio) : undefined;
}
