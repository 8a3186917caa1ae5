// Gives a move up early. Past the places that it changes, the same tasks are placed as in the current plan, so the two
// scores can be compared. The rest is taken to make up at most a part of what it costs now, and that part is learned
// from the moves that gain.
import { type Decoder, Progress } from '../decoding/decoder';

const CHECKS = 50;
const LONGEST_STRIDE = 40;
const LEAST_LEEWAY = 0.002;
/** The leeway settles where this part of the moves that gain need more than half of it. */
const CLOSE_CALLS = 0.15;
const LEARNING_RATE = 0.1;

export class Forecast {
  private leeway = 0.2;
  private readonly stride: number;
  /** The current plan's score after each stride, and in the end. */
  private readonly scores: Float64Array;
  private total = 0;
  private isSure = false;
  /** For the move that is being decoded: the next check, the loss that is allowed, and the most leeway that it has needed. */
  private next = 0;
  private allowance = 0;
  private needed = 0;

  constructor(private readonly decoder: Decoder) {
    const { size } = decoder.project;
    this.stride = Math.min(LONGEST_STRIDE, Math.max(2, Math.round(size / CHECKS)));
    this.scores = new Float64Array(Math.ceil(size / this.stride));
  }

  /** Takes the decoder's complete plan for the current one. */
  keep(): void {
    const { scores, stride, decoder } = this;
    for (let k = 0; k < scores.length; k++) scores[k] = decoder.scoreAt(k * stride);
    this.total = decoder.scoreAt(decoder.placed);
    this.isSure = true;
  }

  /** Says that scores are now counted otherwise. */
  doubt(): void {
    this.isSure = false;
  }

  /** For a move that changes the list up to a place. */
  begin(last: number, allowance: number): void {
    this.next = this.isSure ? Math.ceil(last / this.stride) : this.scores.length;
    this.allowance = allowance;
    this.needed = 0;
  }

  /** As the decoder's own. */
  advance(limit: number): Progress {
    const { decoder, scores, stride } = this;
    if (this.next >= scores.length) return decoder.advance(limit);
    const progress = decoder.advance(limit, this.next * stride);
    if (progress !== Progress.Complete) return progress;
    const before = scores[this.next];
    const loss = decoder.scoreAt(this.next++ * stride) - before - this.allowance;
    if (loss > 0) this.needed = Math.max(this.needed, loss / (this.total - before));
    return this.needed > this.leeway ? Progress.TooDear : Progress.Unfinished;
  }

  /** Hears that the move has gained. */
  learn(): void {
    const factor = 1 + LEARNING_RATE * (Number(this.needed > this.leeway / 2) - CLOSE_CALLS);
    this.leeway = Math.min(1, Math.max(LEAST_LEEWAY, factor * this.leeway));
  }
}
