// Runs of tabu search, each from a blend of two good plans, which keeps the orders that both agree on.
// Source: Peng, Lü and Cheng, "A tabu search/path relinking algorithm to solve the job shop scheduling problem", 2015.
import type { Steps } from '@tautline/core';
import { extentOf, type Rules } from '../decoding/rules';
import type { Workshop } from '../decoding/workshop';
import { Plan } from '../project';
import { type Improver, Stopwatch } from './improver';
import { Justifier } from './justifier';
import { Shop, ShopPlan } from './shop';
import { ShopGraph } from './shop-graph';
import { TabuSearch } from './tabu';

const POPULATION = 8;
/** The moves without a better plan that end a run, at first. */
const PATIENCE = 3000;
/** Each run draws one. A high weight suits a shop whose machines are all busy, and harms others. */
const WEIGHTS_OF_WORK = [0.3, 0.3, 0.3, 3];
const MOST_BLUR = 0.5;
/** While a run gains, its plan goes to the decoder once in this many moves. */
const MOVES_PER_DECODING = 100;

export class ShopSearch implements Improver {
  readonly best = new Plan(this.workshop.project.size);
  readonly adopts = true;
  private members: ShopPlan[] = [];
  private readonly shop = new Shop(this.workshop);
  private readonly graph = new ShopGraph(this.shop);
  private readonly tabu = new TabuSearch(this.workshop.clock, this.workshop.random, this.graph);
  /** The best plan of the current run, and of all. */
  private readonly current = new ShopPlan(this.shop.size);
  private readonly record = new ShopPlan(this.shop.size);
  private isRecordNew = false;
  private readonly keys = new Float64Array(this.shop.size);
  private justifier: Justifier | undefined;
  private movesLeft = 0;
  private patience = PATIENCE;
  private barrenRuns = 0;

  constructor(
    private readonly workshop: Workshop,
    private readonly rules: Rules,
  ) {}

  *run(ticks: number): Steps {
    const { workshop } = this;
    const watch = new Stopwatch(workshop.clock);
    if (workshop.best.beats(this.best)) this.startFrom(this.best.copyFrom(workshop.best));
    for (let moves = 1; watch.ticks < ticks; moves++) {
      if (this.movesLeft-- <= 0) yield* watch.time(this.startNext());
      else if (this.tabu.move(this.current)) this.noteProgress();
      if (this.isRecordNew && moves % MOVES_PER_DECODING === 0) yield* watch.time(this.report());
      if (workshop.clock.spend(0)) yield* watch.pause();
    }
    if (this.isRecordNew) yield* this.report();
  }

  /** Has the decoder follow the record, with all that the shop leaves out. */
  private *report(): Steps {
    const { workshop, record, shop } = this;
    workshop.reset();
    this.listBy(record);
    for (let i = 0; i < shop.size; i++) workshop.decoder.wishes[i] = shop.modes[i][record.modes[i]].mode;
    const plan = yield* workshop.decode();
    if (plan.beats(this.best)) this.best.copyFrom(plan);
    this.isRecordNew = false;
  }

  private listBy({ starts }: ShopPlan): void {
    const { keys, workshop } = this;
    const { finest } = workshop;
    for (let i = 0; i < keys.length; i++) keys[finest.of[i]] = starts[i];
    workshop.listBy(finest, keys);
  }

  private *startNext(): Steps {
    const { workshop } = this;
    const { finest, random } = workshop;
    this.admit(this.current);
    if (this.members.length >= POPULATION) {
      this.blend();
      this.startRun();
      return;
    }
    this.justifier ??= yield* Justifier.of(workshop);
    workshop.reset();
    workshop.listBy(finest, this.rules.sample(finest, extentOf(this.best) * MOST_BLUR * random.fraction()));
    yield* workshop.decode();
    this.startFrom(yield* this.justifier.justify());
  }

  private startFrom({ times, modes }: Plan): void {
    const { current, shop } = this;
    for (let i = 0; i < shop.size; i++) {
      current.starts[i] = times[2 * i];
      current.modes[i] = Math.max(
        0,
        shop.modes[i].findIndex(({ mode }) => mode === modes[i]),
      );
    }
    this.startRun();
  }

  private startRun(): void {
    const { current, workshop } = this;
    this.listBy(current);
    this.graph.load(current, workshop.decoder.list);
    this.graph.save(current);
    this.tabu.weightOfWork = workshop.random.pick(WEIGHTS_OF_WORK);
    this.noteProgress();
  }

  private noteProgress(): void {
    this.movesLeft = this.patience;
    if (this.current.makespan >= this.record.makespan) return;
    this.record.copyFrom(this.current);
    this.isRecordNew = true;
  }

  private blend(): void {
    const { current, members } = this;
    const { random } = this.workshop;
    const first = random.below(members.length);
    const mother = members[first];
    const father = members[(first + 1 + random.below(members.length - 1)) % members.length];
    const share = 0.3 + 0.4 * random.fraction();
    for (let i = 0; i < this.shop.size; i++) {
      current.starts[i] = share * mother.starts[i] + (1 - share) * father.starts[i];
      current.modes[i] = (random.fraction() < share ? mother : father).modes[i];
    }
  }

  private admit(plan: ShopPlan): void {
    const { members } = this;
    if (members.length < POPULATION) {
      members.push(new ShopPlan(this.shop.size).copyFrom(plan));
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
