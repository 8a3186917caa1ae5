// A genetic algorithm on activity lists. A child takes a stretch of time from one parent and the rest from the other,
// and is scheduled and justified. It replaces a member that is like it, or else the worst, which keeps the population varied.
// Source: Hartmann, "A competitive genetic algorithm for resource-constrained project scheduling", 1998.
import type { Steps } from '@tautline/core';
import { Improver } from './improver';
import { Plan } from './project';

const FIRST_POPULATION = 24;
/** The most starts that a population holds in all. */
const MOST_STARTS = 200_000;
const BARREN_GENERATIONS = 30;
const MOST_MUTATIONS = 3;
/** Two plans are alike if their starts differ, on average, by less than this part of the makespan. */
const LIKENESS = 0.01;

export class Evolution extends Improver {
  private members: Plan[] = [];
  private population = FIRST_POPULATION;
  private barrenChildren = 0;
  private record = Infinity;
  private readonly child = new Plan(this.project.size);
  private readonly priorities = new Float64Array(this.project.size);

  adopt(plan: Plan): void {
    this.admit(plan);
  }

  *advance(until: number, goal: number): Steps<void> {
    const { scheduler, child } = this;
    while (this.engine.ticks < until && this.best.makespan > goal) {
      if (this.members.length < this.population) yield* scheduler.sample(child, this.random, this.best.makespan);
      else yield* scheduler.schedule(this.cross(this.select(), this.select()), child);
      if (child.makespan < this.best.makespan) this.best.copyFrom(child);
      yield* scheduler.justify(child);
      this.admit(child);
      if (++this.barrenChildren > BARREN_GENERATIONS * this.population) this.startAfresh();
    }
  }

  private cross(mother: Plan, father: Plan): Float64Array {
    const { priorities, random } = this;
    const { size } = this.project;
    const span = this.span();
    const [one, two] = [random.pick(mother.starts), random.pick(mother.starts)];
    const from = Math.min(one, two);
    const to = Math.max(one, two);
    for (let i = 0; i < size; i++) {
      const start = mother.starts[i];
      if (start < from) priorities[i] = start - 2 * span;
      else priorities[i] = start > to ? start + 2 * span : father.starts[i];
    }
    for (let shifts = random.between(0, MOST_MUTATIONS); shifts > 0; shifts--) {
      priorities[random.below(size)] = random.pick(priorities);
    }
    return priorities;
  }

  private select(): Plan {
    const one = this.random.pick(this.members);
    const two = this.random.pick(this.members);
    return one.makespan <= two.makespan ? one : two;
  }

  private admit(plan: Plan): void {
    const { members } = this;
    if (plan.makespan < this.best.makespan) this.best.copyFrom(plan);
    if (plan.makespan < this.record) {
      this.record = plan.makespan;
      this.barrenChildren = 0;
    }
    if (members.length < this.population) {
      members.push(new Plan(this.project.size).copyFrom(plan));
      return;
    }
    let rival = members[0];
    for (const member of members) if (member.makespan > rival.makespan) rival = member;
    if (plan.makespan > rival.makespan) return;
    let nearest = LIKENESS * this.span() * this.project.size;
    for (const member of members) {
      const distance = this.distance(member, plan, nearest);
      if (distance >= nearest) continue;
      nearest = distance;
      rival = member;
    }
    if (plan.makespan <= rival.makespan) rival.copyFrom(plan);
  }

  /** How far the starts of two plans are apart in all, counted only until that reaches `limit`. */
  private distance({ starts }: Plan, other: Plan, limit: number): number {
    let total = 0;
    let i = 0;
    for (; i < starts.length && total < limit; i++) total += Math.abs(starts[i] - other.starts[i]);
    this.engine.ticks += i >> 3;
    return total;
  }

  /** A larger population takes longer to settle, and settles lower. */
  private startAfresh(): void {
    this.members = [];
    this.record = Infinity;
    this.barrenChildren = 0;
    if (2 * this.population * this.project.size <= MOST_STARTS) this.population *= 2;
  }

  private span(): number {
    return this.best.makespan - this.project.origin;
  }
}
