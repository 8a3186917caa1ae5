import { Engine, type Literal, NONE, Random, TRUE, type Var } from '@tautline/core';
import {
  AssumingSearch,
  type Assumption,
  type FeasibilityCheck,
  type Steps,
  settle,
  VALUE_CHOICES,
} from '@tautline/search';
import { Compiler } from '../compile/compiler';
import { Evaluator } from '../expressions/evaluate';
import { variablesOf } from '../expressions/walk';
import type { AddedConstraint, Model } from '../model';
import { falseSolution } from '../solver/question';
import { postAdded } from '../solver/runtime';
import type { Budget } from './budget';
import type { Candidates, Suspect } from './candidates';
import { relaxCandidates } from './relaxed-trial';

/** The relaxation is built once search has taken this many ticks, and so many for each that compiling took. */
const LEAST_SEARCH = 1_000_000;
const SEARCH_PER_COMPILING = 10;

/** The assumption that a suspect holds. */
export interface Guard extends Assumption {
  readonly suspect: Suspect;
}

/** An engine of its own, in which each suspect holds only while its guard is true. It has no variable to spare. */
export class Trial {
  readonly compiler = new Compiler(new Engine({ learning: true }));
  readonly guards: Guard[] = [];
  private readonly variables: Var[] = [];
  private readonly indices: number[] = [];
  private readonly values: Float64Array;

  constructor(
    private readonly candidates: Candidates,
    private readonly model: Model,
    private readonly budget: Budget,
  ) {
    const variableCount = model.variables.length;
    this.values = new Float64Array(variableCount);
    for (let i = 0; i < variableCount; i++) this.compiler.vars.push(NONE);
  }

  /** Compiles the constraints. Returns nothing if propagation refutes the background. */
  *open(): Steps<AssumingSearch | undefined> {
    const { compiler, guards, budget } = this;
    const { engine, advice } = compiler;
    const literals: Literal[] = [];
    budget.govern(engine);
    yield* this.post(this.candidates.background, TRUE);
    if (!(yield* settle(engine))) return undefined;
    for (const suspect of this.candidates.suspects) {
      const x = engine.newBool();
      literals.push(x);
      guards.push({ x, bound: 1, suspect });
      yield* this.post(suspect.members, x);
    }
    if (!(yield* settle(engine))) return undefined;
    engine.push();
    if (budget.isDue) yield;
    const search = new AssumingSearch({
      engine,
      variables: this.variables,
      objective: NONE,
      advice,
      preferences: [],
      // A suspect that is not asked for is off.
      phases: [{ vars: literals, order: 'input', value: VALUE_CHOICES.min }],
      counters: budget.counters,
      random: new Random(0),
    });
    this.addRelaxation(search, literals);
    return search;
  }

  /** Counting arguments are beyond clause learning, so a question that drags on is also put to the relaxation. */
  private addRelaxation(search: AssumingSearch, literals: readonly Literal[]): void {
    const { compiler, model, candidates } = this;
    let unpaid = LEAST_SEARCH + SEARCH_PER_COMPILING * compiler.engine.ticks;
    let check: FeasibilityCheck | undefined;
    search.betweenRuns = function* (ticks: number): Steps {
      if (check !== undefined) return yield* check.run(ticks / 2);
      unpaid -= ticks;
      if (unpaid > 0) return;
      unpaid = Infinity;
      search.suspend();
      if (yield* settle(compiler.engine)) check = yield* relaxCandidates(compiler, model, candidates, literals);
    };
  }

  /** At a solution: the suspects that it breaks by plain meaning. It throws if one of them has a true guard. */
  *broken(): Steps<Suspect[]> {
    const { values, variables, indices, budget } = this;
    const { engine } = this.compiler;
    for (let i = 0; i < indices.length; i++) values[indices[i]] = engine.min(variables[i]);
    const evaluator = new Evaluator(values);
    const fails = ({ constraint }: AddedConstraint): boolean => !evaluator.holds(constraint);
    for (const added of this.candidates.background) {
      if (fails(added)) throw falseSolution(`${added.constraint}`);
      if (budget.step()) yield;
    }
    const broken: Suspect[] = [];
    for (const { x, suspect } of this.guards) {
      for (const added of suspect.members) {
        if (budget.step()) yield;
        if (!fails(added)) continue;
        if (engine.isTrue(x)) throw falseSolution(`${added.constraint}`);
        broken.push(suspect);
        break;
      }
    }
    return broken;
  }

  private *post(constraints: readonly AddedConstraint[], guard: Literal): Steps<void> {
    const { compiler, budget } = this;
    const { engine, vars } = compiler;
    for (const added of constraints) {
      if (engine.infeasible) return;
      for (const { index, domain } of variablesOf(added.constraint)) {
        if (vars[index] !== NONE) continue;
        vars[index] = engine.newVarOf(domain);
        this.variables.push(vars[index]);
        this.indices.push(index);
      }
      postAdded(compiler, added, guard);
      yield* compiler.finish();
      if (budget.step()) yield;
    }
  }
}
