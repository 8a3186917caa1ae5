// The search itself. Until it has a solution it descends on weighted violations, and raises the weight of a rule that
// it cannot mend (Morris, 1993; Luteberget and Sartor, 2023). From then on it anneals the cost plus the violations, in
// ever longer rounds. A rule gains weight while it is broken, and the cost gains weight while none is. Where the cost is
// flat, each hot round opens with another descent, under caps on the cost's terms.
import { type Clock, NONE, type Random, type Steps } from '@tautline/core';
import { Caps } from './caps';
import type { Layout } from './layout';
import { BATCH, MoveChoice } from './move-choice';
import { Move, Moves } from './moves';
import { Mark, type State } from './state';

/** Where a move starts. A kind of move is `Move.Count * start + move`, and the last kind clears a term of the cost. */
enum Start {
  Anywhere = 0,
  Cost = 1,
  Violation = 2,
  Clearing = 3,
}

const CLEARING = Start.Clearing * Move.Count;
/** The first and the last temperature, as parts of a mean step of the cost and of a small one. */
const HOT = 0.1;
const COLD = 0.07;
/** The part of the time that it aims to spend at solutions, and how fast the weight of the cost is steered to that. */
const FEASIBLE = 0.2;
const STEERING = 0.006;
/** What a broken rule's weight gains in a batch, and the power of its gains that it keeps when they fade. */
const GAIN = 0.003;
const KEPT = 0.95;
/** After the first rounds, what is left to gain needs a long memory of which rules are in the way. */
const KEPT_LATER = 0.995;
/** The ticks of the first hot round for each searched variable, and how much longer the next is. */
const FIRST_ROUND = 15_000;
const GROWTH = 1.7;
/** Every other round is a fifth as hot and as long. */
const COOL = 0.2;
/** What a move gains by mending a rule or by changing anything at all, and the most, in units of the temperature. */
const LEAST_GAIN = 0.3;
const MOST_GAIN = 30;
/** The longest that a descent under caps may be, beside the round that it opens. */
const MOST_ZEAL = 4;

export class Walk {
  /** The values of its best solution, for the variables of the flat model. */
  readonly best: Float64Array;
  bestCost = Infinity;
  /** The rounds that have begun, and the part of the last that is still to come. */
  rounds = 0;
  rest = 0;
  private readonly moves: Moves;
  private readonly choice: MoveChoice;
  private readonly start = new Mark();
  /** By rule: the weight that makes a typical step of its terms count 1. */
  private readonly units: Float64Array;
  private batches = 0;
  private roundTicks = 0;
  private hot = 1;
  private cold = 1;
  private readonly caps: Caps;
  /** What is left of the descent under caps that opens a hot round, and its length beside that round's. */
  private squeezeTicks = 0;
  private zeal = 0.5;
  /** The last round in which that descent gained, and whether annealing has gained since the last. */
  private squeezedIn = NONE;
  private hasAnnealed = false;

  constructor(
    readonly state: State,
    private readonly layout: Layout,
    private readonly random: Random,
  ) {
    const { network, rules } = state;
    this.moves = new Moves(state, layout, random);
    this.moves.costWeight = 0;
    this.caps = new Caps(state);
    // Opening and closing seldom succeed, but nothing else gets over a fixed charge.
    const leastOdds = new Array<number>(CLEARING + 1).fill(0.01);
    if (state.guide.steepness > 0) leastOdds[Move.Gather] = leastOdds[CLEARING] = 0.5;
    this.choice = new MoveChoice(leastOdds);
    this.best = new Float64Array(network.flat.varEnd >> 1);
    this.units = Float64Array.from(rules, ({ vars, weights, output }, r) => {
      const inputs = weights.filter((_, i) => vars[i] !== output);
      const unit = inputs.length / (inputs.reduce((sum, weight) => sum + Math.abs(weight), 0) || 1) || 1;
      state.setWeight(r, unit);
      return unit;
    });
  }

