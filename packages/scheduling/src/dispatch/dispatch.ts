// A first schedule by priority rules. The solver's own heuristics see only constraints, whereas these rules know of
// due dates, calendars, set-ups and stock. The result is a hint: it decides where the search starts, never its answer.
import type { Steps } from '@tautline/model';
import { measureSchedule } from '../check';
import { mapInSteps } from '../pacer';
import { objectiveValue } from '../problem/measures';
import { pointsOf, shortestWork } from '../problem/modes';
import type { PrecedenceData, ScheduleProblem, TaskData } from '../problem/types';
import { type Plan, SerialBuilder, type Setting } from './serial-builder';

/** Tidying comes after the time limit, and must stay brief. */
const MOST_TO_TIDY = 500;

/** From this many tasks on, looking for gaps takes so long that a stop may come first. */
const MANY_TASKS = 200;

/** By task: the precedences that it is part of. */
type Links = readonly (readonly PrecedenceData[])[];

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

/** The best plan that any rule gives, if one gives any. `onPlan` hears of each that is the best so far. */
export function* dispatch(setting: Setting, onPlan?: (plan: Plan) => void): Steps<Plan | undefined> {
  const { problem } = setting;
  const { tasks } = problem;
  const links = yield* linksByTask(problem);
  if (!links) return undefined;
  const sorted = yield* topologicalOrder(links);

  let best: { readonly plan: Plan; readonly cost: number; readonly isHasty: boolean } | undefined;
  // It looks into one gap for each task.
  const hasty = tasks.length >= MANY_TASKS ? new SerialBuilder(setting, tasks.length) : undefined;
  function* attempt(builder: SerialBuilder, order: readonly number[], byTask: Links): Steps<void> {
    for (const task of order) if (!(yield* builder.place(task, byTask[task])) && !tasks[task].optional) return;
    const cost = yield* costOf(problem, builder.plan);
    if (best && (best.isHasty ? cost > best.cost : cost >= best.cost)) return;
    best = { plan: builder.plan, cost, isHasty: builder === hasty };
    onPlan?.(builder.plan);
  }
  for (const rule of RULES.filter(({ helps }) => helps(problem))) {
    const order = yield* orderBy(rule, setting, sorted, links);
    if (hasty && rule === RULES[0]) yield* attempt(hasty, order, links);
    const needed = order.filter((task) => !tasks[task].optional);
    const optional = order.filter((task) => tasks[task].optional);
    for (const list of optional.length > 0 ? [needed, order, [...needed, ...optional]] : [order]) {
      yield* attempt(new SerialBuilder(setting), list, links);
    }
  }
  return best?.plan;
}

function* costOf(problem: ScheduleProblem, plan: Plan): Steps<number> {
  const named = yield* mapInSteps(plan, (placement, i) => placement && { name: problem.tasks[i].name, ...placement });
  const placed = named.filter((placement) => placement !== undefined);
  return objectiveValue(problem, measureSchedule(problem, placed)) ?? 0;
}

/**
 * The plan without needless waits, which a search leaves wherever they cost nothing. Tasks keep their modes and none
 * ends later, so no measure rises. Where that cannot be had, the plan comes back as it is.
 */
export function* tidy(setting: Setting, plan: Plan): Steps<Plan> {
  const links = plan.length <= MOST_TO_TIDY && (yield* linksByTask(setting.problem));
  if (!links) return plan;
  const builder = new SerialBuilder(setting);
  const inOrder = (yield* topologicalOrder(links))
    .flatMap((task) => (plan[task] ? { task, ...plan[task] } : []))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  for (const { task, mode, end } of inOrder) {
    if (!(yield* builder.place(task, links[task], mode)) || (builder.plan[task]?.end ?? end) > end) return plan;
  }
  return builder.plan;
}

/** The links of each task, unless one joins a task to itself: a builder checks a link only against a placed task. */
function* linksByTask({ tasks, precedences, sameOrder }: ScheduleProblem): Steps<Links | undefined> {
  if (sameOrder) return undefined;
  const links = tasks.map((): PrecedenceData[] => []);
  for (const link of precedences) {
    if (link.from === link.to) return undefined;
    links[link.from].push(link);
    links[link.to].push(link);
    yield;
  }
  return links;
}

/** Each task after its predecessors. Those on or behind a cycle come last. */
function* topologicalOrder(links: Links): Steps<number[]> {
  const waiting = yield* mapInSteps(links, (own, task) => own.filter(({ to }) => to === task).length);
  const all = [...links.keys()];
  const order = all.filter((task) => waiting[task] === 0);
  for (const task of order) {
    for (const { from, to } of links[task]) if (from === task && --waiting[to] === 0) order.push(to);
    yield;
  }
  return [...order, ...all.filter((task) => waiting[task] > 0)];
}

/** Pinned tasks first, then the others by their keys. A task is at least as urgent as its successors. */
function* orderBy(
  { keyOf, isTime }: Rule,
  { problem: { tasks }, horizon }: Setting,
  sorted: readonly number[],
  links: Links,
): Steps<number[]> {
  const keys = yield* mapInSteps(tasks, (task) => keyOf(task, horizon));
  for (const task of [...sorted].reverse()) {
    const work = shortestWork(tasks[task]);
    for (const link of links[task].filter(({ from }) => from === task)) {
      const lead = (pointsOf(link)[0] === 'end' ? work : 0) + (link.minLag ?? 0);
      keys[task] = Math.min(keys[task], keys[link.to] - (isTime ? Math.max(0, lead) : 0));
    }
    yield;
  }
  const isFree = tasks.map(({ pinned }) => Number(pinned === undefined));
  return [...sorted].sort((a, b) => isFree[a] - isFree[b] || keys[a] - keys[b]);
}
