import { NONE, signed } from '@tautline/core';
import {
  DepthFirstSubsolver,
  LearningSearch,
  PlainSearch,
  type Problem,
  type Racer,
  type Steps,
} from '@tautline/search';
import type { IntVar } from '../expressions/nodes';
import { CoreSearch } from './core-search';
import { type Goal, prepare, type Setting } from './prepare';
import { type Run, valuesIn } from './run';
import type { Solution } from './solution';

/** A search for one solution, or for the best by each objective in turn. */
export class Optimization implements Run {
  solution: Solution | undefined;
  bound: number | undefined;
  /** The gap of the last objective, once the others are settled. */
  finalGap = Infinity;

  readonly steps: Steps<void> = this.solve();
  private main: Racer | undefined;
  private rival: DepthFirstSubsolver | undefined;
  private stage = 0;
  /** The proven bound of the current objective, as one to minimise. */
  private floor = -Infinity;
  private readonly seen = new WeakSet<Float64Array>();

  constructor(readonly setting: Setting) {
    this.solution = setting.question.hintedSolution();
  }

  close(): void {
    this.main?.search.close();
    this.main = undefined;
    this.rival = undefined;
    for (const runtime of this.setting.engines.built) runtime.unwind();
  }

  private *solve(): Steps<void> {
    const { objectives, assumptions, hints } = this.setting.question;
    if (objectives.length === 0 && this.solution !== undefined) return;
    let goal: Goal = { objective: objectives[0], assumptions, hints };
    for (;;) {
      for (const _ of this.startsWithCores() ? this.searchAfterCores(goal) : this.search(goal)) {
        if (this.readSearches()) break;
        yield;
      }
      this.readSearches();
      const { solution } = this;
      this.bound = solution?.objective;
      if (solution === undefined || this.stage + 1 >= objectives.length) return;
      this.close();
      goal = {
        objective: objectives[this.stage + 1],
        assumptions: [...goal.assumptions, objectives[this.stage].expression.eq(solution.objectives[this.stage])],
        hints: this.hintsFrom(solution),
      };
      this.stage++;
      this.floor = -Infinity;
    }
  }

  /** Cores are for soft constraints, and must not come before the user's own search or partial hints. */
  private startsWithCores(): boolean {
    const { question, options } = this.setting;
    const priority = question.objectives[this.stage]?.priority;
    const isSteered = Boolean(options.search?.length) || (question.hints.size > 0 && this.solution === undefined);
    return (
      options.learning !== false &&
      !isSteered &&
      question.model.softConstraints.some((soft) => soft.priority === priority)
    );
  }

  private *searchAfterCores(goal: Goal): Steps<void> {
    const { setting } = this;
    const problem = yield* prepare(setting, goal, true);
    if (problem === undefined) return;
    const search = new CoreSearch(problem, setting.engines.get(true).compiler, setting.question.objectives[this.stage]);
    this.main = { problem, search };
    yield* search.run();
    if (this.readSearches() || problem.engine.infeasible) return;
    this.close();
    yield* this.search(this.solution === undefined ? goal : { ...goal, hints: this.hintsFrom(this.solution) });
  }

  private hintsFrom({ values }: Solution): Goal['hints'] {
    const { variables } = this.setting.question.model;
    return Array.from(values, (value, i): [IntVar, number] => [variables[i], value]);
  }

  private *search(goal: Goal): Steps<void> {
    const { setting } = this;
    const { learning, exchange } = setting.options;
    const { engine, compiler } = setting.engines.get(learning ?? true);
    const before = engine.ticks;
    const problem = yield* prepare(setting, goal, learning ?? true);
    if (problem === undefined) return;
    // Where the constraints bring heuristics, as in scheduling, learning is known to pay.
    if (learning === undefined && problem.advice.heuristics.length === 0 && !exchange?.variant) {
      this.rival = new DepthFirstSubsolver(problem, compiler.hasLogic, engine.ticks - before, () =>
        prepare(setting, { ...goal, hints: [] }, false),
      );
    }
    const { rival } = this;
    const search = learning === false ? new PlainSearch(problem) : new LearningSearch(problem, rival);
    this.main = { problem, search };
    yield* search.run();
  }

  /** Takes what the searches have found, and says whether that settles the current objective. */
  private readSearches(): boolean {
    for (const racer of [this.main, this.rival?.racer]) {
      if (racer === undefined) continue;
      const { best, bound } = racer.search;
      if (best !== null && !this.seen.has(best)) this.consider(racer.problem, best);
      this.floor = Math.max(this.floor, bound);
    }
    const { objectives } = this.setting.question;
    if (objectives.length === 0) return this.solution !== undefined;
    const cost = this.solution === undefined ? Infinity : this.costOf(this.solution);
    const floor = Math.min(this.floor, cost);
    if (this.stage === 0 && floor > -Infinity) this.bound = signed(this.sign, floor);
    if (this.stage === objectives.length - 1 && cost < Infinity)
      this.finalGap = (cost - floor) / Math.max(1, Math.abs(cost));
    return floor === cost;
  }

  private consider({ variables, objective }: Problem, best: Float64Array): void {
    this.seen.add(best);
    const found = this.setting.question.solutionOf(valuesIn(variables, (x) => best[x >> 1]));
    if (objective !== NONE && this.costOf(found) !== signed(objective, best[objective >> 1])) {
      throw new Error(
        `The search miscounted the objective, which is ${found.objectives[this.stage]}; this is a bug in Tautline`,
      );
    }
    if (this.solution === undefined || (objective !== NONE && this.costOf(found) < this.costOf(this.solution))) {
      this.solution = found;
    }
  }

  private costOf(solution: Solution): number {
    return signed(this.sign, solution.objectives[this.stage]);
  }

  private get sign(): number {
    return Number(this.setting.question.objectives[this.stage].sense === 'maximize');
  }
}
