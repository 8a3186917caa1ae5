import { append, type Clock, type Range } from '@tautline/core';
import { type Constraint, type Expr, IntVar, type Operand, postOrder, type Steps, Term } from '@tautline/model';
import { type Filter, type Judge, type Plan, type Project, ScanningFilter } from '@tautline/search';
import type { OwnTerms, Reading } from './own-terms';
import { MAX_NUMBER } from './problem/fields';

const TICKS_PER_TASK = 10;
const TICKS_PER_OPERAND = 4;
/** A rule with more operands is only a penalty. */
const LARGEST_FILTER = 50;

/** A lower bound, since what a judge adds to a cost must not be negative. */
function leastOf(expression: Expr): number {
  const ranges = new Map<Operand, Range>();
  const rangeOf = (operand: Operand): Range => {
    if (typeof operand === 'number') return [operand, operand];
    return operand instanceof IntVar ? [operand.domain.min, operand.domain.max] : (ranges.get(operand) ?? [0, 1]);
  };
  for (const node of postOrder([expression]))
    if (node instanceof Term) ranges.set(node, node.operator.range(node.operands.map(rangeOf), node.data));
  return Math.max(-MAX_NUMBER, rangeOf(expression)[0]);
}

/** The user's own terms for the list decoder: a broken constraint is a penalty, and a small one also a filter on starts. */
export class OwnJudge implements Judge {
  /** The decoder's plan, in which a task that is not placed yet has the time -Infinity. */
  growing?: Plan;
  private tasks: readonly number[] = [];
  private ticks = 0;
  private readonly leastRest: number;

  private constructor(
    private readonly own: OwnTerms,
    private readonly project: Project,
    private readonly clock: Clock,
  ) {
    this.leastRest = own.rest ? leastOf(own.rest.expression) : 0;
  }

  static *of(own: OwnTerms, project: Project, clock: Clock): Steps<OwnJudge> {
    const judge = new OwnJudge(own, project, clock);
    const involved = new Set<number>();
    for (const { expression, tasks } of [...own.constraints, ...(own.rest ? [own.rest] : [])]) {
      for (const task of tasks) involved.add(task);
      judge.ticks += TICKS_PER_OPERAND * expression.bulk;
      yield;
    }
    const rules = new Map<number, Reading<Constraint>[]>();
    for (const rule of own.constraints) {
      for (const task of rule.expression.bulk <= LARGEST_FILTER ? rule.tasks : []) append(rules, task, rule);
      yield;
    }
    for (const [task, list] of rules) {
      for (const [index, mode] of project.tasks[task].entries()) {
        if (!mode.isAbsent) mode.filter = judge.filterOf(task, index, list);
        yield;
      }
    }
    judge.tasks = [...involved];
    judge.ticks += TICKS_PER_TASK * involved.size;
    return judge;
  }

  get hasTimes(): boolean {
    return this.tasks.length > 0;
  }

  judge(plan: Plan): void {
    const { own } = this;
    // Its times may lie outside their domains, where an expression need have no meaning.
    if (plan.violation > 0) {
      plan.violation += own.constraints.length + 1;
      return;
    }
    for (const i of this.tasks) this.place(i, plan);
    for (const { expression } of own.constraints) if (own.evaluate(expression) !== 1) plan.violation++;
    const excess = own.rest ? own.evaluate(own.rest.expression) - this.leastRest : 0;
    if (Number.isFinite(excess)) plan.cost += excess;
    else plan.violation++;
    this.clock.ticks += this.ticks;
  }

  private place(task: number, { times, modes }: Plan): void {
    const [start, end, mode] = [times[2 * task], times[2 * task + 1], modes[task]];
    this.own.place(task, this.project.tasks[task][mode].isAbsent ? undefined : { start, end, mode });
  }

  /** Keeps the rules on a task whose other tasks are placed. Only those on the task alone are tried start by start. */
  private filterOf(task: number, index: number, rules: readonly Reading<Constraint>[]): Filter {
    const { own, clock } = this;
    const { shortest, shifts, latest, latestEnd } = this.project.tasks[task][index];
    const keeps = ({ expression }: Reading<Constraint>, start: number): boolean => {
      const end = shifts?.endOf(shifts.resume(start), shortest) ?? start + shortest;
      clock.ticks += TICKS_PER_TASK + TICKS_PER_OPERAND * expression.bulk;
      if (end > latestEnd) return false;
      own.place(task, { start, end, mode: index });
      return own.evaluate(expression) === 1;
    };
    const scan = new ScanningFilter();
    for (const rule of rules) if (rule.tasks.length === 1) scan.add((start) => keeps(rule, start));
    const firstFrom = (from: number): number => {
      const plan = this.growing as Plan;
      const due = rules.filter(({ tasks }) => tasks.every((i) => i === task || plan.times[2 * i] > -Infinity));
      for (const { tasks } of due) for (const i of tasks) if (i !== task) this.place(i, plan);
      clock.ticks += rules.length;
      const passes = (start: number): boolean => due.every((rule) => keeps(rule, start));
      return passes(from) ? from : gallop(Math.max(from, scan.firstFrom(from)), latest, passes);
    };
    return { firstFrom };
  }
}

/** A time up to `latest` that passes, or -Infinity. It is the first one if all later ones pass too. */
function gallop(from: number, latest: number, passes: (time: number) => boolean): number {
  let [failed, passed] = [from - 1, from];
  for (let step = 1; !passes(passed); step *= 2) {
    if (passed >= latest) return -Infinity;
    [failed, passed] = [passed, Math.min(latest, passed + step)];
  }
  while (passed - failed > 1) {
    const middle = Math.floor((failed + passed) / 2);
    if (passes(middle)) passed = middle;
    else failed = middle;
  }
  return passed;
}
