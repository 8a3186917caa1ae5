// What a model asks beyond its project. A row is watched only once a plan has broken it, so one that the decoder keeps
// or that never binds costs nothing. It is then a penalty, and if it is on one task, the decoder looks for a start that keeps it.
import type { Steps, Var } from '@tautline/core';
import { forEachVariable, type Row, rowHolds, type Terms, ticksOf, valueIn } from '@tautline/flat';
import type { Judge, Plan, Project } from '../project';
import type { Completion, Cone } from './completion';
import { isInRange, violationOf } from './derive';
import { ScanningFilter } from './filter';
import type { Source } from './source';

/** A rule that costs more to work out is not tried start by start. */
const DEAREST_FILTER = 200;
/** After this many plans have each brought new rows, all rows of a kind that the decoder does not know are watched. */
const MOST_SURPRISES = 6;

/** A row, or a variable whose value must lie in its domain. */
type Rule = Row | Var;

export enum Verdict {
  Solution = 0,
  /** It breaks rules that plans can keep. `learn` is to be called. */
  Surprise = 1,
  /** It breaks only rules that a plan has no say in, or that are watched already. */
  Incomplete = 2,
}

export class SideRows implements Judge {
  private watched: Rule[] = [];
  private cone: Cone;
  private ticks = 0;
  /** The rules that have been watched. */
  private readonly seen = new Set<Rule>();
  private news: Rule[] = [];
  private surprises = 0;

  constructor(
    private readonly source: Source,
    private readonly completion: Completion,
    private readonly project: Project,
    /** The terms of the objective that the project lacks. */
    private readonly costs: Terms,
  ) {
    this.cone = completion.coneOf(costs.vars);
  }

  get hasTimes(): boolean {
    return this.cone.hasTimes;
  }

  judge(plan: Plan): void {
    const { completion, watched } = this;
    const { vars, weights } = this.costs;
    const { times, modes } = plan;
    const { tasks, variables, ticks } = this.cone;
    const { flat, clock } = this.source;
    for (let k = 0; k < tasks.length; k++)
      completion.write(tasks[k], modes[tasks[k]], times[2 * tasks[k]], times[2 * tasks[k] + 1]);
    for (let k = 0; k < variables.length; k++) completion.compute(variables[k]);
    for (let k = 0; k < watched.length; k++) plan.violation += this.violationOf(watched[k]);
    for (let k = 0; k < vars.length; k++) {
      const excess = valueIn(completion.values, vars[k]) - flat.min(vars[k]);
      if (excess >= 0) plan.cost += weights[k] * excess;
      else plan.violation++;
    }
    clock.ticks += ticks + this.ticks;
  }

  /** Completes a plan, and checks it against the whole model by plain meaning. */
  *check(plan: Plan): Steps<Verdict> {
    const { completion } = this;
    const { flat, clock } = this.source;
    const { values } = completion;
    let isBroken = false;
    const note = (rule: Rule): void => {
      isBroken = true;
      if (!this.seen.has(rule) && !this.isForeign(rule)) this.news.push(rule);
    };
    this.news = [];
    yield* completion.complete(plan);
    for (let x = 2; x < flat.varEnd; x += 2) {
      if (!flat.has(x, values[x >> 1])) note(x);
      if (clock.spend(1)) yield;
    }
    // A function's meaning need not hold up outside the domains.
    for (const row of isBroken ? [] : flat.rows) {
      if (!rowHolds(row, values)) note(row);
      if (clock.spend(ticksOf(row) >> 1)) yield;
    }
    return !isBroken ? Verdict.Solution : this.news.length > 0 ? Verdict.Surprise : Verdict.Incomplete;
  }

  /** Takes up the rules that the last check has found broken. */
  *learn(): Steps {
    const { flat, isKnown, clock } = this.source;
    const before = this.watched.length;
    for (const rule of this.news) {
      this.seen.add(rule);
      this.watched.push(rule);
      this.filterBy(rule);
      if (clock.spend(20)) yield;
    }
    if (this.watched.length > before && ++this.surprises === MOST_SURPRISES) {
      const kinds = new Set(this.watched.map(shapeOf));
      for (const [place, row] of flat.rows.entries()) {
        if (clock.spend(20)) yield;
        if (isKnown[place] === 1 || !kinds.has(shapeOf(row)) || this.seen.has(row) || this.isForeign(row)) continue;
        this.seen.add(row);
        this.watched.push(row);
      }
    }
    this.review();
  }

  /** Stops watching the rules that the plan of a solution seems to break: a guess at a slack has gone wrong there. */
  forgive(plan: Plan): boolean {
    const before = this.watched.length;
    this.judge(plan);
    this.watched = this.watched.filter((rule) => this.violationOf(rule) === 0);
    if (this.watched.length < before) this.review();
    return this.watched.length < before;
  }

  private review(): void {
    this.cone = this.completion.coneOf([...this.costs.vars, ...this.watched.flatMap(variablesOf)]);
    this.ticks = this.watched.reduce((ticks: number, rule) => ticks + ticksFor(rule), 0);
  }

  private isForeign(rule: Rule): boolean {
    return variablesOf(rule).some((x) => this.completion.isForeign[x >> 1] === 1);
  }

  private violationOf(rule: Rule): number {
    const { values } = this.completion;
    const { flat } = this.source;
    if (typeof rule !== 'number') return isInRange(flat, rule, values) ? violationOf(rule, values) : 1;
    const value = values[rule >> 1];
    return flat.has(rule, value) ? 0 : Math.max(1, flat.min(rule) - value, value - flat.max(rule));
  }

  private filterBy(rule: Rule): void {
    const { completion } = this;
    const { tasks, variables, hasTimes, ticks } = completion.coneOf(variablesOf(rule));
    const cost = ticks + ticksFor(rule);
    if (tasks.length !== 1 || cost > DEAREST_FILTER) return;
    for (const [m, mode] of this.project.tasks[tasks[0]].entries()) {
      const { shortest, shifts } = mode;
      const allows = (start: number): boolean => {
        completion.write(tasks[0], m, start, shifts?.endOf(shifts.resume(start), shortest) ?? start + shortest);
        for (let k = 0; k < variables.length; k++) completion.compute(variables[k]);
        this.source.clock.ticks += cost;
        return this.violationOf(rule) === 0;
      };
      if (hasTimes) {
        mode.filter ??= new ScanningFilter();
        (mode.filter as ScanningFilter).add(allows);
      } else if (!allows(mode.earliest)) mode.latest = mode.earliest - 1;
    }
  }
}

function variablesOf(rule: Rule): Var[] {
  if (typeof rule === 'number') return [rule];
  const vars: Var[] = [];
  forEachVariable(rule, (x) => vars.push(x));
  return vars;
}

function ticksFor(rule: Rule): number {
  if (typeof rule === 'number') return 2;
  return 'weights' in rule ? 2 + (rule.vars.length >> 1) : ticksOf(rule);
}

/** The same for rows that were written alike. */
function shapeOf(rule: Rule): string {
  if (typeof rule === 'number') return '';
  return `${'operator' in rule ? rule.operator.name : rule.kind} ${rule.vars.length} ${rule.guard > 1} ${rule.counterGuard > 1}`;
}