  /** Goes to a solution of the flat model, or with none, to the cheapest values or random ones. */
  *goTo(solution: Float64Array | undefined, clock: Clock): Steps {
    const { state, random } = this;
    const { min, max, literals, mayIdle, flat } = state.network;
    for (const v of this.layout.searched) {
      const own = literals[v];
      let value =
        this.layout.rankings[v]?.[0] ?? (own === undefined || mayIdle[v] ? 0 : random.between(min[v], max[v]));
      if (solution !== undefined && 2 * v < flat.varEnd) value = solution[v];
      else if (solution !== undefined && own !== undefined) {
        value = own.findIndex((literal) => literal > 0 && solution[literal >> 1] !== (literal & 1));
      }
      state.set(v, state.nearest(v, value));
      if (clock.spend(10 + state.takeTicks())) yield;
    }
    state.propagate();
    this.commit();
  }

  /** Makes some moves, and returns their ticks. */
  advance(): number {
    if (this.bestCost === Infinity) return this.descend();
    if (this.rest <= 0) this.beginRound();
    return this.squeezeTicks > 0 ? this.squeeze() : this.anneal();
  }

  /** Whether a solution that it finds now has taken work, so that the others have had time to do better. */
  get isRipe(): boolean {
    return this.rest < 0.5 || this.squeezeTicks > 0;
  }

  /** Descends within caps that only a better solution keeps to, and then within lower ones. */
  private squeeze(): number {
    const { state, moves, caps, bestCost } = this;
    const { costWeight } = moves;
    const isOver = state.violated.length === 0 && !caps.lower(this.random);
    this.commit();
    moves.costWeight = 0;
    const ticks = this.descend();
    moves.costWeight = costWeight;
    this.squeezeTicks = isOver ? 0 : this.squeezeTicks - ticks;
    if (this.bestCost < bestCost) this.squeezedIn = this.rounds;
    if (this.squeezeTicks <= 0) {
      this.liftCaps();
      this.fade(0);
      if (this.squeezedIn === this.rounds) this.zeal = Math.min(MOST_ZEAL, 2 * this.zeal);
      else this.zeal /= this.hasAnnealed ? 4 : 1.2;
      this.hasAnnealed = false;
    }
    return ticks;
  }

  private liftCaps(): void {
    this.caps.lift();
    this.commit();
  }

  private commit(): void {
    const { state, best } = this;
    this.moves.remember();
    state.commit();
    if (state.violated.length > 0 || state.cost >= this.bestCost) return;
    this.bestCost = state.cost;
    this.hasAnnealed ||= this.squeezeTicks <= 0 && this.rounds > 1;
    best.set(state.memory.subarray(0, best.length));
    state.work += best.length >> 3;
  }

  private descend(): number {
    const { state, moves, start, random } = this;
    const { energy } = moves;
    const r = random.pick(state.violated);
    moves.proposer.move++;
    state.mark(start);
    if (r !== undefined && moves.makeBest(r, 12) && random.below(4) === 0) moves.chain(6, 4, energy);
    const growth = moves.energy - energy;
    if (growth > 1e-9) state.undo(start);
    else this.commit();
    if (growth > -1e-9 && r !== undefined) state.setWeight(r, state.weightOf(r) + 0.3 * this.units[r]);
    if (++this.batches % (100 + state.rules.length) === 0) this.fade(KEPT);
    return 20 + state.takeTicks();
  }

  /** Moves each weight towards its unit, and recounts the penalty, in which rounding errors gather. */
  private fade(power: number): void {
    const { state, units } = this;
    for (let r = 0; r < units.length; r++) {
      const weight = state.weightOf(r);
      if (weight !== units[r]) state.setWeight(r, units[r] * (weight / units[r]) ** power);
    }
    state.penalty = state.violated.reduce((sum, r) => sum + state.weightOf(r) * state.violationOf(r), 0);
    state.work += 4 * units.length;
  }

