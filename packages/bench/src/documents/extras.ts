// Rules that a case adds to its schedule document, which cannot hold them: how each is stated, and how it is checked.
import type { Resource, Schedule, ScheduledTask, ScheduleProblem } from 'tautline/scheduling';

type Placed = Pick<ScheduledTask, 'start' | 'end'>;

interface Extra {
  add(schedule: Schedule): void;
  /** `tasks` are all those of the problem, in its order. */
  fault(problem: ScheduleProblem, tasks: readonly Placed[]): string | undefined;
}

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

const QUARTER_HOUR = 15;
const ON_THE_QUARTER = range(10).map((k) => 45 * k);
const APART = range(5).map((k) => [90 * k + 4, 90 * k + 9]);

/** A user's own constraints on a plant: some tasks start on quarter hours, and some pairs do not overlap. */
const own: Extra = {
  add({ model, tasks }) {
    for (const i of ON_THE_QUARTER) model.add(tasks[i].start.mod(QUARTER_HOUR).eq(0));
    for (const [i, j] of APART) model.add(tasks[i].end.le(tasks[j].start).or(tasks[j].end.le(tasks[i].start)));
  },
  fault(_, tasks) {
    const odd = ON_THE_QUARTER.find((i) => tasks[i].start % QUARTER_HOUR !== 0);
    if (odd !== undefined) return `task ${odd} does not start on a quarter hour`;
    const pair = APART.find(([i, j]) => tasks[i].end > tasks[j].start && tasks[j].end > tasks[i].start);
    return pair && `tasks ${pair.join(' and ')} overlap`;
  },
};

/** Every two jobs of a flow shop, whose tasks are listed job by job, as the pairs of their tasks on each machine. */
function pairsOfJobs<Task>(tasks: readonly Task[], machines: number): [Task, Task][][] {
  return range(tasks.length / machines).flatMap((later) =>
    range(later).map((earlier) =>
      range(machines).map((k): [Task, Task] => [tasks[later * machines + k], tasks[earlier * machines + k]]),
    ),
  );
}

/** The jobs of a flow shop keep one order on all machines. */
const sameOrder: Extra = {
  add(schedule: Schedule & { sameOrder?(machines: readonly Resource[]): unknown }) {
    const { model, tasks, resources } = schedule;
    // A build that has a word for it is asked in that word, as its users would.
    if (schedule.sameOrder) {
      schedule.sameOrder(resources);
      return;
    }
    for (const pairs of pairsOfJobs(tasks, resources.length)) {
      const leads = model.bool();
      for (const [a, b] of pairs) {
        model.add(leads.implies(a.end.le(b.start)));
        model.add(leads.not().implies(b.end.le(a.start)));
      }
    }
  },
  fault({ resources }, tasks) {
    const isKept = pairsOfJobs(tasks, resources.length).every(
      (pairs) => pairs.every(([a, b]) => a.end <= b.start) || pairs.every(([a, b]) => b.end <= a.start),
    );
    return isKept ? undefined : 'two jobs change their order';
  },
};

export const EXTRAS = { own, sameOrder };

export type ExtraName = keyof typeof EXTRAS;
