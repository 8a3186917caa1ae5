import type { Steps } from '@tautline/model';
import { greatest, shortestWork } from './problem/modes';
import { Orders } from './problem/orders';
import { sinceOf } from './problem/periods';
import type { PrecedenceData, ScheduleProblem } from './problem/types';

/** A makespan that no schedule beats, and that needs no model: the work of the busiest machine or the longest chain. */
export function* workBound(problem: ScheduleProblem): Steps<number> {
  const { tasks, resources, precedences } = problem;
  const orders = new Orders(problem);
  const loads = resources.map(() => 0);
  const starts = tasks.map((task) => (sinceOf(task) < 0 ? sinceOf(task) : (task.release ?? 0)));
  const waiting = tasks.map(() => 0);
  const arcs = tasks.map((): PrecedenceData[] => []);
  for (const precedence of precedences) {
    const { from, to, type = 'endToStart' } = precedence;
    if (type === 'endToStart' && !orders.isOptional(from) && !orders.isOptional(to)) {
      arcs[from].push(precedence);
      waiting[to]++;
    }
    yield;
  }
  let longest = 0;
  // A task in a cycle of lags never gets ready, which only weakens the bound.
  const ready = [...tasks.keys()].filter((task) => waiting[task] === 0 && !orders.isOptional(task));
  for (const task of ready) {
    const { modes } = tasks[task];
    const work = shortestWork(tasks[task]);
    const end = starts[task] + work;
    longest = Math.max(longest, end);
    for (const { to, minLag = 0 } of arcs[task]) {
      starts[to] = Math.max(starts[to], end + minLag);
      if (--waiting[to] === 0) ready.push(to);
    }
    const users = new Map<number, number>();
    for (const { resource } of modes.flatMap(({ uses }) => uses)) {
      if (resources[resource].kind === 'machine') users.set(resource, (users.get(resource) ?? 0) + 1);
    }
    // A task that is under way has done some of its work by time 0.
    const left = Math.max(0, work + sinceOf(tasks[task]));
    for (const [machine, count] of users) if (count === modes.length) loads[machine] += left;
    yield;
  }
  return Math.max(longest, greatest(loads));
}
