// Rule: all constraints y != x + offset, as one graph. A variable that gets fixed removes a value from each neighbour.
// Explanation: that variable's value. Level: domain, for each constraint. Cost: O(neighbours) a fixed variable.
import {
  type Engine,
  type Facts,
  type Inbox,
  NONE,
  Priority,
  type Propagator,
  type Store,
  signed,
  type Var,
  Wake,
} from '@tautline/core';

export class Disequalities implements Propagator {
  readonly name = 'disequalities';
  readonly consistency = 'domain';
  readonly priority = Priority.Constant;
  readonly idempotent = false;
  readonly scope: readonly Var[] = [];
  readonly id: number;
  private readonly inbox: Inbox;
  /** By unsigned variable x, halved: triples (y, offset, frame), each saying y != x + offset. */
  private readonly neighbours: (number[] | undefined)[] = [];

  constructor(private readonly engine: Engine) {
    this.id = engine.post(this);
    this.inbox = engine.inboxOf(this.id);
  }

  attach(): void {}

  /** Adds y != x + offset, for two different variables. */
  add(x: Var, y: Var, offset: number): void {
    this.link(x, y, offset);
    this.link(y, x, 0 - offset);
    this.engine.schedule(this.id);
  }

  propagate(store: Store): boolean {
    for (let v = this.inbox.take(); v !== NONE; v = this.inbox.take()) {
      const list = this.neighbours[v];
      if (list === undefined || !store.isFixed(2 * v)) continue;
      const value = store.min(2 * v);
      for (let i = 0; i < list.length; i += 3) {
        if (!store.remove(list[i], value + list[i + 1], v)) return false;
        if (store.hasRemovedMuch) {
          this.inbox.add(v);
          break;
        }
      }
      if (store.shouldYield(list.length >> 1)) break;
    }
    return true;
  }

  explain(why: Facts, v: number, pruned: Var, removed: number): void {
    const value = why.min(2 * v);
    why.equals(2 * v, value);
    const list = this.neighbours[v] as number[];
    if (list[list.length - 1] <= why.frame) return;
    why.charge(list.length >> 3);
    for (let i = 0; i < list.length; i += 3) {
      if ((list[i] & ~1) === pruned && signed(list[i], value + list[i + 1]) === removed) why.restsOn(list[i + 2]);
    }
  }

  private link(from: Var, to: Var, offset: number): void {
    const { engine, neighbours } = this;
    const v = from >> 1;
    while (neighbours.length <= v) neighbours.push(undefined);
    if (neighbours[v] === undefined) {
      neighbours[v] = [];
      engine.watch(this.id, 2 * v, Wake.Fixed, v);
    }
    const list = neighbours[v];
    list.push(to ^ (from & 1), signed(from, offset), engine.baseLevel);
    this.inbox.add(v);
    if (engine.baseLevel === 0) return;
    engine.onPop(() => {
      list.length -= 3;
      if (list.length === 0) neighbours[v] = undefined;
    });
  }
}