  /** Makes a move of some kind, which the caller must commit or undo. */
  private attempt(kind: number, goal: number): boolean {
    const { state, moves, random } = this;
    const { proposer } = moves;
    const start: Start = Math.floor(kind / Move.Count);
    proposer.move++;
    state.mark(this.start);
    state.work += 24;
    if (start === Start.Clearing) return moves.clear(goal);
    const isProposed =
      start === Start.Anywhere
        ? proposer.trace(random.pick(this.layout.searched), 0)
        : start === Start.Cost
          ? proposer.pickCost(1) && proposer.trace(proposer.variable, proposer.change)
          : state.violated.length > 0 && proposer.mend(random.pick(state.violated));
    return isProposed && moves.make(kind % Move.Count, goal);
  }

  /**
   * Takes the temperatures from what small moves do to the cost. Every other hot round is hotter still, and
   * may raise the maxima of the cost.
   */
  private beginRound(): void {
    const { state, moves, rounds } = this;
    const steps: number[] = [];
    let tries = 0;
    for (; tries < 400 && state.work < 400 * BATCH; tries++) {
      const { cost } = state;
      if (this.attempt(tries & 1, 0) && state.cost !== cost) steps.push(Math.abs(state.cost - cost));
      state.undo(this.start);
    }
    steps.sort((a, b) => a - b);
    const mean = steps.reduce((a, b) => a + b, 0) / steps.length || 1;
    const isCool = rounds % 2 === 0;
    const isHottest = rounds % 4 === 3;
    this.cold = COLD * (steps[Math.floor(steps.length / 20)] ?? 1);
    this.hot = HOT * mean * (isCool ? COOL : isHottest ? 3 : 1);
    if (isCool) this.cold = Math.min(this.cold, this.hot / 4);
    if (rounds === 0) {
      this.fade(0);
      moves.costWeight = 0.5 / mean;
    }
    // Where each move is dear, a round needs more ticks to get anywhere.
    const dearness = Math.max(1, state.work / (tries + 1) / 400);
    const size = Math.min((250 + this.layout.searched.length) * dearness, 4000);
    this.roundTicks = FIRST_ROUND * size * GROWTH ** (rounds >> 1) * (isCool ? COOL : 1);
    if (!isCool && this.caps.areAll) this.squeezeTicks = this.zeal * this.roundTicks;
    else if (rounds > 0 && !isHottest) this.caps.hold();
    this.commit();
    this.rest = 1;
    this.rounds++;
  }

  private anneal(): number {
    const { state, moves, random, choice, hot, cold, start } = this;
    const { violated } = state;
    const heat = moves.costWeight * cold * (hot / cold) ** Math.sqrt(this.rest);
    const kind = choice.pick(random);
    const mends = Math.floor(kind / Move.Count) === Start.Violation;
    let gain = 0;
    while (state.work < 4 * BATCH && !(mends && violated.length === 0)) {
      const { energy } = moves;
      const goal = energy - heat * Math.log(1 - random.fraction());
      if (this.attempt(kind, goal) && moves.energy <= goal) {
        // Breaking a rule and mending it again leads nowhere, so only moves that leave the rules alone count fully.
        const growth = state.penalty - start.penalty;
        if (growth < 1e-9)
          gain += LEAST_GAIN + (growth < -1e-9 ? 0 : Math.min(MOST_GAIN, Math.abs(energy - moves.energy) / heat));
        this.commit();
      } else state.undo(start);
    }
    const costWeight = moves.costWeight * (1 + STEERING * (Number(violated.length === 0) - FEASIBLE));
    moves.costWeight = Math.max(1e-4 / hot, Math.min(1 / cold, costWeight));
    for (const r of violated) state.setWeight(r, Math.min(1e6 * this.units[r], state.weightOf(r) * (1 + GAIN)));
    if (++this.batches % (100 + (state.rules.length >> 4)) === 0) this.fade(this.rounds > 2 ? KEPT_LATER : KEPT);
    const ticks = 30 + violated.length + state.takeTicks();
    choice.reward(kind, gain, ticks);
    this.rest -= ticks / this.roundTicks;
    if (this.rest <= 0) this.liftCaps();
    return ticks;
  }
}
