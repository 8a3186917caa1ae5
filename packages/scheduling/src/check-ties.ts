// The checker's reading of orders, `sameResource` and a frozen plan.
import { append } from '@tautline/core';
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

/** By resource: the modes of a task that use it. */
function modesByResource({ modes }: TaskData): Map<number, number[]> {
  const users = new Map<number, number[]>();
  for (const [mode, { uses }] of modes.entries()) for (const { resource } of uses) append(users, resource, mode);
  return users;
}

export function* sameResourceFaults({ resources, tasks, sameResource = [] }: ScheduleProblem, placed: Placed): Faults {
  for (const [a, b] of sameResource.map((pair) => pair.map((i) => tasks[i]))) {
    const [first, second] = [placed.get(a.name), placed.get(b.name)];
    if (!first || !second) continue;
    const ofSecond = modesByResource(b);
    // For each resource that is a matter of choice: how many of the two take it.
    const choices = [...modesByResource(a)].flatMap(([resource, ofA]) => {
      const ofB = resources[resource].kind === 'consumable' ? undefined : ofSecond.get(resource);
      if (!ofB || ofA.length + ofB.length === a.modes.length + b.modes.length) return [];
      return Number(ofA.includes(first.mode)) + Number(ofB.includes(second.mode));
    });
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
  for (const { name, modes, pinned = 0 } of problem.tasks) {
    const [now, then] = [placed.get(name), frozen.get(name)];
    if (then) {
      const { start, mode = modes.length } = then;
      const isKept = now?.start === start && (now.mode === mode || mode >= modes.length);
      yield isKept ? undefined : `${name} has left its frozen place at ${then.start}`;
    } else if (now && now.start < until && pinned >= 0) {
      yield `${name} starts at ${now.start}, but the plan is frozen until ${until}`;
    }
  }
}
