// Simulated annealing on the order of some units. A move is decoded only from the first place that it changes, and
// only until it is too dear to be taken. Moves sweep along the list, so that what comes before them stays in place.
// The temperature follows the share of uphill moves that is taken, which makes it free of the objective's units.
// Source: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing", 1983.
import { NONE, type Steps } from '@tautline/core';
import { Bandit } from '../../lns/bandit';
import { Progress } from '../decoding/decoder';
import type { Rules } from '../decoding/rules';
import type { Units } from '../decoding/units';
import type { Workshop } from '../decoding/workshop';
import { Plan } from '../project';
import { Forecast } from './forecast';
import { type Improver, Stopwatch } from './improver';
import { Moves } from './moves';

/** The share of uphill moves that is taken at the start of a long run, and the part of that left at its end. */
const HOTTEST = 0.06;
const COOLING = 0.03;
/** A run is long if it has this many moves for each unit. */
const LONG_RUN = 100;
/** The most that one move changes the temperature by. */
const QUICKEST = 0.3;
/** Before anything is known: the temperature as a part of what a typical step costs. */
const FIRST_HEAT = 0.1;
/** Under a makespan, which few tasks decide: how much the mean work of a resource counts beside it. */
const WEIGHT_OF_WORK = 1;
/** The kind of move is chosen anew about this often in a run. */
const BATCHES = 200;
const SHORTEST_BATCH = 8;

export interface Style {
  /** Before how many of a machine's latest tasks another may be put. */
  readonly reach: number;
  /** Whether it goes on from the workshop's best plan and keeps each mode until a move changes it. Otherwise it goes its own way, and the decoder chooses modes. */
  readonly refines: boolean;
}

/** What the decoder is given. */
interface Recipe {
  readonly order: Int32Array;
  readonly wishes: Int32Array;
  readonly holds: Float64Array;
}

export class Annealer implements Improver {
  /** The best plan of its own, and how it is made. */
  readonly best: Plan;
  private recipe: Recipe | undefined;
  private readonly current: Plan;
  private score = Infinity;
  private readonly moves: Moves;
  private readonly forecast: Forecast;
  /** How many of the decoder's tasks are placed as in the current plan. */
  private valid = 0;
  /** By place: the last before it that no loose arc reaches across. */
  private readonly cuts: Int32Array;
  private rank = 0;
  /** It chooses the kind of move. */
  private bandit = new Bandit(0);
  private kindCount = 0;
  private thrift = 1;
  private reach = this.style.reach;
  private penalty: number;
  private temperature: number;
  private hottest: number;
  /** The ticks that a move has lately taken. */
  private moveTicks: number;

  constructor(
    private readonly workshop: Workshop,
    private readonly rules: Rules,
    private readonly units: Units,
    private readonly style: Style,
  ) {
    const { project, traits } = workshop;
    this.best = new Plan(project.size);
    this.current = new Plan(project.size);
    this.moves = new Moves(workshop, units, this.current);
    this.forecast = new Forecast(workshop.decoder);
    this.cuts = Int32Array.from(project.tasks.keys());
    this.penalty = 4 * Math.max(1, traits.slope, traits.step / traits.length);
    this.temperature = this.hottest = FIRST_HEAT * traits.step;
    this.moveTicks = 10 * project.size;
  }

  get adopts(): boolean {
    return this.style.refines;
  }

  *run(ticks: number): Steps {
    const { workshop, moves, forecast } = this;
    const { decoder, clock, random } = workshop;
    const watch = new Stopwatch(clock);
    yield* watch.time(this.begin());
    const expected = ticks / this.moveTicks;
    const firstShare = HOTTEST * Math.min(1, expected / this.units.count / LONG_RUN);
    const gain = Math.min(QUICKEST, Math.max(0.003, 60 / (expected * firstShare)));
    const { kinds } = moves;
    if (kinds.length !== this.kindCount) [this.bandit, this.kindCount] = [new Bandit(kinds.length), kinds.length];
    const { bandit } = this;
    const batch = Math.max(SHORTEST_BATCH, Math.round(expected / BATCHES));
    let count = 0;
    this.temperature = this.hottest;
    for (const began = watch.ticks; watch.ticks - began < ticks; count += batch) {
      const arm = bandit.choose();
      const before = watch.ticks;
      const progress = (before - began) / ticks;
      const share = firstShare * COOLING ** progress;
      let gained = 0;
      if (progress < 0.15) this.hottest = this.temperature;
      for (let k = 0; k < batch; k++) {
        if (clock.spend(15)) yield* watch.pause();
        if (++this.rank >= this.units.count) this.endSweep();
        if (!moves.make(kinds[arm], this.rank)) {
          moves.undo();
          continue;
        }
        const limit = this.score - this.temperature * Math.log(1 - random.fraction());
        this.valid = this.prepare(this.cuts[moves.first]);
        forecast.begin(moves.last, limit - this.score);
        let outcome = forecast.advance(limit);
        for (; outcome === Progress.Unfinished; outcome = forecast.advance(limit))
          if (clock.spend(0)) yield* watch.pause();
        const score = outcome === Progress.Complete ? this.scoreOf(workshop.finish()) : Infinity;
        if (score > this.score && decoder.plan.violation <= this.current.violation)
          this.temperature *= 1 + gain * (share - Number(score <= limit));
        if (score < this.score) {
          forecast.learn();
          gained += this.score - score;
        }
        if (score <= limit) this.accept(score);
        else moves.undo();
      }
      bandit.note(arm, gained, watch.ticks - before);
    }
    this.moveTicks = ticks / count;
  }

