// Keeps a list from taking more of a stock than the tasks before have put in, since the decoder never goes back for that.
import type { Clock } from '@tautline/core';
import type { Mode, Project } from '../project';
import type { Units } from './units';

export class Stocks {
  /** By resource that tasks fill: what it has without them, in the end. */
  private readonly supplies = new Map<number, number>();

  constructor(
    private readonly project: Project,
    private readonly clock: Clock,
  ) {
    for (const [resource, { capacity, produced }] of project.resources.entries())
      if (produced !== undefined) this.supplies.set(resource, capacity - produced);
  }

  /** Puts each unit that would run short, and those that follow it, behind the first units that supply it. */
  defer(units: Units, order: Int32Array): void {
    if (this.supplies.size === 0) return;
    const levels = new Map(this.supplies);
    const isListed = new Uint8Array(units.count);
    const waiting: number[] = [];
    let count = 0;
    const list = (unit: number): boolean => {
      if (units.before.of(unit).some((other) => isListed[other] === 0) || !this.draw(units.members.of(unit), levels))
        return false;
      isListed[unit] = 1;
      order[count++] = unit;
      return true;
    };
    for (let rank = 0; rank < units.count; rank++) {
      const unit = order[rank];
      if (!list(unit)) waiting.push(unit);
      else if (units.members.of(unit).some((i) => this.project.tasks[i][0].fills.length > 0)) {
        let kept = 0;
        for (const other of waiting) if (!list(other)) waiting[kept++] = other;
        waiting.length = kept;
      }
    }
    order.set(waiting, count);
  }

  /** Changes the levels by what some tasks take and give in their first modes, unless one would run short. */
  private draw(tasks: Int32Array, levels: Map<number, number>): boolean {
    const after = new Map<number, number>();
    const add = (resource: number, amount: number): number => {
      const level = (after.get(resource) ?? levels.get(resource) ?? Infinity) + amount;
      if (level < Infinity) after.set(resource, level);
      return level;
    };
    this.clock.ticks += 10 * tasks.length;
    for (const i of tasks) {
      const { uses, fills }: Mode = this.project.tasks[i][0];
      if (uses.some(({ resource, amount }) => add(resource, -amount) < 0)) return false;
      for (const { resource, amount } of fills) add(resource, amount);
    }
    for (const [resource, level] of after) levels.set(resource, level);
    return true;
  }
}
