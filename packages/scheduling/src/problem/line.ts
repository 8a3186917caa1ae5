import type { ResourceData, ScheduleProblem, TaskData } from './types';

/** Each job has a place on each machine, whether it goes there or not. */
const MAX_PLACES = 1_000_000;

/** Machines that the jobs pass in one order, with the task of each job on each. */
export class Line {
  /** By job, and by the index of a machine among the problem's resources: the index of the task. */
  readonly jobs = new Map<string, Map<number, number>>();
  private readonly members = new Set<number>();

  /** Throws unless these are different machines. */
  constructor(
    readonly machines: readonly number[],
    private readonly problem: Pick<ScheduleProblem, 'resources' | 'tasks'>,
    place: string,
  ) {
    for (const machine of machines) {
      const { kind, name }: ResourceData = problem.resources[machine];
      if (kind !== 'machine') throw new TypeError(`${place} takes machines only, but "${name}" is a ${kind} resource.`);
      if (this.members.has(machine)) throw new TypeError(`${place} lists "${name}" twice.`);
      this.members.add(machine);
    }
  }

  /** With the tasks that the problem has so far. */
  static of(machines: readonly number[], problem: Pick<ScheduleProblem, 'resources' | 'tasks'>, place: string): Line {
    const line = new Line(machines, problem, place);
    for (const [index, task] of problem.tasks.entries()) {
      line.check(task, place);
      line.add(task, index);
    }
    return line;
  }

  /** Throws if the task would have no clear place in the order. */
  check(task: TaskData, place: string): void {
    const { name, job } = task;
    for (const machine of this.machinesOf(task)) {
      const on = this.problem.resources[machine].name;
      if (job === undefined) throw new TypeError(`${place} orders the jobs on "${on}", so "${name}" needs a job.`);
      const other = this.jobs.get(job)?.get(machine);
      if (other !== undefined) {
        const both = `"${this.problem.tasks[other].name}" and "${name}"`;
        throw new TypeError(`${place} allows a job one task on each machine, but "${job}" has ${both} on "${on}".`);
      }
      if (!this.jobs.has(job) && (this.jobs.size + 1) * this.machines.length > MAX_PLACES)
        throw new RangeError(`${place} takes at most ${MAX_PLACES} jobs times machines.`);
    }
  }

  /** For a task that has passed `check`. */
  add(task: TaskData, index: number): void {
    const job = task.job as string;
    for (const machine of this.machinesOf(task))
      this.jobs.set(job, (this.jobs.get(job) ?? new Map()).set(machine, index));
  }

  private machinesOf({ modes }: TaskData): number[] {
    return modes.flatMap(({ uses }) => uses.map((use) => use.resource).filter((each) => this.members.has(each)));
  }
}
