/** The work of neighbourhood search for each tick of local search: while neither gains, at least and at most. */
const NEIGHBOURHOOD_SHARE = 0.1;
const LEAST_SHARE = 0.05;
const MOST_SHARE = 2;
/** What was gained when the work stood at half of today's counts for 2^-FADING. */
const FADING = 3;

/** Shares work between local search and neighbourhood search by what each has lately gained for it. */
export class Balance {
  /** The work that neighbourhood search may do before local search is next. */
  private credit = 0;
  private total = 1;
  /** Of local search and of neighbourhood search, faded. */
  private readonly ticks = [1, 1];
  private readonly gains = [0, 0];

  get isNeighbourhoodDue(): boolean {
    return this.credit > 0;
  }

  /** `refusals` are the plans in a row that gave no solution. */
  noteLocal(ticks: number, gain: number, refusals: number): void {
    this.note(0, ticks, gain);
    const [local, other] = [this.gains[0] / this.ticks[0], this.gains[1] / this.ticks[1]];
    const share = other === 0 ? NEIGHBOURHOOD_SHARE : Math.max(LEAST_SHARE, Math.min(MOST_SHARE, other / local / 2));
    this.credit += share * (1 + refusals) ** 2 * ticks;
  }

  noteNeighbourhood(ticks: number, gain: number): void {
    this.note(1, ticks, gain);
    this.credit -= ticks;
  }

  private note(side: number, ticks: number, gain: number): void {
    const kept = (this.total / (this.total + ticks)) ** FADING;
    this.total += ticks;
    for (const each of [0, 1]) {
      this.ticks[each] *= kept;
      // A gain is forgotten once it is a small part of a unit, which no fading alone would bring about.
      this.gains[each] = this.gains[each] < 0.1 ? 0 : this.gains[each] * kept;
    }
    this.ticks[side] += ticks;
    this.gains[side] += gain;
  }
}
