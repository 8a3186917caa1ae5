// Local search for plans that must stay close to an earlier one. The tasks that keep their wanted start are placed
// first, and the loose ones go into the gaps. A move lets a task go to make room for a loose one, changes the order of
// the loose ones, or takes one back.
import { NONE, type Steps } from '@tautline/core';
import { formerModes } from '../decoding/repair';
import type { Workshop } from '../decoding/workshop';
import { hingeCost, Plan } from '../project';
import { type Improver, Stopwatch } from './improver';

const LETTING_GO = 0.55;
const TAKING_BACK = 0.15;
/** A task to let go is the best of this many in the way. */
const SAMPLES = 3;
/** The temperature at the start of a run, as a part of what a loose task costs on average. */
const HEAT = 0.1;
/** One run in so many starts from the workshop's best plan. */
const ADOPTING_RUN = 4;

export class Rescheduler implements Improver {
  readonly adopts = true;
  readonly best: Plan;
  private readonly current: Plan;
  private readonly formers: readonly number[];
  private readonly starts: Float64Array;
  /** By task: its priority value, of which those of loose tasks are above `edge`. */
  private readonly keys: Float64Array;
  private readonly edge: number;
  private readonly unitKeys: Float64Array;
  private runs = 0;
  private loose: number[] = [];

  constructor(private readonly workshop: Workshop) {
    const { project, finest } = workshop;
    this.best = new Plan(project.size);
    this.current = new Plan(project.size);
    this.formers = formerModes(project);
    this.starts = Float64Array.from(this.formers, (mode, i) => project.tasks[i][mode]?.wanted ?? -Infinity);
    this.keys = new Float64Array(project.size);
    this.edge = this.starts.reduce((a, b) => Math.max(a, b)) + 1;
    this.unitKeys = new Float64Array(finest.count);
  }

  *run(ticks: number): Steps {
    const { workshop, current, best, keys } = this;
    const { decoder, random, project } = workshop;
    const watch = new Stopwatch(workshop.clock);
    const saved = { keys: keys.slice(), wishes: decoder.wishes.slice(), holds: decoder.holds.slice() };
    const keep = (plan: Plan): void => {
      if (plan.beats(best)) best.copyFrom(plan);
      current.copyFrom(plan);
      this.loose = [...keys.keys()].filter((i) => keys[i] >= this.edge);
      saved.keys.set(keys);
      saved.wishes.set(decoder.wishes);
      saved.holds.set(decoder.holds);
    };
    // From few changes, it is far easier to make more than the other way round.
    const own = this.runs === 0 ? workshop.mended : best;
    this.takeUp(++this.runs % ADOPTING_RUN === 0 || own.violation > workshop.best.violation ? workshop.best : own);
    keep(yield* watch.time(this.decode()));
    const heat = (HEAT * (current.cost - project.constant)) / Math.max(1, this.loose.length);
    while (watch.ticks < ticks && this.loose.length > 0) {
      this.move();
      const plan = yield* watch.time(this.decode());
      const limit = current.cost - heat * (1 - watch.ticks / ticks) ** 2 * Math.log(1 - random.fraction());
      if (plan.violation === current.violation ? plan.cost <= limit : plan.violation < current.violation) keep(plan);
      else {
        keys.set(saved.keys);
        decoder.wishes.set(saved.wishes);
        decoder.holds.set(saved.holds);
      }
    }
  }

  private takeUp({ times, modes }: Plan): void {
    const { workshop, starts, keys } = this;
    const { decoder, project } = workshop;
    const first = times.reduce((a, b) => Math.min(a, b));
    workshop.reset(project.size);
    decoder.wishes.set(modes);
    for (let i = 0; i < project.size; i++) {
      const { earliest, latest } = project.tasks[i][modes[i]];
      const isKept = earliest === latest || (times[2 * i] === starts[i] && modes[i] === this.formers[i]);
      keys[i] = isKept ? Math.min(times[2 * i], this.edge - 1) : this.edge + Math.max(0, times[2 * i] - first);
      if (isKept) decoder.holds[i] = times[2 * i];
    }
  }

  private decode(): Steps<Plan> {
    const { workshop, keys, unitKeys } = this;
    const { finest } = workshop;
    unitKeys.fill(-Infinity);
    for (let i = 0; i < keys.length; i++) unitKeys[finest.of[i]] = Math.max(unitKeys[finest.of[i]], keys[i]);
    workshop.listBy(finest, unitKeys);
    return workshop.decode();
  }

