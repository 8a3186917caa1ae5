/** The least time between two lines, so that a run of small improvements stays readable. */
const INTERVAL_MS = 200;

/** The distance from the best value to the bound, as a share of the best value. */
export function formatGap(best: number | undefined, bound: number | undefined): string {
  if (best === undefined || bound === undefined) return '-';
  return `${((100 * Math.abs(best - bound)) / Math.max(1, Math.abs(best))).toFixed(1)}%`;
}

/** Writes time, best value, bound and gap to standard error as they change. */
export class Progress {
  private best?: number;
  private bound?: number;
  private unwritten = false;
  private readonly timer = setInterval(() => this.write(), INTERVAL_MS).unref();

  /** Notes a new best value, a new bound or both. The first solution is written at once. */
  update({ best = this.best, bound = this.bound }: { best?: number; bound?: number }): void {
    const isFirst = this.best === undefined && best !== undefined;
    this.unwritten ||= best !== this.best || bound !== this.bound;
    [this.best, this.bound] = [best, bound];
    if (isFirst) this.write();
  }

  /** Writes what is pending, and stops. */
  finish(): void {
    clearInterval(this.timer);
    this.write();
  }

  private write(): void {
    if (!this.unwritten) return;
    this.unwritten = false;
    const { best, bound } = this;
    const seconds = (performance.now() / 1000).toFixed(2).padStart(7);
    console.error(`${seconds} s  best ${best ?? '-'}  bound ${bound ?? '-'}  gap ${formatGap(best, bound)}`);
  }
}
