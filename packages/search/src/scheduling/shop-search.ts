// Runs of tabu search, each from a blend of two good plans, which keeps the orders that both agree on.
// Source: Peng, Lü and Cheng, "A tabu search/path relinking algorithm to solve the job shop scheduling problem", 2015.
import type { Steps } from '@tautline/core';
import { Improver } from './improver';
import { Plan } from './project';
import { ShopGraph } from './shop-graph';
import { TabuSearch } from './tabu';

const POPULATION = 8;
/** The moves without a better plan that end a run, at first. */
const PATIENCE = 3000;
/** Each run draws one. A high weight suits a shop whose machines are all busy, and harms others. */
const WEIGHTS_OF_WORK = [0.3, 0.3, 0.3, 3];

export class ShopSearch extends Improver {
  private members: Plan[] = [];
  private readonly graph = new ShopGraph(this.project);
  private readonly tabu = new TabuSearch(this.engine, this.random, this.graph);
  /** The best plan of the current run. */
  private readonly current = new Plan(this.project.size);
  private readonly list = new Int32Array(this.project.size);
  private movesLeft = 0;
  private patience = PATIENCE;
  private barrenRuns = 0;

  adopt(plan: Plan): void {
    this.startRun(plan);
  }

  *advance(until: number, goal: number): Steps<void> {
    const { engine } = this;
    while (engine.ticks < until && this.best.makespan > goal) {
      if (this.movesLeft-- === 0) {
        this.admit(this.current);
        if (this.members.length < POPULATION) yield* this.sample();
        else this.blend();
        this.startRun(this.current);
      } else if (this.tabu.move(this.current)) this.noteProgress();
      if (engine.isPastDeadline()) yield;
    }
  }

  private startRun(plan: Plan): void {
    this.graph.load(plan, this.scheduler.sortInto(this.list, plan.starts));
    this.graph.save(this.current);
    this.tabu.weightOfWork = this.random.pick(WEIGHTS_OF_WORK);
    this.noteProgress();
  }

  private noteProgress(): void {
    this.movesLeft = this.patience;
    if (this.current.makespan < this.best.makespan) this.best.copyFrom(this.current);
  }

  private *sample(): Steps<void> {
    const { current, scheduler } = this;
    yield* scheduler.sample(current, this.random, this.best.makespan);
    yield* scheduler.justify(current);
  }

  private blend(): void {
    const { current, members, random } = this;
    const first = random.below(members.length);
    const mother = members[first];
    const father = members[(first + 1 + random.below(members.length - 1)) % members.length];
    const share = 0.3 + 0.4 * random.fraction();
    for (let i = 0; i < this.project.size; i++) {
      current.starts[i] = share * mother.starts[i] + (1 - share) * father.starts[i];
      current.modes[i] = (random.fraction() < share ? mother : father).modes[i];
    }
  }

  private admit(plan: Plan): void {
    const { members } = this;
    if (members.length < POPULATION) {
      members.push(new Plan(this.project.size).copyFrom(plan));
      return;
    }
    const worst = members.reduce((a, b) => (b.makespan > a.makespan ? b : a));
    this.barrenRuns = plan.makespan < worst.makespan ? 0 : this.barrenRuns + 1;
    if (plan.makespan <= worst.makespan) worst.copyFrom(plan);
    if (this.barrenRuns < 2 * POPULATION) return;
    // The members have grown alike. New ones get longer runs.
    this.members = [];
    this.barrenRuns = 0;
    this.patience *= 2;
  }
}
