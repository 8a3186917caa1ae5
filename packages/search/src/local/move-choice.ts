import type { Random } from '@tautline/core';

/** The ticks for which one kind of move is made. */
export const BATCH = 1000;
const PICKS_PER_REVIEW = 200;
const FADING = 0.97;
/** A kind that has hardly been tried is judged as if it had also wasted so many ticks. */
const DOUBT = 3 * BATCH;

/** Gives each kind of move time in proportion to what it has lately gained in a tick (probability matching). */
export class MoveChoice {
  private readonly gains: Float64Array;
  private readonly efforts: Float64Array;
  private readonly turns: Float64Array;
  private readonly odds: Float64Array;
  private total: number;
  private picks = 0;

  /** By kind, `leastOdds` are its odds if it gains nothing, where the best has 1. */
  constructor(private readonly leastOdds: readonly number[]) {
    const kinds = leastOdds.length;
    this.gains = new Float64Array(kinds);
    this.efforts = new Float64Array(kinds);
    this.turns = new Float64Array(kinds);
    this.odds = new Float64Array(kinds).fill(1);
    this.total = kinds;
  }

  pick(random: Random): number {
    const { odds } = this;
    let kind = 0;
    for (let left = random.fraction() * this.total; kind < odds.length - 1 && left > odds[kind]; ) left -= odds[kind++];
    return kind;
  }

  reward(kind: number, gain: number, ticks: number): void {
    const { gains, efforts, turns, odds } = this;
    gains[kind] += gain;
    efforts[kind] += ticks;
    turns[kind]++;
    if (++this.picks % PICKS_PER_REVIEW > 0 && ticks < 10 * BATCH) return;
    const rates = gains.map((each, k) => each / (efforts[k] + DOUBT));
    const best = Math.max(...rates) || 1;
    this.total = 0;
    for (let k = 0; k < odds.length; k++) {
      // A single move may take far longer than the turn that it was given.
      odds[k] = (this.leastOdds[k] + rates[k] / best) / Math.max(1, efforts[k] / (turns[k] * BATCH) || 1);
      this.total += odds[k];
      gains[k] *= FADING;
      efforts[k] *= FADING;
      turns[k] *= FADING;
    }
  }
}
