import type { Steps } from '@tautline/core';
import type { FlatModel } from '@tautline/flat';
import type { Hint } from '../branching/hints';
import { Incumbent } from '../portfolio/incumbent';
import { Portfolio, type SubsolverKind } from '../portfolio/portfolio';
import { runFor } from '../portfolio/subsolver';

export interface ApartOptions {
  /** The one subsolver that searches it. */
  readonly kind: SubsolverKind;
  /** Only solutions that cost less are of interest. */
  readonly cost: number;
  readonly hints: readonly Hint[];
  /** What the search may take, beyond presolve. */
  readonly ticks: number;
  onSolution(values: Float64Array, cost: number): void;
}

/** Presolves and searches a small model, which is used up. Returns whether nothing better is left in it. */
export function* solveApart({ tools, clock }: Portfolio, flat: FlatModel, options: ApartOptions): Steps<boolean> {
  const presolved = yield* tools.presolve(flat, options.ticks / 4);
  const { scale, constant, views } = presolved;
  const incumbent = new Incumbent(flat.objective !== undefined);
  incumbent.cost = Math.ceil((options.cost - constant) / scale);
  incumbent.listen(({ kind }) => {
    if (kind !== 'solution') return;
    const values = Float64Array.from(views, (_, v) => presolved.postsolve(incumbent.best as Float64Array, 2 * v));
    options.onSolution(values, scale * incumbent.cost + constant);
  });
  const hints = options.hints.map(({ x, value }) => ({ x: views[x >> 1].x, value: value - views[x >> 1].offset }));
  const portfolio = new Portfolio(
    presolved.flat,
    incumbent,
    { ...tools, earlyKinds: [], kinds: [options.kind] },
    { hints, isPart: true, isBrief: true },
  );
  const isExhausted = yield* runFor(clock, portfolio.run(), options.ticks);
  portfolio.release();
  return isExhausted;
}
