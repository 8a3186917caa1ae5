import type { OrderData, ScheduleProblem, TaskData } from './types';

/** The order of each task. The problem may gain orders. */
export class Orders {
  private readonly byTask = new Map<number, OrderData>();
  private read = 0;

  constructor(private readonly problem: Pick<ScheduleProblem, 'tasks' | 'orders'>) {}

  of(task: number): OrderData | undefined {
    for (const { orders = [] } = this.problem; this.read < orders.length; this.read++) {
      for (const index of orders[this.read].tasks) this.byTask.set(index, orders[this.read]);
    }
    return this.byTask.get(task);
  }

  /** Whether a task may be absent. Its order has the last word. */
  isOptional(task: number): boolean {
    return (this.of(task) ?? this.problem.tasks[task]).optional === true;
  }

  /** Throws unless these are one task or more, which have no order yet. */
  checkFree(tasks: readonly number[], place: string): void {
    if (tasks.length === 0) throw new TypeError(`${place} needs one task or more.`);
    const seen = new Set<number>();
    for (const task of tasks) {
      const { name }: TaskData = this.problem.tasks[task];
      const other = this.of(task);
      if (other) throw new TypeError(`${place} lists "${name}", which belongs to the order "${other.name}" already.`);
      if (seen.has(task)) throw new TypeError(`${place} lists "${name}" twice.`);
      seen.add(task);
    }
  }
}
