// How a lower bound of one signed variable raises that of another. Upper bounds are those of the negations.
import { NONE, type Var } from '@tautline/core';
import { Calendar, type TimeSpan } from '@tautline/propagators';

export enum Rule {
  /** from + span + gap <= to, where the span is a variable, of which `gap` has the least value in it, or NONE. */
  Lag = 0,
  /** A calendar runs for `gap` or more between from + `before` and to + `after`. */
  Work = 1,
  /** The same, from the negation of its end to that of its start. */
  WorkBackwards = 2,
  /** If from >= `before`, then to >= `gap`. */
  Threshold = 3,
  /** All the arcs of one of the `ways` hold. */
  Either = 4,
}

export class Hours extends Calendar {
  constructor(readonly list: readonly TimeSpan[]) {
    super(list);
  }
}

export class Arc {
  span: Var = NONE;
  /** The part of `gap` that the span stands for. */
  spanMin = 0;
  hours: Hours | null = null;
  before = 0;
  after = 0;
  ways: Arc[][] | null = null;

  constructor(
    readonly rule: Rule,
    readonly from: Var,
    readonly to: Var,
    readonly gap: number,
  ) {}

  /** The least value of `to` where `from` is at least `bound`. It may be infinite. */
  reach(bound: number): number {
    const { rule, gap, before, after } = this;
    if (rule === Rule.Lag) return bound + gap;
    if (rule === Rule.Threshold) return bound >= before ? gap : -Infinity;
    const hours = this.hours as Hours;
    if (rule === Rule.Work) return hours.timeOf(hours.elapsedAt(bound + before) + gap) - after;
    if (rule === Rule.WorkBackwards) return before + 1 - hours.timeOf(hours.elapsedAt(after - bound) - gap + 1);
    let least = Infinity;
    for (const way of this.ways as Arc[][]) {
      let most = -Infinity;
      for (const arc of way) most = Math.max(most, arc.reach(bound));
      least = Math.min(least, most);
    }
    return least;
  }
}
