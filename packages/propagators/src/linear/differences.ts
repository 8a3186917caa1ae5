// Rule: all constraints condition -> x + gap <= y, as one graph over signed variables. A rising lower bound is pushed
// along true edges, and an edge that can no longer hold has its condition made false. A cycle of pushes fails at once.
// Explanation: the weakest bound of the edge's source, and its condition; for a cycle, the conditions alone.
// Level: domain, for each constraint. Cost: O(edges) a round of Bellman and Ford's algorithm.
// Source: Feydy, Schutt and Stuckey, "Global difference constraint propagation for finite domain solvers", 2008.
import {
  type Engine,
  type Facts,
  type Inbox,
  type Literal,
  MAX_VALUE,
  NONE,
  Priority,
  type Propagator,
  resized,
  type Store,
  TRUE,
  type Var,
  Wake,
  withRoom,
} from '@tautline/core';
import { type Push, type Pusher, plus } from './creep/push';
import { EdgeLists } from './edge-lists';

const FIRST_CYCLE_CHECK = 256;
const LONG_RUN = 64;
const MOST_PATH_STEPS = 64;

export class Differences implements Propagator, Pusher {
  readonly name = 'differences';
  readonly consistency = 'domain';
  readonly priority = Priority.Constant;
  readonly idempotent = true;
  readonly scope: readonly Var[] = [];
  readonly id: number;

  /** Edge e says condition -> from + gap <= to. Edge e ^ 1 is the same constraint on the negated variables. */
  count = 0;
  from = new Int32Array(16);
  to = new Int32Array(16);
  gap = new Float64Array(16);
  condition = new Int32Array(16);
  private frame = new Int32Array(16);
  /** By signed variable: the edges to look at when its lower bound rises. */
  private readonly lists = new EdgeLists();
  private readonly inbox: Inbox;

  private pushedBy = new Int32Array(16);
  private pushedIn = new Float64Array(16);
  private visitedIn = new Float64Array(16);
  private run = 1;
  private walks = 0;
  private pushes = 0;
  private nextCycleCheck = FIRST_CYCLE_CHECK;

  constructor(private readonly engine: Engine) {
    this.id = engine.post(this);
    this.inbox = engine.inboxOf(this.id);
  }

  attach(): void {}

  /** Adds condition -> x + gap <= y, for two different variables. */
  add(x: Var, y: Var, gap: number, condition: Literal = TRUE): void {
    const { engine } = this;
    if (engine.varEnd > this.pushedBy.length) this.growVariables(engine.lb.length);
    this.addEdge(x, y, gap, condition);
    this.addEdge(y ^ 1, x ^ 1, gap, condition);
    engine.schedule(this.id);
  }

  /** What the true edges near `source` prove of target - source; -Infinity if nothing. */
  leastGap(source: Var, target: Var): number {
    const { lists, engine } = this;
    const gaps = new Map<Var, number>([[source, 0]]);
    let steps = 0;
    // A map's iteration reaches what is added during it.
    for (const [x, reached] of gaps) {
      if (!lists.has(x) || Math.abs(reached) > MAX_VALUE) continue;
      for (let at = lists.start[x]; at < lists.end[x] && steps < MOST_PATH_STEPS; at++, steps++) {
        const edge = lists.pool[at];
        if (this.from[edge] !== x || !engine.isTrue(this.condition[edge])) continue;
        gaps.set(this.to[edge], Math.max(gaps.get(this.to[edge]) ?? -Infinity, reached + this.gap[edge]));
      }
    }
    return gaps.get(target) ?? -Infinity;
  }

  propagate(store: Store): boolean {
    const { inbox, lists } = this;
    let consistent = true;
    for (let x = inbox.take(); x !== NONE; x = inbox.take()) {
      if (this.pushes > LONG_RUN && this.isOutdated(store, x)) continue;
      consistent = this.relax(store, x);
      if (!consistent) break;
      if (store.shouldYield(3 + ((lists.end[x] - lists.start[x]) >> 1))) return true;
    }
    this.run++;
    this.pushes = 0;
    this.nextCycleCheck = FIRST_CYCLE_CHECK;
    return consistent;
  }

  pushOf(_store: Store, _x: Var, hint: number): Push | undefined {
    if ((hint & 1) === 1) return undefined;
    const edge = hint >> 1;
    return {
      weight: 1,
      cases: [plus(this.from[edge], this.gap[edge])],
      explain: (why) => why.holds(this.condition[edge]).restsOn(this.frame[edge]),
    };
  }

