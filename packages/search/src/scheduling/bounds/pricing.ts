// A bound on a sum of costs, such as tardiness, by Lagrangian relaxation of the capacities. Each resource has a price
// for each period, each job buys what it needs on its own, and what all capacity is worth is taken off the total. Any
// prices give a bound. Floats look for good ones, and each is rounded to an integer first.
// Source: Fisher, "Optimal solution of scheduling problems using Lagrange multipliers", 1973.
import { append, type Clock, NONE, type Steps, type Var } from '@tautline/core';
import { EXACT, type Terms, valueIn } from '@tautline/flat';
import { Ascent } from './ascent';
import { Job, type Market, newRows } from './job';
import { Tariff } from './tariff';
import type { Windows } from './windows';
import type { Mode, Workload } from './workload';

/** The periods times the uses, which is about what a round costs. */
const GRID_SIZE = 60_000;
const FEWEST_PERIODS = 12;
const MOST_PERIODS = 100;
const MOST_PRICES = 200_000;
/** The part of the gap that rough ranges may lose in all. */
const ROUGHNESS = 0.02;

export class Pricing {
  private readonly jobs: Job[] = [];
  private market!: Market;
  private period = 1;

  constructor(
    private readonly workload: Workload,
    private readonly windows: Windows,
    private readonly clock: Clock,
  ) {}

  /**
   * Reports ever higher amounts that the terms must add to their least values, until that stalls. `solution` shows for
   * how long capacity is scarce, and `gap` gives what the best one adds.
   */
  *run(terms: Terms, solution: Float64Array, gap: () => number, report: (amount: number) => void): Steps {
    if (!(yield* this.open(solution))) return;
    yield* this.makeJobs(terms);
    const { tariffs } = this.market;
    const falling = new Ascent(tariffs);
    if (yield* this.climb(falling, gap, report)) yield* this.climb(new Ascent(tariffs, falling), gap, report);
  }

  /** False if the numbers have grown too large. */
  private *climb(ascent: Ascent, gap: () => number, report: (amount: number) => void): Steps<boolean> {
    for (;;) {
      const value = yield* this.evaluate(ascent.prices, gap());
      if (value === undefined) return false;
      report(Math.ceil(value));
      if (!ascent.advance(value, gap())) return true;
      const tolerance = (ROUGHNESS * gap()) / this.jobs.length;
      for (const job of this.jobs) if (job.isRough(tolerance)) yield* job.refine(this.period);
    }
  }

  /** Cuts the time that a solution takes into periods. False if there are too many resources. */
  private *open(solution: Float64Array): Steps<boolean> {
    const { workload, windows, clock } = this;
    windows.undo();
    let [from, to, count] = [Infinity, -Infinity, 0];
    for (const task of workload.tasks) {
      for (const { uses } of task) {
        for (const { starts, start, length } of uses) {
          from = Math.min(from, windows.earliest(starts));
          to = Math.max(to, valueIn(solution, start.x) + start.offset + length);
          count++;
        }
      }
      if (clock.spend(20 * task.length)) yield;
    }
    const periods = Math.max(FEWEST_PERIODS, Math.min(MOST_PERIODS, Math.floor(GRID_SIZE / count)));
    if (from >= to || periods * workload.resources.length > MOST_PRICES) return false;
    this.period = Math.ceil((to - from) / periods);
    const ends = Array.from({ length: Math.ceil((to - from) / this.period) }, (_, i) => from + (i + 1) * this.period);
    const tariffs = workload.resources.map((resource) => new Tariff(resource, ends));
    this.market = { windows, clock, tariffs, rows: newRows() };
    return true;
  }

  /** A term that is a mode's literal is that mode's cost. Each task goes to the term that leaves it least time. */
  private *makeJobs({ vars, weights }: Terms): Steps {
    const { workload, windows, clock, market } = this;
    const { tasks } = workload;
    const literals = new Set(tasks.flatMap((task) => (task.length > 1 ? task.map(({ literal }) => literal) : [])));
    const byEnd = new Map<Var, number[]>();
    for (const [index, task] of tasks.entries()) {
      for (const x of new Set(task.flatMap(({ uses }) => uses.flatMap(({ ends }) => ends.map(({ x }) => x ^ 1)))))
        append(byEnd, x, index);
      if (clock.spend(60 * task.length)) yield;
    }
    const costs = new Map<Var, number>();
    const owners = tasks.map(() => ({ term: NONE as number, deadline: Infinity }));
    for (const [term, x] of vars.entries()) {
      windows.undo();
      if (windows.min(x) === windows.max(x)) continue;
      if (literals.has(x)) {
        costs.set(x, weights[term]);
        continue;
      }
      yield* windows.assume(x, windows.min(x), 200 + (500 * tasks.length) / vars.length);
      for (const end of windows.changed) {
        for (const index of byEnd.get(end) ?? []) {
          const deadline = windows.max(end ^ 1);
          if (deadline < owners[index].deadline) owners[index] = { term, deadline };
        }
        if (clock.spend(5)) yield;
      }
    }
    windows.undo();
    const jobs = new Map<number, Job>();
    for (const [index, { term }] of owners.entries()) {
      const job = jobs.get(term) ?? new Job(market, vars[term] ?? NONE, weights[term] ?? 0);
      if (!jobs.has(term)) this.jobs.push(job);
      jobs.set(term, job);
      job.add(tasks[index], ({ literal }: Mode) => costs.get(literal) ?? 0);
      if (clock.spend(60 * tasks[index].length)) yield;
    }
    for (const job of this.jobs) yield* job.open();
  }

  /** The bound that some prices give, exactly, or nothing if the numbers are too large for that. */
  private *evaluate(prices: readonly Float64Array[], gap: number): Steps<number | undefined> {
    const { tariffs } = this.market;
    let size = 1 + gap;
    for (const [r, { edges, resource }] of tariffs.entries())
      for (const [p, price] of prices[r].entries()) size += price * resource.list.capacity * (edges[p + 1] - edges[p]);
    // A power of two, so that dividing by it is exact.
    const scale = 2 ** Math.floor(Math.log2(EXACT / (64 * size)));
    if (!(scale >= 1)) return undefined;
    let [paid, worth] = [0, 0];
    for (const [r, tariff] of tariffs.entries()) {
      for (const [p, price] of prices[r].entries()) tariff.prices[p] = Math.floor(Math.min(EXACT, scale * price));
      worth += tariff.restart();
      if (this.clock.spend(10 * prices[r].length)) yield;
    }
    for (const job of this.jobs) paid += yield* job.price(scale);
    // A sum of terms that are not negative is rounded only past this.
    return (Math.min(paid, EXACT) - worth) / scale;
  }
}
