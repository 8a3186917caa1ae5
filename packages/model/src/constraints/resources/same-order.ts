import { checkInteger, type Literal, ONE, TRUE } from '@tautline/core';
import { OrderTransfer, type Task } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition } from '../../expressions/nodes';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { type DisjunctiveTask, disjunctive } from './disjunctive';
import { compileTask, postOrdered, recordsOf, requireSize, tasksOf } from './intervals';
import { isSolid, notePlace } from './job-orders';
import { allOf, pairCount, reserveBooleans } from './pairs';

interface Data {
  readonly machines: number;
}

/**
 * Its operands are a start, a duration and a presence for each job and, within that, for each machine. It holds if
 * there is an order of all jobs in which, on every machine, each present task ends before those of later jobs start.
 */
export const SAME_ORDER: RelationOperator<Data> = { name: 'sameOrder', holds, post };

/** The machines' orders, as arcs between the jobs and the instants that part them, must have no cycle. */
function holds(values: readonly number[], { machines }: Data): boolean {
  const jobs = recordsOf(recordsOf(values, 3), machines);
  const successors = jobs.map((): number[] => []);
  for (let machine = 0; machine < machines && jobs.length > 0; machine++) {
    const present = jobs.flatMap((tasks, job) => {
      const [start, duration, isPresent] = tasks[machine];
      return isPresent === 0 ? [] : [{ job, start, end: start + duration }];
    });
    present.sort((a, b) => a.start - b.start || a.end - b.end);
    for (const [k, { job, start, end }] of present.entries()) {
      if (end < start || (k > 0 && start < present[k - 1].end)) return false;
      // Tasks of no length at one instant lie between the same two partings.
      if (k === 0) successors.push([], []);
      else if (present[k - 1].start < end) successors.push([]);
      successors[successors.length - 2].push(job);
      successors[job].push(successors.length - 1);
    }
  }
  const waiting = new Int32Array(successors.length);
  for (const list of successors) for (const node of list) waiting[node]++;
  const order = [...waiting.keys()].filter((node) => waiting[node] === 0);
  for (const node of order) for (const next of successors[node]) if (--waiting[next] === 0) order.push(next);
  return order.length === successors.length;
}

function* post(compiler: Compiler, { operands, data }: Condition<Data>, guard: Literal): Steps {
  yield* compiler.prepare(operands);
  const tasks = yield* mapInSteps(compiler, recordsOf(operands, 3), 30, ([start, duration, present]): Task => {
    requireSize(compiler, duration, compiler.literal(present), guard);
    return compileTask(compiler, start, duration, compiler.literal(present));
  });
  const jobs = recordsOf(tasks, data.machines);
  if (jobs.length < 2) return;
  const machines = jobs[0].map((_, machine) => jobs.map((job) => job[machine]));
  // A machine that every job spends time on shows the whole order. Failing that, ranks stand in for one.
  let leader = machines.find((list) => list.every((task) => isSolid(compiler, task)));
  if (leader === undefined) {
    leader = jobs.map((): Task => {
      const x = compiler.engine.newVar(0, jobs.length - 1);
      return { start: { x, offset: 0 }, end: { x, offset: 1 }, duration: ONE, present: TRUE };
    });
    machines.push(leader);
  }
  if (reserveBooleans(compiler, machines.length * pairCount(jobs.length))) yield* postPairs(compiler, machines, guard);
  else yield* postTransfers(compiler, leader, machines, guard);
}

/** One Boolean for each pair of jobs. */
function* postPairs(compiler: Compiler, machines: readonly Task[][], guard: Literal): Steps {
  const { engine, advice } = compiler;
  const orders = machines[0].map((_, b) => Array.from({ length: b }, () => engine.newBool()));
  if (!engine.learning) for (const order of orders.flat()) compiler.append(advice.decisive, order);
  for (const tasks of machines) {
    const machine = { orders };
    for (const [b, second] of tasks.entries()) {
      for (const [a, order] of orders[b].entries()) {
        const first = tasks[a];
        const conditions = [guard, first.present, second.present];
        postOrdered(compiler, first.end, second.start, 0, allOf(compiler, [order, ...conditions]));
        postOrdered(compiler, second.end, first.start, 0, allOf(compiler, [order ^ 1, ...conditions]));
      }
      if (compiler.spend(100 * b)) yield;
    }
    if (guard === TRUE) for (const [job, task] of tasks.entries()) notePlace(compiler, task, { job, machine });
  }
}

function* postTransfers(compiler: Compiler, leader: Task[], machines: readonly Task[][], guard: Literal): Steps {
  const first = yield* tasksOf(compiler, leader);
  for (const list of machines) {
    const other = yield* tasksOf(compiler, list);
    yield* compiler.postLong(new OrderTransfer(first, other), guard);
    if (list !== leader) yield* compiler.postLong(new OrderTransfer(other, first), guard);
  }
}

/** The constraint from data that is not trusted. */
export function sameOrder(tasks: readonly DisjunctiveTask[], given: unknown): Constraint {
  const machines = checkInteger(given, 'The machines of sameOrder');
  if (machines < 1 || tasks.length % machines !== 0)
    throw new RangeError(`The ${tasks.length} tasks of sameOrder do not make whole jobs on ${machines} machines`);
  return condition(SAME_ORDER, (disjunctive(tasks) as Condition).operands, { machines });
}
