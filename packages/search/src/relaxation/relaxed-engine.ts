import { type Engine, NONE, type Steps, signed } from '@tautline/core';
import { buildProgram, dataOf, LinearRelaxation, type Program } from '@tautline/propagators';
import type { Brancher } from '../branching/brancher';
import { Completion } from '../branching/completion';
import { PhaseSaving } from '../branching/phase-saving';
import { Weights } from '../branching/weights';
import { Learner } from '../cdcl/learner';
import type { Incumbent } from '../portfolio/incumbent';
import { type Problem, valuesOf } from '../problem';
import { settle } from '../settle';

/** The bound is read off the simplex at least this often while it works on the root. */
const ROOT_SLICE = 300_000;
/** The program is built again once this share of its columns is fixed. */
const FIXED_FOR_SHRINKING = 0.2;

/** A model with its relaxation on one learning engine, which follows an incumbent. The relaxation rests unless asked. */
export class RelaxedEngine {
  readonly engine: Engine;
  readonly relaxation: LinearRelaxation;
  readonly learner: Learner;
  readonly phaseSaving: PhaseSaving;
  /** Between them they fix whatever the relaxation leaves open. */
  readonly finishers: readonly Brancher[];
  /** The relaxation's value at the root, and at the best open node. They are floats, for steering only. */
  rootValue = -Infinity;
  value = -Infinity;
  /** What it took to solve the root for the first time. */
  rootTicks = 0;
  /** The least level that the engine has gone back to since this was last set. */
  intactLevel = Infinity;
  afterConflict: (() => void) | undefined;
  /** The incumbent's cost when it was last taken up. */
  private cost = Infinity;
  private readonly id: number;
  private readonly varEnd: number;

  constructor(
    readonly problem: Problem,
    program: Program,
    readonly incumbent: Incumbent,
  ) {
    const { engine, counters, objective } = problem;
    const weights = new Weights();
    this.engine = engine;
    this.varEnd = engine.varEnd;
    this.relaxation = new LinearRelaxation(program);
    this.relaxation.budget = 0;
    this.id = engine.post(this.relaxation);
    this.phaseSaving = new PhaseSaving(engine, [...problem.preferences, ...problem.hints]);
    this.learner = new Learner(engine, counters, this.phaseSaving, weights);
    this.learner.database.taint();
    this.learner.onLearned = () => {
      this.intactLevel = Math.min(this.intactLevel, engine.level);
      this.afterConflict?.();
    };
    if (objective !== NONE) this.learner.vsids.ignore(objective);
    this.finishers = [this.learner.vsids, new Completion(problem, 'firstFail', this.phaseSaving, weights)];
  }

  get isBehind(): boolean {
    return this.incumbent.cost < this.cost;
  }

  /** What a run of the relaxation may take below the root. */
  get nodeBudget(): number {
    return ROOT_SLICE + this.rootTicks;
  }

  backtrack(level: number): void {
    this.learner.backtrack(level);
    this.intactLevel = Math.min(this.intactLevel, level);
  }

  /** Solves the relaxation at the base level, unless the simplex keeps failing. False if nothing better is left. */
  *solveRoot(): Steps<boolean> {
    const { engine, relaxation } = this;
    const { objective } = this.problem;
    const { ticks } = engine;
    relaxation.isSolved = false;
    for (let failures = 0; !relaxation.isSolved && failures < 3; failures += Number(relaxation.hasFailed)) {
      if (!(yield* this.catchUp()) || !(yield* this.relax(ROOT_SLICE))) return false;
      if (objective !== NONE) this.incumbent.raiseBound(engine.min(objective));
      this.rootValue = Math.max(this.rootValue, relaxation.value);
      this.value = Math.max(this.value, this.rootValue);
      yield;
    }
    this.rootTicks ||= engine.ticks - ticks;
    relaxation.program.narrow();
    return true;
  }

  /** Straight after `solveRoot`: takes the fixed columns out if they are many, and says whether it did. */
  *shrink(): Steps<boolean> {
    const { engine, relaxation } = this;
    const { least, most, size } = relaxation.program;
    engine.ticks += size;
    if (least.filter((min, j) => min === most[j]).length <= FIXED_FOR_SHRINKING * size) return false;
    relaxation.program = yield* buildProgram(engine, dataOf(relaxation.program), engine.clock);
    return true;
  }

  /** Goes back to the base level, and asks for better than the best. */
  private *catchUp(): Steps<boolean> {
    const { engine, incumbent, problem, learner } = this;
    this.backtrack(engine.baseLevel);
    if (this.isBehind && problem.objective !== NONE) {
      this.cost = incumbent.cost;
      if (incumbent.best !== undefined) {
        this.phaseSaving.solution = new Float64Array(this.varEnd >> 1).fill(Number.NaN);
        problem.writeValues(incumbent.best, this.phaseSaving.solution);
      }
      if (!engine.setMax(problem.objective, this.cost - 1)) engine.infeasible = true;
    }
    if (!(yield* settle(engine))) return false;
    if (learner.database.isFull) learner.database.reduce();
    return true;
  }

  /** Propagates with the relaxation, each of whose runs may take so many ticks. Returns false on failure. */
  *relax(ticks: number): Steps<boolean> {
    this.relaxation.budget = ticks;
    this.wake();
    const isOpen = yield* settle(this.engine);
    this.relaxation.budget = 0;
    return isOpen;
  }

  wake(): void {
    this.engine.schedule(this.id);
  }

  /** With every variable fixed. */
  *offer(): Steps {
    const { objective, solutionOf } = this.problem;
    const values = valuesOf(this.engine, this.varEnd);
    this.incumbent.offer(solutionOf(values), objective === NONE ? 0 : signed(objective, values[objective >> 1]));
    yield;
  }
}
