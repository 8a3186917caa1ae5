// Hands plans to the engine of the learning search, which completes or repairs them and has the last word.
import { type Engine, FALSE, NONE, type Steps, type Var } from '@tautline/core';
import type { View } from '@tautline/flat';
import type { Hint } from '../branching/hints';
import type { Portfolio } from '../portfolio/portfolio';
import { Earliest } from './earliest';
import type { Plan } from './project';
import type { Reading } from './reading/reading';

export class Proposer {
  constructor(
    private readonly portfolio: Portfolio,
    private readonly reading: Reading,
  ) {}

  /** What a flat variable is in the engine. A literal that clauses alone use has nothing. */
  viewOf(x: Var): View | undefined {
    return this.portfolio.problem.viewOf(x);
  }

  /** Gives a flat variable a value in the engine. */
  fix(engine: Engine, x: Var, value: number): boolean {
    const view = this.viewOf(x);
    return view === undefined || engine.fix(view.x, value - view.offset);
  }

  /** Gives a task the mode that it has in a plan. */
  fixMode(engine: Engine, plan: Plan, task: number): boolean {
    return this.settingsOf(plan, task).every(([x, value]) => this.fix(engine, x, value));
  }

  /** Tries a plan as it stands, leaving the engine to decide all else. Returns whether that gave a better solution. */
  propose(plan: Plan, conflicts: number): Steps<boolean> {
    const { engine } = this.portfolio.main;
    const restrict = (): boolean =>
      this.reading.times.tasks.every(
        ({ start, claims }, i) =>
          claims.length === 0 ||
          (this.fixMode(engine, plan, i) && (this.isAbsent(plan, i) || this.fix(engine, start, plan.times[2 * i]))),
      );
    return this.follow(plan, conflicts, restrict);
  }

  /** Has the engine schedule whatever is open in the order of a plan. Returns whether that gave a better solution. */
  *follow(plan: Plan, conflicts: number, restrict = (): boolean => true): Steps<boolean> {
    const { main } = this.portfolio;
    yield* main.returnToBase();
    const brancher = this.brancherFor(plan);
    return (yield* main.dive(restrict, { conflicts, brancher, stopAtSolution: true })) === 'improved';
  }

  /** In the order of a plan, each task gets the plan's mode if it can, and its earliest start. */
  brancherFor(plan: Plan): Earliest {
    const { main, clock } = this.portfolio;
    const goals: Hint[] = [];
    const add = (x: Var, value: number): void => {
      const view = x > FALSE ? this.viewOf(x) : undefined;
      if (view !== undefined) goals.push({ x: view.x, value: value - view.offset });
    };
    for (const i of plan.chronology()) {
      const { start, span, claims } = this.reading.times.tasks[i];
      for (const [x, value] of this.settingsOf(plan, i)) add(x, value);
      add(start, -Infinity);
      for (const x of span === NONE ? claims.map(({ duration }) => duration.x) : [span]) add(x, -Infinity);
    }
    if (main.objective !== NONE) goals.push({ x: main.objective, value: -Infinity });
    clock.ticks += 50 * plan.modes.length;
    return new Earliest(goals);
  }

  private isAbsent({ modes }: Plan, task: number): boolean {
    return this.reading.project.tasks[task][modes[task]].isAbsent;
  }

  /** What is special to a mode comes first, since it settles the rest. */
  private settingsOf({ modes }: Plan, task: number): [Var, number][] {
    const { defaults, settings } = this.reading.choices.tasks[task];
    const values = new Map<Var, number>();
    for (const list of [settings[modes[task]], defaults])
      for (let k = 0; k < list.length; k += 2) if (!values.has(2 * list[k])) values.set(2 * list[k], list[k + 1]);
    return [...values];
  }
}
