// The checker's reading of orders, `sameResource` and a frozen plan.
import type { Faults } from './check-resources';
import { NameMap } from './problem/name-map';
import type { ScheduledTask, ScheduleProblem, TaskData } from './problem/types';

type Placed = Pick<NameMap<Pick<ScheduledTask, 'start' | 'end' | 'mode'>>, 'get' | 'has'>;

/** Tasks that are missing, and orders that are broken up or miss their dates. */
export function* presenceFaults({ tasks, orders = [] }: ScheduleProblem, placed: Placed): Faults {
  const mayLack = tasks.map(({ optional }) => optional === true);
  for (const { name, tasks: members, release = -Infinity, deadline = Infinity, optional } of orders) {
    const isOptional = optional ?? members.every((i) => tasks[i].optional);
    const isBegun = members.some((i) => placed.has(tasks[i].name));
    for (const i of members) {
      const task = tasks[i].name;
      const placement = placed.get(task);
      mayLack[i] = isOptional;
      if (!placement) yield isOptional && isBegun ? `order ${name} is scheduled without ${task}` : undefined;
      else if (placement.start < release) yield `${task} starts before the release of order ${name} at ${release}`;
      else
        yield placement.end > deadline ? `${task} ends after the deadline of order ${name} at ${deadline}` : undefined;
    }
  }
  for (const [i, { name }] of tasks.entries()) if (!mayLack[i] && !placed.has(name)) yield `${name} is missing`;
}

export function* sameResourceFaults({ resources, tasks, sameResource = [] }: ScheduleProblem, placed: Placed): Faults {
  const usesIn = (task: TaskData, resource: number): boolean[] =>
    task.modes.map(({ uses }) => uses.some((use) => use.resource === resource));
  for (const [a, b] of sameResource.map((pair) => pair.map((i) => tasks[i]))) {
    const [first, second] = [placed.get(a.name), placed.get(b.name)];
    if (!first || !second) continue;
    const choices = [...new Set(a.modes.flatMap(({ uses }) => uses.map((use) => use.resource)))]
      .filter((resource) => resources[resource].kind !== 'consumable')
      .map((resource) => [usesIn(a, resource), usesIn(b, resource)])
      .filter(([ofA, ofB]) => ofB.includes(true) && [...ofA, ...ofB].includes(false))
      .map(([ofA, ofB]) => Number(ofA[first.mode]) + Number(ofB[second.mode]));
    const isSame = !choices.includes(1) && (choices.length === 0 || choices.includes(2));
    yield isSame ? undefined : `${a.name} and ${b.name} are not on the same resource`;
  }
}

/** The starts and modes that the previous plan has frozen, by name. */
export function frozenPlaces({ previous }: ScheduleProblem): NameMap<{ start: number; mode?: number }> {
  const { tasks = [], frozenUntil = -Infinity } = previous ?? {};
  return new NameMap(tasks.filter(({ start }) => start < frozenUntil).map((task) => [task.name, task]));
}

export function* frozenFaults(problem: ScheduleProblem, placed: Placed): Faults {
  const until = problem.previous?.frozenUntil;
  if (until === undefined) return;
  const frozen = frozenPlaces(problem);
  for (const { name, pinned = 0 } of problem.tasks) {
    const [now, then] = [placed.get(name), frozen.get(name)];
    if (then) {
      const isKept = now?.start === then.start && now.mode === (then.mode ?? now.mode);
      yield isKept ? undefined : `${name} has left its frozen place at ${then.start}`;
    } else if (now && now.start < until && pinned >= 0) {
      yield `${name} starts at ${now.start}, but the plan is frozen until ${until}`;
    }
  }
}
