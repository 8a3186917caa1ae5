// Rule: worked = the working time of a calendar before time + offset. That function never falls and skips no value,
// so each bound of one side is the image of the same bound of the other. Explanation: the weakest such bound.
// Level: bounds(Z). Cost: O(log spans).
import { type Facts, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { type Push, type Pusher, plus } from '../linear/creep/push';
import type { Calendar } from './calendar';

const LEAST_WORKED = 0;
const MOST_WORKED = 1;
const EARLIEST = 2;
const LATEST = 3;

/** The push that gives `bound` now, and passes on in full a rise of `from` by up to `reach`. */
function following(store: Store, from: Var, bound: number, reach: number): Push | undefined {
  if (!Number.isFinite(bound)) return undefined;
  const min = store.min(from);
  const cases = [plus(from, bound - min)];
  if (reach < Infinity) cases.push({ vars: [], weights: [], constant: bound + reach });
  return { weight: 1, cases, explain: (why) => why.atLeast(from, min) };
}

export class WorkingTime implements Propagator, Pusher {
  readonly name = 'workingTime';
  readonly consistency = 'boundsZ';
  readonly priority = Priority.Constant;
  readonly idempotent: boolean;
  readonly scope: readonly Var[];

  constructor(
    private readonly calendar: Calendar,
    private readonly time: Var,
    private readonly offset: number,
    private readonly worked: Var,
  ) {
    this.idempotent = time >> 1 !== worked >> 1;
    this.scope = [time, worked];
  }

  attach(setup: Setup): void {
    setup.watch(this.time, Wake.Bounds);
    setup.watch(this.worked, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { time, worked } = this;
    return (
      store.setMin(worked, this.workedAt(store.min(time)), LEAST_WORKED) &&
      store.setMax(worked, this.workedAt(store.max(time)), MOST_WORKED) &&
      store.setMin(time, this.timeOf(store.min(worked)), EARLIEST) &&
      store.setMax(time, this.timeOf(store.max(worked) + 1) - 1, LATEST)
    );
  }

  explain(why: Facts, rule: number, _pruned: Var, bound: number): void {
    const { time, worked } = this;
    if (rule === EARLIEST) why.atLeast(worked, this.workedAt(bound - 1) + 1);
    else if (rule === LATEST) why.atMost(worked, this.workedAt(1 - bound) - 1);
    else {
      const turn = this.timeOf(rule === LEAST_WORKED ? bound : 1 - bound);
      // Otherwise the bound holds at any time.
      if (!Number.isFinite(turn)) return;
      if (rule === LEAST_WORKED) why.atLeast(time, turn);
      else why.atMost(time, turn - 1);
    }
  }

  pushOf(store: Store, _x: Var, rule: number): Push | undefined {
    const { calendar, time, worked } = this;
    if (rule === EARLIEST) return following(store, worked, this.timeOf(store.min(worked)), Infinity);
    if (rule === LATEST) return following(store, worked ^ 1, 1 - this.timeOf(store.max(worked) + 1), Infinity);
    // The work follows the time as far as the edge of its span.
    if (rule === LEAST_WORKED) {
      const now = store.min(time) + this.offset;
      return following(store, time, calendar.elapsedAt(now), (calendar.spanAt(now)?.[1] ?? now) - now);
    }
    const now = store.max(time) + this.offset;
    return following(store, time ^ 1, 0 - calendar.elapsedAt(now), now - (calendar.spanAt(now - 1)?.[0] ?? now));
  }

  private workedAt(time: number): number {
    return this.calendar.elapsedAt(time + this.offset);
  }

  private timeOf(worked: number): number {
    return this.calendar.timeOf(worked) - this.offset;
  }
}
