// A first schedule by priority rules. The solver's own heuristics see only constraints, whereas these rules know of
// due dates, calendars, set-ups and stock. The result is a hint: it decides where the search starts, never its answer.
import { measureSchedule } from '../check';
import { objectiveValue } from '../problem/measures';
import { pointsOf, shortestWork } from '../problem/modes';
import type { WorkingWindows } from '../problem/periods';
import type { PrecedenceData, ScheduleProblem, TaskData } from '../problem/types';
import { Board, type Plan } from './board';

/** Tidying comes after the time limit, and must stay brief. */
const MOST_TO_TIDY = 500;

/** Tasks are placed in the order of their keys. */
interface Rule {
  readonly keyOf: (task: TaskData, horizon: number) => number;
  /** Whether keys are times to start by, so that a task's key comes a lag before those of its successors. */
  readonly isTime: boolean;
  readonly helps: (problem: ScheduleProblem) => boolean;
}

function latestStart(task: TaskData, end: number): number {
  return task.pinned ?? Math.min(task.deadline ?? end, end) - shortestWork(task);
}

const RULES: readonly Rule[] = [
  { keyOf: latestStart, isTime: true, helps: () => true },
  {
    keyOf: (task, horizon) => latestStart(task, task.due ?? horizon),
    isTime: true,
    helps: ({ tasks }) => tasks.some((task) => task.due !== undefined),
  },
  // Smith's rule: the least work for its weight first.
  {
    keyOf: (task) => (task.weight === 0 ? Number.MAX_VALUE : shortestWork(task) / (task.weight ?? 1)),
    isTime: false,
    helps: ({ objective }) => objective !== undefined,
  },
];

/** The best plan that any rule gives, if one gives any. */
export function dispatch(problem: ScheduleProblem, horizon: number, windows: WorkingWindows): Plan | undefined {
  const { tasks } = problem;
  const links = linksByTask(problem);
  if (!links) return undefined;
  const sorted = topologicalOrder(links);

  let best: { readonly plan: Plan; readonly cost: number } | undefined;
  for (const rule of RULES.filter(({ helps }) => helps(problem))) {
    const order = orderBy(rule, problem, horizon, sorted, links);
    const needed = order.filter((task) => !tasks[task].optional);
    const optional = order.filter((task) => tasks[task].optional);
    for (const list of optional.length > 0 ? [needed, order, [...needed, ...optional]] : [order]) {
      const board = new Board(problem, horizon, windows);
      if (!list.every((task) => board.place(task, links[task]) || tasks[task].optional)) continue;
      const placed = board.plan.flatMap((placement, i) => (placement ? { ...placement, name: tasks[i].name } : []));
      const cost = objectiveValue(problem, measureSchedule(problem, placed)) ?? 0;
      if (!best || cost < best.cost) best = { plan: board.plan, cost };
    }
  }
  return best?.plan;
}

/**
 * The plan without needless waits, which a search leaves wherever they cost nothing. Tasks keep their modes and none
 * ends later, so no measure rises. Where that cannot be had, the plan comes back as it is.
 */
export function tidy(problem: ScheduleProblem, horizon: number, windows: WorkingWindows, plan: Plan): Plan {
  const links = plan.length <= MOST_TO_TIDY && linksByTask(problem);
  if (!links) return plan;
  const board = new Board(problem, horizon, windows);
  const inOrder = topologicalOrder(links)
    .flatMap((task) => (plan[task] ? { task, ...plan[task] } : []))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const fits = inOrder.every(
    ({ task, mode, end }) => board.place(task, links[task], mode) && (board.plan[task]?.end ?? end) <= end,
  );
  return fits ? board.plan : plan;
}

/** The links of each task, unless one joins a task to itself: a board checks a link only against a placed task. */
function linksByTask({ tasks, precedences }: ScheduleProblem): PrecedenceData[][] | undefined {
  if (precedences.some(({ from, to }) => from === to)) return undefined;
  const links = tasks.map((): PrecedenceData[] => []);
  for (const link of precedences) for (const task of [link.from, link.to]) links[task].push(link);
  return links;
}

/** Each task after its predecessors. Those on or behind a cycle come last. */
function topologicalOrder(links: readonly (readonly PrecedenceData[])[]): number[] {
  const waiting = links.map((own, task) => own.filter(({ to }) => to === task).length);
  const all = [...links.keys()];
  const order = all.filter((task) => waiting[task] === 0);
  for (const task of order) {
    for (const { from, to } of links[task]) if (from === task && --waiting[to] === 0) order.push(to);
  }
  return [...order, ...all.filter((task) => waiting[task] > 0)];
}

/** Pinned tasks first, then the others by their keys. A task is at least as urgent as its successors. */
function orderBy(
  { keyOf, isTime }: Rule,
  { tasks }: ScheduleProblem,
  horizon: number,
  sorted: readonly number[],
  links: readonly (readonly PrecedenceData[])[],
): number[] {
  const keys = tasks.map((task) => keyOf(task, horizon));
  for (const task of [...sorted].reverse()) {
    for (const link of links[task].filter(({ from }) => from === task)) {
      const lead = (pointsOf(link)[0] === 'end' ? shortestWork(tasks[task]) : 0) + (link.minLag ?? 0);
      keys[task] = Math.min(keys[task], keys[link.to] - (isTime ? Math.max(0, lead) : 0));
    }
  }
  const isFree = (task: number): number => Number(tasks[task].pinned === undefined);
  return [...sorted].sort((a, b) => isFree(a) - isFree(b) || keys[a] - keys[b]);
}
