// Large neighbourhood search for any objective. Some tasks are set free; the others keep their modes, and the order in
// which they hand each resource on to one another, but not their times. Each kind of neighbourhood adapts its size to
// what a dive can finish.
// Source: Godard, Laborie and Nuijten, "Randomized large neighborhood search for cumulative scheduling", 2005.
import { NONE, type Steps, type Var } from '@tautline/core';
import type { View } from '@tautline/flat';
import type { Portfolio } from '../portfolio/portfolio';
import { type Plan, type Resource, Sharing, type Use } from './project';
import type { Proposer } from './proposer';
import type { Reading } from './reading/reading';

const CONFLICTS = 100;
const FIRST_SIZE = 12;
/** In a large project, the free tasks are drawn from this many times their number, and earlier ones stay put. */
const SPREAD = 16;

enum Kind {
  TimeWindow = 0,
  Scattered = 1,
  Resources = 2,
  /** Tasks that arcs connect. */
  Jobs = 3,
}

/** A task's use of a resource in a plan. */
interface Holding {
  readonly task: number;
  readonly use: Use;
  readonly from: number;
  readonly to: number;
  /** The units that it has yet to hand on. */
  left: number;
}

/** One holding must end, and a gap pass, before another starts. */
interface Handover {
  readonly first: Holding;
  readonly second: Holding;
  readonly gap: number;
}

export class PartialOrders {
  /** By kind: how many tasks are set free. */
  private readonly sizes: number[];

  constructor(
    private readonly portfolio: Portfolio,
    private readonly reading: Reading,
    private readonly proposer: Proposer,
    /** The job of each task, if tasks form jobs. */
    private readonly jobs: Int32Array | undefined,
  ) {
    this.sizes = new Array(jobs === undefined ? Kind.Jobs : Kind.Jobs + 1).fill(FIRST_SIZE);
  }

  /** Searches one neighbourhood of the plan of a solution. */
  *explore(plan: Plan): Steps<void> {
    const { sizes } = this;
    const { main, clock } = this.portfolio;
    const { project } = this.reading;
    yield* main.returnToBase();
    const kind: Kind = main.random.below(sizes.length);
    const { free, frozen } = this.neighbourhood(plan, kind);
    const holdings = project.resources.map((): Holding[] => []);
    for (const [task, modes] of project.tasks.entries()) {
      for (const use of free.has(task) ? [] : modes[plan.modes[task]].uses) {
        const [from, to] = [plan.times[2 * task] + use.from, plan.times[2 * task + Number(use.followsEnd)] + use.to];
        holdings[use.resource].push({ task, use, from, to, left: 0 });
      }
      if (clock.spend(30)) yield;
    }
    const handovers: Handover[][] = [];
    for (const [r, resource] of project.resources.entries()) {
      if (resource.sharing !== Sharing.Breaks) handovers.push(handoversOf(resource, holdings[r]));
      if (clock.spend(30 * holdings[r].length)) yield;
    }
    const finisher = this.proposer.brancherFor(plan);
    if (clock.spend(0)) yield;
    const restrict = (): boolean => this.restrict(plan, free, frozen, handovers.flat());
    const result = yield* main.dive(restrict, { conflicts: CONFLICTS, finisher });
    if (result === 'exhausted') sizes[kind] = Math.min(project.size, sizes[kind] * 1.1);
    else if (result === 'spent') sizes[kind] = Math.max(2, sizes[kind] * 0.85);
  }

  /** The tasks to set free, and those that lie so far before them that they can stay as they are. */
  private neighbourhood(plan: Plan, kind: Kind): { free: Set<number>; frozen: number[] } {
    const { tasks } = this.reading.project;
    const all = plan.chronology().filter((i) => tasks[i].some(({ uses }) => uses.length > 0));
    const size = Math.ceil(this.sizes[kind]);
    const width = kind === Kind.TimeWindow ? size : SPREAD * size;
    const centre = this.portfolio.main.random.below(all.length);
    const first = Math.max(0, Math.min(all.length - width, centre - (width >> 1)));
    return {
      free: new Set(this.draw(all.slice(first, first + width), size, kind, plan)),
      frozen: all.slice(0, Math.max(0, first - SPREAD * size)),
    };
  }

