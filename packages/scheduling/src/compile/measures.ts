import { and, type Expr, max, type Operand, type Steps, sum } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { shortestWork } from '../problem/modes';
import { earliestOf, sinceOf } from '../problem/periods';
import type { Measure, OrderTerms, ScheduleProblem } from '../problem/types';
import { claimsByResource } from './claims';
import { setupTotalOf } from './machines';
import { changesOf } from './previous';
import type { Frame, TaskVariables } from './task-variables';

/** A task or an order, as the measures see it. */
interface Item extends OrderTerms, Pick<TaskVariables, 'present'> {
  /** It is done at the last of these. */
  readonly ends: readonly Expr[];
  /** Whether its order stands for it where all work counts, and not only what is due. */
  readonly isPart: boolean;
}

/** The exact value of a measure. If it is `lean`, that rests on all precedences being in force. */
export function* measureExpression(
  measure: Measure,
  frame: Frame,
  variables: readonly TaskVariables[],
  lean = false,
): Steps<Expr> {
  const { problem } = frame;
  if (measure === 'changedTasks') return sum(yield* changesOf(frame, variables));
  if (measure === 'cost') return sum(yield* mapInSteps(problem.tasks, (task, i) => costOf(task, variables[i])));
  if (measure === 'setupTime') {
    const totals: Operand[] = [];
    for (const [i, claims] of (yield* claimsByResource(frame, variables)).entries()) {
      const resource = problem.resources[i];
      if (resource.kind === 'machine') totals.push(yield* setupTotalOf(resource, claims));
    }
    return sum(totals);
  }
  const items = yield* itemsOf(frame, variables, lean);
  const shares = yield* mapInSteps(items, (item) => shareOf(measure, item));
  if (measure === 'makespan' || measure === 'maxTardiness') return max([0, ...shares.filter((share) => share !== 0)]);
  const terms = shares
    .map((share, i) => ({ weight: items[i].weight ?? 1, share }))
    .filter(({ weight, share }) => weight > 0 && share !== 0);
  return sum(
    terms.map((term) => term.share),
    terms.map((term) => term.weight),
  );
}

function* itemsOf({ problem, orders }: Frame, variables: readonly TaskVariables[], lean: boolean): Steps<Item[]> {
  const items = yield* mapInSteps(problem.tasks, (task, i): Item => {
    const { due, weight, release = sinceOf(task) } = task;
    const { end, present } = variables[i];
    return { due, weight, release, present, ends: [end], isPart: orders.of(i) !== undefined };
  });
  if (!problem.orders?.length) return items;
  const followed = yield* followedTasks(problem, (from, to) => lean && orders.of(from) === orders.of(to));
  for (const order of problem.orders) {
    const { due, weight, tasks } = order;
    const release = order.release ?? earliestOf(tasks.map((i) => problem.tasks[i]));
    const last = tasks.filter((i) => !followed.has(i));
    const ends = (last.length > 0 ? last : tasks).map((i) => variables[i].end);
    items.push({ due, weight, release, present: variables[tasks[0]].present, ends, isPart: false });
    yield;
  }
  return items;
}

function shareOf(measure: Measure, { due, release = 0, ends, present, isPart }: Item): Operand {
  const ifPresent = (value: Expr): Expr => present?.times(value) ?? value;
  const end = ends.length === 1 ? ends[0] : max(ends);
  if (measure === 'makespan') return ifPresent(end);
  if (measure === 'absentTasks') return isPart ? 0 : (present?.not() ?? 0);
  if (measure === 'flowTime') return isPart ? 0 : ifPresent(end.minus(release));
  if (due === undefined) return 0;
  if (measure === 'earliness') return ifPresent(max([0, sum([end, due], [-1, 1])]));
  if (measure !== 'lateTasks') return ifPresent(max([0, ...ends.map((each) => each.minus(due))]));
  return present ? and([present, end.gt(due)]) : end.gt(due);
}

function costOf({ modes }: ScheduleProblem['tasks'][number], variables: TaskVariables): Expr {
  return sum(
    variables.modes.map(({ chosen = 1 }) => chosen),
    modes.map(({ cost = 0 }) => cost),
  );
}

/**
 * Which tasks are sure to end by the time another does, by the links that `counts`. Of tasks that might end together,
 * the last one is not.
 */
export function* followedTasks(
  { tasks, precedences }: ScheduleProblem,
  counts: (from: number, to: number) => boolean,
): Steps<Set<number>> {
  const followed = new Set<number>();
  for (const { from, to, type = 'endToStart', minLag = 0 } of precedences) {
    if (!counts(from, to) || !type.startsWith('end')) continue;
    const lead = minLag + (type === 'endToStart' ? shortestWork(tasks[to]) : 0);
    if (minLag >= 0 && (lead > 0 || to > from)) followed.add(from);
    yield;
  }
  return followed;
}
