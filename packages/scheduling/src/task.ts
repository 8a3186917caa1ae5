import { and, type Constraint, type Expr, sum } from '@tautline/model';
import type { TaskVariables } from './compile/task-variables';
import { integer } from './problem/fields';

/**
 * A task of a schedule. Its expressions mix with any constraint of the schedule's model, and need the schedule to
 * have a horizon. The times of an absent task are arbitrary: guard a constraint on them with `present.implies(...)`.
 */
export interface Task {
  /** The name that it was given. */
  readonly name: string;
  /** When it starts. */
  readonly start: Expr;
  /** When it ends. */
  readonly end: Expr;
  /** From start to end, with any breaks that it stretches over. */
  readonly duration: Expr;
  /** Holds if the task is in the schedule. */
  readonly present: Constraint;
  /** Holds if the task is in the schedule, in the mode with this index. */
  inMode(index: number): Constraint;
}

/** A task whose variables are made when first asked for. */
export class LazyTask implements Task {
  readonly name: string;
  readonly #variables: () => TaskVariables;

  constructor(name: string, variables: () => TaskVariables) {
    this.name = name;
    this.#variables = variables;
  }

  get start(): Expr {
    return this.#variables().start;
  }

  get end(): Expr {
    return this.#variables().end;
  }

  get duration(): Expr {
    return sum([this.#variables().duration]);
  }

  get present(): Constraint {
    return this.#variables().present ?? and([]);
  }

  inMode(index: number): Constraint {
    const { modes } = this.#variables();
    return modes[integer(index, `The mode of "${this.name}"`, 0, modes.length - 1)].chosen ?? and([]);
  }
}