  private draw(window: number[], size: number, kind: Kind, plan: Plan): number[] {
    if (kind === Kind.TimeWindow) return window;
    const { random } = this.portfolio.main;
    const { tasks } = this.reading.project;
    const ranks = new Map<number | undefined, number>();
    const rankOf = (i: number): number => {
      const group = kind === Kind.Jobs ? this.jobs?.[i] : tasks[i][plan.modes[i]].uses[0]?.resource;
      if (!ranks.has(group)) ranks.set(group, kind === Kind.Scattered ? 0 : random.below(window.length));
      return ranks.get(group) as number;
    };
    return window
      .map((i) => ({ i, key: rankOf(i) + random.fraction() }))
      .sort((a, b) => a.key - b.key)
      .slice(0, size)
      .map(({ i }) => i);
  }

  private restrict(plan: Plan, free: Set<number>, frozen: number[], handovers: Handover[]): boolean {
    const { proposer } = this;
    const { engine } = this.portfolio.main;
    const { tasks } = this.reading.times;
    for (const i of frozen) {
      const { x, offset } = proposer.viewOf(tasks[i].start) as View;
      if (engine.has(x, plan.times[2 * i] - offset)) engine.fix(x, plan.times[2 * i] - offset);
    }
    for (const handover of handovers) this.post(handover);
    return tasks.every((_, i) => free.has(i) || proposer.fixMode(engine, plan, i));
  }

  /** A difference from an end that the model has is cheaper than a sum, and shows cycles. */
  private post({ first, second, gap }: Handover): void {
    const { problem } = this.portfolio;
    const { tasks } = this.reading.times;
    const { start, span, end } = tasks[first.task];
    const terms: Var[] = !first.use.followsEnd ? [start] : end === undefined ? [start, span] : [end.x];
    const views = [...terms, tasks[second.task].start ^ 1].map((x) => this.proposer.viewOf(x) as View);
    const lag = first.use.to + (first.use.followsEnd ? (end?.offset ?? 0) : 0) + gap - second.use.from;
    const limit = views.reduce((rest, { offset }) => rest - offset, 0 - lag);
    const vars = views.map(({ x }) => x);
    const isSure = vars.reduce((most, x) => most + problem.engine.max(x), 0) <= limit;
    if (!isSure && new Set(vars.map((x) => x >> 1)).size === vars.length)
      problem.postAtMost({ vars, weights: vars.map(() => 1) }, limit);
  }
}

/** Each holding takes the units that it needs from those that have ended, the latest first. */
function handoversOf({ sharing, capacity, setups }: Resource, holdings: Holding[]): Handover[] {
  const isMachine = sharing === Sharing.Machine;
  const givers = [{ task: NONE, to: -Infinity, left: isMachine ? 1 : capacity } as Holding];
  const handovers: Handover[] = [];
  for (const second of holdings.sort((a, b) => a.from - b.from || a.to - b.to)) {
    if (second.to === second.from && !isMachine) continue;
    second.left = isMachine ? 1 : second.use.amount;
    for (let k = givers.length - 1, needed = second.left; k >= 0 && needed > 0; k--) {
      const first = givers[k];
      if (first.to > second.from) continue;
      const amount = Math.min(needed, first.left);
      needed -= amount;
      first.left -= amount;
      if (first.left === 0) givers.splice(k, 1);
      // A task that comes between two may shorten a set-up between direct successors.
      if (first.task !== NONE)
        handovers.push({ first, second, gap: setups?.reach ? setups.times[first.use.amount][second.use.amount] : 0 });
    }
    let place = givers.length;
    while (place > 0 && givers[place - 1].to > second.to) place--;
    givers.splice(place, 0, second);
  }
  return handovers;
}
