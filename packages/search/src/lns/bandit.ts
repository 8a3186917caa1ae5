// Shares work among arms by what each has lately gained for its ticks.
// Source: Hendel, "Adaptive large neighborhood search for mixed integer programming", 2022, for the idea.

/** An arm that gains nothing gets this much work for each unit that the best one gets. */
const EXPLORING = 0.12;
const KEPT = 0.8;

export class Bandit {
  private readonly arms: { gain: number; ticks: number; debt: number }[];

  constructor(count: number) {
    this.arms = Array.from({ length: count }, () => ({ gain: 0, ticks: 1, debt: 0 }));
  }

  choose(): number {
    return this.arms.reduce((best, { debt }, i, arms) => (debt < arms[best].debt ? i : best), 0);
  }

  note(index: number, gain: number, ticks: number): void {
    const arm = this.arms[index];
    arm.gain = KEPT * arm.gain + gain;
    arm.ticks = KEPT * arm.ticks + ticks;
    const best = Math.max(...this.arms.map((each) => each.gain / each.ticks));
    arm.debt += ticks / (EXPLORING + (best > 0 ? Math.sqrt(arm.gain / arm.ticks / best) : 0));
  }
}

/** A size that grows while searches finish, and shrinks while they do not, by ever smaller steps. */
export class AdaptiveSize {
  private runs = 0;

  constructor(
    public value: number,
    private readonly most: number,
  ) {}

  note(isExhausted: boolean): void {
    const factor = 1.08 + 0.7 / Math.sqrt(++this.runs);
    this.value = Math.max(2, Math.min(this.most, isExhausted ? this.value * factor : this.value / factor));
  }
}
