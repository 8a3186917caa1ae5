import { Domain, type Range, runReaching } from '@tautline/core';

/** The values of a variable that no solution is known to take, and that are not yet ruled out. It only shrinks. */
export class OpenValues {
  size: number;
  /** The first and the last value of each run, ascending. */
  private readonly edges: number[] = [];

  constructor(domain: Domain) {
    this.size = domain.size;
    for (const [low, high] of domain.ranges()) this.edges.push(low, high);
  }

  /** The least that is `value` or more; Infinity if there is none. */
  from(value: number): number {
    const at = runReaching(this.edges, value);
    return at < this.edges.length ? Math.max(value, this.edges[at]) : Infinity;
  }

  /** The greatest that is `value` or less; -Infinity if there is none. */
  upTo(value: number): number {
    const { edges } = this;
    const at = runReaching(this.edges, value);
    if (at < edges.length && edges[at] <= value) return value;
    return at > 0 ? edges[at - 1] : -Infinity;
  }

  has(value: number): boolean {
    return this.from(value) === value;
  }

  /** Removes those from `low` to `high`. */
  remove(low: number, high: number): void {
    const { edges } = this;
    const first = runReaching(this.edges, low);
    let end = first;
    for (; end < edges.length && edges[end] <= high; end += 2) {
      this.size -= Math.min(high, edges[end + 1]) - Math.max(low, edges[end]) + 1;
    }
    if (end === first) return;
    const rest = edges[first] < low ? [edges[first], low - 1] : [];
    if (edges[end - 1] > high) rest.push(high + 1, edges[end - 1]);
    edges.splice(first, end - first, ...rest);
  }

  /** As `remove`, and returns them. */
  cut(low: number, high: number): Range[] {
    const runs = this.runsBetween(low, high);
    this.remove(low, high);
    return runs;
  }

  toDomain(): Domain {
    return Domain.ofRanges(this.runsBetween(-Infinity, Infinity));
  }

  private runsBetween(low: number, high: number): Range[] {
    const { edges } = this;
    const runs: Range[] = [];
    for (let at = runReaching(edges, low); at < edges.length && edges[at] <= high; at += 2) {
      runs.push([Math.max(low, edges[at]), Math.min(high, edges[at + 1])]);
    }
    return runs;
  }
}
