// Iterated greedy search on a flow line: a few jobs are taken out and put back where they are best, and then each in turn.
// Sources: Nawaz, Enscore and Ham, "A heuristic algorithm for the m-machine, n-job flow-shop sequencing problem", 1983;
// Ruiz and Stützle, "A simple and effective iterated greedy algorithm for the permutation flowshop scheduling problem", 2007.
import type { Steps } from '@tautline/core';
import type { Workshop } from '../decoding/workshop';
import { Plan } from '../project';
import { FlowLine } from './flow-line';
import { type Improver, Stopwatch } from './improver';

const MOST_REMOVED = 8;
/** The temperature, as a part of a task's mean length. */
const HEAT = 0.04;

export class FlowSearch implements Improver {
  readonly best = new Plan(this.workshop.project.size);
  readonly adopts = false;
  private readonly jobs = this.workshop.levels[0];
  private readonly line = new FlowLine(this.workshop);
  private readonly current = Int32Array.from({ length: this.jobs.count }, (_, job) => job);
  private readonly trial = this.current.slice();
  private makespan = Infinity;
  private record = Infinity;

  constructor(private readonly workshop: Workshop) {}

  *run(ticks: number): Steps {
    const watch = new Stopwatch(this.workshop.clock);
    const goesOn = (): boolean => watch.ticks < ticks;
    while (goesOn()) yield* watch.time(this.iterate(goesOn));
  }

  private *iterate(goesOn: () => boolean): Steps {
    const { workshop, line, current, trial } = this;
    const { random, clock, traits } = workshop;
    const { length } = trial;
    const removed = this.makespan === Infinity ? length : random.between(2, Math.min(MOST_REMOVED, length - 1));
    trial.set(current);
    if (removed === length) this.sortByWork();
    else for (let k = 0; k < removed; k++) this.takeOut(random.below(length - k), length - k);
    for (let placed = length - removed; placed < length; placed++) if (clock.spend(this.putIn(placed))) yield;
    let { makespan } = line;
    for (let idle = 0, job = random.below(length); idle < length && goesOn(); job = (job + 1) % length) {
      this.takeOut(trial.indexOf(job), length);
      if (clock.spend(this.putIn(length - 1))) yield;
      idle = line.makespan < makespan ? 0 : idle + 1;
      makespan = line.makespan;
    }
    if (!(makespan <= this.makespan - HEAT * traits.length * Math.log(1 - random.fraction()))) return;
    current.set(trial);
    this.makespan = makespan;
    if (makespan >= this.record) return;
    this.record = makespan;
    workshop.reset(0);
    workshop.list(this.jobs, current);
    const plan = yield* workshop.decode();
    if (plan.beats(this.best)) this.best.copyFrom(plan);
  }

  private sortByWork(): void {
    const { durations, stages } = this.line;
    const work = Array.from(this.current, (job) =>
      durations.subarray(job * stages, (job + 1) * stages).reduce((a, b) => a + b),
    );
    this.trial.sort((a, b) => work[b] - work[a] || a - b);
  }

  /** Moves the job at a place to the end of the first `length`. */
  private takeOut(place: number, length: number): void {
    const { trial } = this;
    const job = trial[place];
    trial.copyWithin(place, place + 1, length);
    trial[length - 1] = job;
  }

  /** Moves the job that follows the first `length` to its best place among them, and returns the ticks that it took. */
  private putIn(length: number): number {
    const { trial, line } = this;
    const job = trial[length];
    const place = line.bestPlace(trial, length, job, this.workshop.random.below(2) === 0);
    trial.copyWithin(place + 1, place, length);
    trial[place] = job;
    return 20 + 2 * length * (line.stages + 1);
  }
}
