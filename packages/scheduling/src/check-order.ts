// Whether some machines agree on an order of the jobs, by putting the jobs in one.
import type { Interval } from './check-periods';
import type { TaskData } from './problem/types';

interface Visit extends Interval {
  readonly task: TaskData;
}

/** A machine with its tasks in order of time. */
interface Queue {
  readonly name: string;
  readonly inOrder: readonly Visit[];
}

/** The fault, if there is one, and nothing wherever the check may pause. */
export function* orderFaults(queues: readonly Queue[]): Generator<string | undefined, void, void> {
  // A turn is one job, or several whose tasks have no length and lie at one instant.
  const turns = queues.map((): Set<string>[] => []);
  /** By job: its turn on each machine that it visits, and on how many of them it still has to wait. */
  const jobs = new Map<string, { readonly turns: [machine: number, turn: number][]; waits: number }>();
  for (const [machine, { inOrder }] of queues.entries()) {
    for (const [i, { end, task }] of inOrder.entries()) {
      if (i === 0 || inOrder[i - 1].start < end) turns[machine].push(new Set());
      const [name, turn] = [task.job ?? task.name, turns[machine].length - 1];
      const job = jobs.get(name) ?? { turns: [], waits: 0 };
      job.turns.push([machine, turn]);
      job.waits += Number(turn > 0);
      turns[machine][turn].add(name);
      jobs.set(name, job);
      yield;
    }
  }
  const current = queues.map(() => 0);
  const ready = [...jobs].filter(([, { waits }]) => waits === 0).map(([name]) => name);
  for (const name of ready) {
    for (const [machine, turn] of jobs.get(name)?.turns ?? []) {
      turns[machine][turn].delete(name);
      if (turns[machine][turn].size > 0) continue;
      for (const next of turns[machine][++current[machine]] ?? []) {
        const job = jobs.get(next);
        if (job && --job.waits === 0) ready.push(next);
      }
    }
    jobs.delete(name);
    yield;
  }

  // Each job that is left waits for another, so following them comes round.
  const waitsFor = new Map<string, string>();
  let [name] = jobs.keys();
  while (name !== undefined && !waitsFor.has(name)) {
    const [machine] = jobs.get(name)?.turns.find(([each, turn]) => turn > current[each]) ?? [0];
    const [first] = turns[machine][current[machine]];
    waitsFor.set(name, `${name} follows ${first} on ${queues[machine].name}`);
    name = first;
  }
  const cycle = [...waitsFor.values()].slice([...waitsFor.keys()].indexOf(name));
  if (cycle.length > 0) yield `the jobs are not in one order: ${cycle.join(', and ')}`;
}
