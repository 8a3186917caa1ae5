// Local search on activity lists for a sum of costs, such as tardiness or flow time. A move shifts one activity, and
// those that its precedences drag along. It is kept if it is no worse than the plan of now or of some moves ago.
// Source: Burke and Bykov, "The late acceptance hill-climbing heuristic", 2017.
import type { Steps } from '@tautline/core';
import { Improver } from './improver';
import { Plan } from './project';

const FIRST_MEMORY = 16;
const LONGEST_MEMORY = 1 << 16;
/** A run ends after this many moves with no gain, for each activity and each move remembered. */
const PATIENCE = 10;

export class LateAcceptance extends Improver {
  private bestCost = Infinity;
  private current = new Plan(this.project.size);
  private candidate = new Plan(this.project.size);
  private cost = Infinity;
  private history = new Float64Array(FIRST_MEMORY);
  private moves = 0;
  private lastGain = 0;
  private readonly priorities = new Float64Array(this.project.size);
  private readonly movable = this.project.activities.flatMap(({ claims }, i) => (claims.length > 0 ? [i] : []));

  override costOf(plan: Plan): number {
    if (plan.makespan === Infinity) return Infinity;
    let total = 0;
    for (const { activity, atEnd, weight } of this.project.costs) {
      const time = plan.starts[activity] + (atEnd ? this.project.durationIn(plan, activity) : 0);
      total += weight * (time - this.project.origin);
    }
    return total;
  }

  adopt(plan: Plan): void {
    this.current.copyFrom(plan);
    this.cost = this.costOf(plan);
    this.history.fill(this.cost);
    this.noteGain();
  }

  *advance(until: number, goal: number): Steps<void> {
    while (this.engine.ticks < until && this.bestCost > goal) {
      yield* this.scheduler.schedule(this.shifted(), this.candidate);
      this.judge(this.costOf(this.candidate));
      if (this.moves - this.lastGain < PATIENCE * (this.movable.length + this.history.length)) continue;
      // A longer memory takes longer to settle, and settles lower.
      this.history = new Float64Array(Math.min(LONGEST_MEMORY, 4 * this.history.length));
      yield* this.scheduler.sample(this.candidate, this.random, this.best.makespan);
      this.adopt(this.candidate);
    }
  }

  private judge(cost: number): void {
    const slot = this.moves++ % this.history.length;
    if (cost <= this.cost || cost < this.history[slot]) {
      const isGain = cost < this.cost;
      [this.current, this.candidate] = [this.candidate, this.current];
      this.cost = cost;
      if (isGain) this.noteGain();
    }
    this.history[slot] = Math.min(this.history[slot], this.cost);
  }

  private noteGain(): void {
    this.lastGain = this.moves;
    if (this.cost >= this.bestCost) return;
    this.bestCost = this.cost;
    this.best.copyFrom(this.current);
  }

  /** The current starts as priorities, with one moved by any amount from a small part of the makespan to all of it. */
  private shifted(): Float64Array {
    const { priorities, random, current } = this;
    const { first, other } = this.project.predecessors;
    const moved = random.pick(this.movable);
    const distance = (current.makespan - this.project.origin) * this.movable.length ** -random.fraction();
    const target = current.starts[moved] + (random.below(2) === 0 ? distance : -distance);
    priorities.set(current.starts);
    priorities[moved] = target;
    // Sorting holds successors back, but predecessors must be pulled forward here.
    const pulled = [moved];
    for (const i of pulled) {
      for (let arc = first[i]; arc < first[i + 1]; arc++) {
        if (priorities[other[arc]] <= target) continue;
        priorities[other[arc]] = target;
        pulled.push(other[arc]);
      }
    }
    return priorities;
  }
}
