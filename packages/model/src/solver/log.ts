import type { SolveOptions } from './options';
import { stateOf } from './outcome';
import type { Progress, SolveResult } from './result';

/** Of the solutions and bounds that come within this time, only the last gets a line. */
const QUIET_MS = 100;

/** Writes the lines of the option `log`. None holds any text of the user's. */
export class Log {
  private waiting: string | undefined;
  private lastLineAt = -Infinity;

  private constructor(
    private readonly write: (line: string) => void,
    private readonly began: number,
  ) {}

  /** `began` is on the clock of `performance.now()`. */
  static of({ log }: Pick<SolveOptions, 'log'>, began: number): Log | undefined {
    return log ? new Log(log === true ? (line) => console.log(line) : log, began) : undefined;
  }

  note(text: string): void {
    this.flush();
    this.write(this.stamped(text));
  }

  improvement(kind: 'solution' | 'bound', source: string, state: Omit<Progress, 'stats'>): void {
    this.waiting = this.stamped(`${kind.padEnd(10)}${describe(state)}${source === '' ? '' : `  (${source})`}`);
    this.flushIfDue();
  }

  flushIfDue(): void {
    if (performance.now() >= this.lastLineAt + QUIET_MS) this.flush();
  }

  end({ status, solution, bound, stopReason, stats }: SolveResult): void {
    const state = stateOf(solution, bound);
    this.note(`${status.padEnd(10)}${describe(state)}  (${stopReason}, ${stats.conflicts} conflicts)`);
    const entries = Object.entries(stats.subsolvers ?? {});
    const total = entries.reduce((sum, [, { ticks }]) => sum + ticks, 0);
    for (const [name, { ticks, solutions, bounds }] of entries) {
      const share = `${((100 * ticks) / Math.max(1, total)).toFixed(0)}%`;
      this.write(`${name.padStart(26)}: ${share.padStart(4)} of the work, ${solutions} solutions, ${bounds} bounds`);
    }
  }

  private flush(): void {
    const { waiting } = this;
    if (waiting === undefined) return;
    this.waiting = undefined;
    this.lastLineAt = performance.now();
    this.write(waiting);
  }

  private stamped(text: string): string {
    return `${((performance.now() - this.began) / 1000).toFixed(2).padStart(7)} s  ${text}`.trimEnd();
  }
}

function describe({ objective, bound, gap }: Omit<Progress, 'stats'>): string {
  const parts = [
    objective !== undefined && `objective ${objective}`,
    bound !== undefined && `bound ${bound}`,
    gap !== undefined && `gap ${(100 * gap).toFixed(1)}%`,
  ];
  return parts.filter((part) => part !== false).join('  ');
}