  private move(): void {
    const { random } = this.workshop;
    const { keys, loose } = this;
    const [one, other] = [random.pick(loose), random.pick(loose)];
    const task = this.costFrom(other) > this.costFrom(one) ? other : one;
    const draw = random.fraction();
    const obstacles = draw < LETTING_GO ? this.obstaclesTo(task) : [];
    if (obstacles.length > 0) {
      this.letGo(task, keys[task]);
      for (const obstacle of obstacles) this.letGo(obstacle, Math.max(keys[task], keys[random.pick(loose)]) + 1);
    } else if (draw > 1 - TAKING_BACK && this.formers[one] !== NONE) this.takeBack(one);
    else this.letGo(task, Math.max(this.edge, keys[random.pick(loose)] + random.pick([-1, 1])));
  }

  /** A task and all that firm arcs lead to from it, or that lead to it. */
  private reachedFrom(task: number, way: 'after' | 'before'): Set<number> {
    const { precedences, clock } = this.workshop;
    const reached = new Set([task]);
    for (const i of reached) for (const next of precedences[way].of(i)) reached.add(next);
    clock.ticks += 10 * reached.size;
    return reached;
  }

  /** What a task and those after it cost by their times. */
  private costFrom(task: number): number {
    const { times, modes } = this.current;
    let cost = 0;
    for (const i of this.reachedFrom(task, 'after'))
      cost += hingeCost(this.workshop.project.tasks[i][modes[i]], times[2 * i], times[2 * i + 1]);
    return cost;
  }

  /** Kept tasks in a row that hold one of a task's machines while that waits: rather early ones, or those with time. */
  private obstaclesTo(task: number): number[] {
    const { project, precedences, random, clock } = this.workshop;
    const { times, modes } = this.current;
    const machines = new Set(project.tasks[task].map((mode) => project.machineOf(mode)));
    let ready = project.tasks[task][modes[task]].earliest;
    for (const i of precedences.before.of(task)) ready = Math.max(ready, times[2 * i + 1]);
    const inTheWay: number[] = [];
    for (let i = 0; i < project.size; i++) {
      if (this.keys[i] >= this.edge || times[2 * i] >= times[2 * task] || times[2 * i + 1] <= ready) continue;
      const mode = project.tasks[i][modes[i]];
      if (mode.latest > mode.earliest && machines.has(project.machineOf(mode))) inTheWay.push(i);
    }
    clock.ticks += project.size;
    if (inTheWay.length === 0) return [];
    const samples = Array.from({ length: SAMPLES }, () => random.pick(inTheWay));
    const rank = random.below(3) === 0 ? (i: number) => times[2 * i] : (i: number) => 0 - this.dueFrom(i);
    const first = samples.reduce((a, b) => (rank(b) < rank(a) ? b : a));
    const machineOf = (i: number): number => project.machineOf(project.tasks[i][modes[i]]);
    const end = times[2 * first] + (times[2 * task + 1] - times[2 * task]) * random.fraction();
    return inTheWay.filter(
      (i) => machineOf(i) === machineOf(first) && times[2 * i] >= times[2 * first] && times[2 * i] <= end,
    );
  }

  /** The latest due date among a task and those after it. */
  private dueFrom(task: number): number {
    const { modes } = this.current;
    let due = -Infinity;
    for (const i of this.reachedFrom(task, 'after')) {
      for (const { sign, pivot, most } of this.workshop.project.tasks[i][modes[i]].hinges)
        if (sign > 0 && most > 1) due = Math.max(due, pivot);
    }
    return due;
  }

  /** Those after it that are kept stay so every other time, in the hope that it is done in time for them. */
  private letGo(task: number, key: number): void {
    const { decoder, random } = this.workshop;
    const takesAll = random.below(2) === 0;
    for (const i of this.reachedFrom(task, 'after')) {
      if (i !== task && !takesAll && this.keys[i] < this.edge) continue;
      this.keys[i] = key;
      decoder.wishes[i] = NONE;
      decoder.holds[i] = -Infinity;
    }
  }

  private takeBack(task: number): void {
    const { wishes, holds } = this.workshop.decoder;
    for (const i of this.reachedFrom(task, this.workshop.random.pick(['after', 'before'] as const))) {
      if (this.formers[i] === NONE) continue;
      this.keys[i] = holds[i] = this.starts[i];
      wishes[i] = this.formers[i];
    }
  }
}
