import type { Steps } from '@tautline/search';
import { checkValue } from '../expressions/choice';
import type { Constraint, IntVar } from '../expressions/nodes';
import { checkOptions, checkOwner, checkVariable } from '../expressions/operands';
import type { AddedConstraint, Model } from '../model';
import { checkSolveOptions } from '../solver/check-options';
import { nextTurn } from '../solver/event-loop';
import type { Journal } from '../solver/journal';
import { Budget } from './budget';
import { type Candidates, culpritsOf, lineUp, nearestFirst, type Suspect } from './candidates';
import { minimalConflict } from './conflict';
import { smallestCorrection } from './correction';
import { Trial } from './trial';
import { type Culprit, StoppedError, type WhyOptions } from './types';

function unnamed(constraint: Constraint, structural: boolean): AddedConstraint {
  return { constraint, name: undefined, consistency: undefined, structural };
}

/** One question of "why" about a solver's constraints as they are now. It leaves the solver's engines alone. */
export class Inquiry {
  readonly budget: Budget;
  /** The best answer so far. */
  best: Suspect[] | undefined;
  private readonly model: Model;
  private readonly constraints: AddedConstraint[];

  constructor(
    journal: Journal,
    options: WhyOptions | undefined,
    private readonly place: string,
  ) {
    checkOptions(options, place, ['timeLimitMs', 'conflictLimit', 'signal', 'assumptions']);
    const checked = checkSolveOptions(journal.model, options, place);
    this.budget = new Budget(checked);
    this.model = journal.model;
    this.constraints = journal.active();
    for (const assumption of checked.assumptions) this.constraints.push(unnamed(assumption, false));
  }

  async conflict(): Promise<Culprit[]> {
    const culprits = await this.answer([], (candidates) => minimalConflict(this, candidates));
    if (culprits?.length === 0) throw this.nobodyToBlame();
    return culprits ?? [];
  }

  async correction(): Promise<Culprit[]> {
    const culprits = await this.answer(null, (candidates) => smallestCorrection(this, candidates));
    if (culprits === null) throw this.nobodyToBlame();
    return culprits;
  }

  async whyNot(variable: IntVar, wanted: number | string): Promise<Culprit[] | null> {
    checkOwner(this.model, checkVariable(variable, 'The first argument of whyNot()'));
    const value = checkValue(variable, wanted, 'The second argument of whyNot()');
    if (!variable.domain.has(value)) return [];
    this.constraints.push(unnamed(variable.eq(value), true));
    return this.answer([], (candidates) => this.conflictNear(variable, candidates));
  }

  trial(candidates: Candidates): Trial {
    return new Trial(candidates, this.model, this.budget);
  }

  private *conflictNear(variable: IntVar, candidates: Candidates): Steps<Suspect[] | null> {
    return yield* minimalConflict(this, yield* nearestFirst(candidates, variable, this.budget));
  }

  /** Runs a search within the limits. `hopeless` is the answer where a variable was declared with no value. */
  private async answer(
    hopeless: [] | null,
    find: (candidates: Candidates) => Steps<Suspect[] | null>,
  ): Promise<Culprit[] | null> {
    if (this.model.variables.some(({ domain }) => domain.size === 0)) return hopeless;
    const task = this.search(find);
    for (;;) {
      const reason = this.budget.beginSlice();
      if (reason !== undefined) throw new StoppedError(this.place, reason, this.best && culpritsOf(this.best));
      const step = task.next();
      if (step.done) return step.value && culpritsOf(step.value);
      await nextTurn();
    }
  }

  private *search(find: (candidates: Candidates) => Steps<Suspect[] | null>): Steps<Suspect[] | null> {
    return yield* find(yield* lineUp(this.constraints, this.budget));
  }

  private nobodyToBlame(): Error {
    const empty = this.model.variables.find(({ domain }) => domain.size === 0);
    const cause = empty ? `${empty} was declared with no value` : 'the structural constraints have no solution';
    return new Error(`${this.place} has no constraint to blame: ${cause}`);
  }
}
