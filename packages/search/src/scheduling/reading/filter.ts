import type { Filter } from '../project';

/** How many starts in a row are tried. */
const LONGEST_SCAN = 1500;
const MOST_REMEMBERED = 100_000;

/** Finds a start that some tests allow by trying each in turn, and remembers what it has found. */
export class ScanningFilter implements Filter {
  private readonly tests: ((start: number) => boolean)[] = [];
  private readonly known = new Map<number, number>();

  add(test: (start: number) => boolean): void {
    this.tests.push(test);
    this.known.clear();
  }

  firstFrom(start: number): number {
    const { known, tests } = this;
    let found = known.get(start);
    if (found !== undefined) return found;
    if (known.size > MOST_REMEMBERED) known.clear();
    let time = start;
    for (; found === undefined && time < start + LONGEST_SCAN; time++) {
      const tried = time;
      found = known.get(time) ?? (tests.every((test) => test(tried)) ? time : undefined);
    }
    for (let passed = start; passed < time; passed++) known.set(passed, found ?? -Infinity);
    return found ?? -Infinity;
  }
}
