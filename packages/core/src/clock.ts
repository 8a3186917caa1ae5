export const TICKS_BETWEEN_CLOCK_READS = 2048;

/**
 * Counts the work of all engines and heuristics of one solver, and says when they must pause. A tick is about 10 ns,
 * and does not depend on the machine: ticks steer a search, and the time of day only pauses it.
 */
export class Clock {
  ticks = 0;
  /** The count of ticks at which the current turn ends. */
  turnEnd = Infinity;
  /** When to pause, on the clock of `performance.now()`. */
  deadline = Infinity;
  private nextRead = 0;

  /** Counts work, and says whether it is time to yield. */
  spend(ticks: number): boolean {
    this.ticks += ticks;
    if (this.ticks >= this.turnEnd) return true;
    if (this.ticks < this.nextRead) return false;
    this.nextRead = this.ticks + TICKS_BETWEEN_CLOCK_READS;
    return this.isLate;
  }

  get isLate(): boolean {
    return this.deadline !== Infinity && performance.now() >= this.deadline;
  }
}
