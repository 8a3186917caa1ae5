import { MAX_VALUE, signed } from '@tautline/core';
import { AssumingSearch, type CoreGuided, type Optimizer, type Problem, type Steps, valuesOf } from '@tautline/search';
import type { Compiler } from '../compile/compiler';
import { coreGuidedOf } from '../compile/core-guided';
import { LinearForm } from '../expressions/linear-form';
import type { Objective } from '../objectives';

/** About 300 ms of work. */
const MOST_TICKS = 30_000_000;
const MOST_ROUNDS = 30;

/**
 * A short attempt to settle an objective from below. Soft constraints mostly clash in many small groups, which cores
 * count one by one, where a bound on their sum would have to be refuted for every way of spreading it.
 */
export class CoreSearch implements Optimizer {
  best: Float64Array | null = null;
  private bestCost = Infinity;
  /** The objective's value if every term were at its best. */
  private least = -Infinity;
  private cores: CoreGuided | undefined;
  private readonly search: AssumingSearch;

  constructor(
    private readonly problem: Problem,
    private readonly compiler: Compiler,
    private readonly objective: Objective,
  ) {
    this.search = new AssumingSearch(problem);
    this.search.tickBudget = problem.engine.ticks + MOST_TICKS;
  }

  get bound(): number {
    return this.least + (this.cores?.bound ?? 0);
  }

  /** Unlike other searches, it may end with nothing proved. */
  *run(): Steps<void> {
    for (const _ of this.rounds()) {
      if (this.search.isSpent) return;
      yield;
    }
  }

  adopt(): void {}

  close(): void {}

  private *rounds(): Steps<void> {
    const { compiler, search, objective } = this;
    const { engine } = compiler;
    const sign = Number(objective.sense === 'maximize');
    const { vars, weights, constant } = compiler.linear(new LinearForm(objective.expression));
    const terms = vars.map((x, i) => ({ x: x ^ sign ^ 1, bound: 0 - engine.min(x ^ sign), weight: weights[i] }));
    const reach = terms.reduce((total, { x, weight }) => total + weight * Math.max(-engine.min(x), engine.max(x)), 0);
    if (reach + Math.abs(constant) > MAX_VALUE / 2) return;
    this.least = terms.reduce((total, { bound, weight }) => total - weight * bound, signed(sign, constant));
    this.cores = coreGuidedOf(compiler, search, terms);
    // A first solution should not wait for the cores.
    let isSolved = (yield* search.refute([])) === null;
    for (let round = 0; isSolved; round++) {
      this.keepSolution();
      yield;
      isSolved = round < MOST_ROUNDS && (yield* this.cores.round());
    }
  }

  private keepSolution(): void {
    const { engine, objective } = this.problem;
    if (engine.min(objective) >= this.bestCost) return;
    this.bestCost = engine.min(objective);
    this.best = valuesOf(engine, engine.varEnd);
  }
}