  /** Gives the decoder the recipe to start from, and decodes it. */
  private *begin(): Steps {
    const { workshop, moves, style, units, best } = this;
    const { decoder, traits, project } = workshop;
    const adopts = style.refines && workshop.best.beats(best);
    if (adopts) this.reach = style.reach;
    workshop.reset(this.reach);
    if (adopts) workshop.follow(workshop.best, units, moves.order);
    else if (this.recipe === undefined) {
      yield* this.rules.load(units, moves.order, style.reach);
      this.thrift = decoder.thrift;
      this.reach = decoder.board.reach;
    } else {
      moves.order.set(this.recipe.order);
      decoder.wishes.set(this.recipe.wishes);
      decoder.holds.set(this.recipe.holds);
    }
    moves.load();
    decoder.thrift = this.thrift;
    decoder.penalty = this.penalty;
    decoder.workWeight = (WEIGHT_OF_WORK * project.makespanWeight) / Math.max(1, traits.machines + traits.pools);
    let plan = yield* workshop.decode();
    if (adopts && moves.mayWait && workshop.best.beats(plan)) {
      const { times } = workshop.best;
      for (let i = 0; i < project.size; i++) decoder.holds[i] = times[2 * i];
      plan = yield* workshop.decode();
    }
    // What its best was may have been judged otherwise.
    best.violation = Infinity;
    this.accept(this.scoreOf(plan));
  }

  /** Leaves the decoder with the current plan's tasks before a place, which it returns. */
  private prepare(place: number): number {
    const { decoder } = this.workshop;
    decoder.rewind(Math.min(place, this.valid));
    decoder.replay(this.current, place);
    return place;
  }

  private scoreOf({ cost, violation }: Plan): number {
    const { decoder } = this.workshop;
    return cost + this.penalty * violation + decoder.workWeight * decoder.work;
  }

  private accept(score: number): void {
    const { current, moves, best } = this;
    const { decoder, precedences, clock } = this.workshop;
    const { plan, wishes, holds } = decoder;
    current.copyFrom(plan);
    this.score = score;
    this.valid = decoder.placed;
    moves.keep();
    this.forecast.keep();
    if (this.style.refines) this.keepModes();
    if (precedences.hasLoose) this.findCuts();
    clock.ticks += 5 + (this.valid >> 2);
    if (!plan.beats(best)) return;
    best.copyFrom(plan);
    this.recipe ??= { order: moves.order.slice(), wishes: wishes.slice(), holds: holds.slice() };
    this.recipe.order.set(moves.order);
    this.recipe.wishes.set(wishes);
    this.recipe.holds.set(holds);
  }

  /** A task that was left out for want of room is not wished away, so that it comes back when there is some. */
  private keepModes(): void {
    const { decoder, project, traits } = this.workshop;
    const { wishes, plan } = decoder;
    if (!traits.hasOptions) wishes.set(plan.modes);
    else
      for (let i = 0; i < wishes.length; i++) if (!project.tasks[i][plan.modes[i]].isAbsent) wishes[i] = plan.modes[i];
  }

  private findCuts(): void {
    const { cuts } = this;
    const { decoder, precedences, clock } = this.workshop;
    const { list } = decoder;
    const { clusters } = precedences;
    const firsts = this.firsts.fill(NONE);
    for (let place = 0; place < list.length; place++)
      if (firsts[clusters[list[place]]] === NONE) firsts[clusters[list[place]]] = place;
    for (let place = list.length - 1, first = list.length; place >= 0; place--) {
      first = Math.min(first, firsts[clusters[list[place]]]);
      cuts[place] = first;
    }
    for (let place = 0; place < list.length; place++) cuts[place] = cuts[cuts[place]];
    clock.ticks += list.length;
  }

  private readonly firsts = new Int32Array(this.workshop.project.size);

  /** A plan that stays broken is not being charged enough for it. */
  private endSweep(): void {
    const { violation } = this.current;
    this.rank = 0;
    if (violation === 0 || this.penalty > 2 ** 40) return;
    this.score += 0.1 * this.penalty * violation;
    this.workshop.decoder.penalty = this.penalty *= 1.1;
    this.forecast.doubt();
  }
}