  explain(why: Facts, hint: number, _x: Var, bound: number): void {
    const edge = hint >> 1;
    const from = this.from[edge];
    why.restsOn(this.frame[edge]);
    if ((hint & 1) === 0) why.atLeast(from, bound - this.gap[edge]).holds(this.condition[edge]);
    else {
      const min = why.min(from);
      why.atLeast(from, min).atMost(this.to[edge], min + this.gap[edge] - 1);
    }
  }

  /** Whether the edge that pushed x is about to push it further, so that passing its bound on now would be wasted. */
  private isOutdated(store: Store, x: Var): boolean {
    if (this.pushedIn[x] !== this.run) return false;
    const edge = this.pushedBy[x];
    const isLive = edge < this.count && this.to[edge] === x && store.isTrue(this.condition[edge]);
    return isLive && store.min(this.from[edge]) + this.gap[edge] > store.min(x);
  }

  private relax(store: Store, x: Var): boolean {
    const { lb } = store;
    const { from, to, gap, condition } = this;
    const { pool } = this.lists;
    for (let at = this.lists.start[x], end = this.lists.end[x]; at < end; at++) {
      const edge = pool[at];
      const when = condition[edge];
      const target = to[edge];
      const bound = lb[from[edge]] + gap[edge];
      // A true edge acts above the target's minimum, and an open one above its maximum. As a sum of products, this
      // needs one branch that is seldom taken, where the three tests would each be guessed wrong half the time.
      const holds = lb[when] + (when & 1);
      const mayHold = (when & 1) - lb[when ^ 1];
      if (mayHold * (bound + lb[target ^ 1]) <= holds * (lb[target] + lb[target ^ 1])) continue;
      const overshoots = bound + lb[target ^ 1] > 0;
      if (holds > 0) {
        this.pushedBy[target] = edge;
        this.pushedIn[target] = this.run;
        if ((overshoots || ++this.pushes === this.nextCycleCheck) && this.failsByCycle(store, target)) return false;
        if (!store.setMin(target, bound, 2 * edge)) return false;
        this.revisit(target);
      } else if (overshoots) {
        if (!store.setTrue(when ^ 1, 2 * edge + 1)) return false;
        this.revisit(when ^ 1);
      }
    }
    return true;
  }

  private revisit(x: Var): void {
    if (this.lists.has(x)) this.inbox.add(x);
  }

  /** Follows this run's pushes back from x, and fails if they lead into a cycle of true edges that gains. */
  private failsByCycle(store: Store, x: Var): boolean {
    const { pushedBy, from } = this;
    const walk = ++this.walks;
    this.nextCycleCheck *= 2;
    let start = x;
    for (; this.pushedIn[start] === this.run && this.visitedIn[start] !== walk; start = from[pushedBy[start]]) {
      this.visitedIn[start] = walk;
    }
    if (this.visitedIn[start] !== walk) return false;
    const reason = store.because();
    let gain = 0;
    let node = start;
    do {
      const edge = pushedBy[node];
      if (edge >= this.count || this.to[edge] !== node || !store.isTrue(this.condition[edge])) return false;
      gain += this.gap[edge];
      if (Math.abs(gain) > 4 * MAX_VALUE) return false;
      reason.holds(this.condition[edge]).restsOn(this.frame[edge]);
      node = from[edge];
    } while (node !== start);
    return gain > 0 && !store.fail(reason.done());
  }

  private addEdge(from: Var, to: Var, gap: number, condition: Literal): void {
    const edge = this.count++;
    if (edge === this.from.length) {
      this.from = withRoom(this.from, this.count);
      this.to = withRoom(this.to, this.count);
      this.gap = withRoom(this.gap, this.count);
      this.condition = withRoom(this.condition, this.count);
      this.frame = withRoom(this.frame, this.count);
    }
    this.from[edge] = from;
    this.to[edge] = to;
    this.gap[edge] = gap;
    this.condition[edge] = condition;
    this.frame[edge] = this.engine.baseLevel;
    this.list(from, edge);
    if (condition !== TRUE) this.list(condition, edge);
    this.inbox.add(from);
    if (this.engine.baseLevel > 0) this.engine.onPop(this.dropLastEdge);
  }

  private readonly dropLastEdge = (): void => {
    const edge = --this.count;
    if (this.condition[edge] !== TRUE) this.lists.pop(this.condition[edge]);
    this.lists.pop(this.from[edge]);
  };

  private list(x: Var, edge: number): void {
    if (!this.lists.has(x)) this.engine.watch(this.id, x, Wake.Min, x);
    this.lists.push(x, edge);
  }

  private growVariables(length: number): void {
    this.pushedBy = resized(this.pushedBy, length);
    this.pushedIn = resized(this.pushedIn, length);
    this.visitedIn = resized(this.visitedIn, length);
    this.lists.grow(length);
  }
}
