import type { Steps } from '@tautline/core';
import type { Aim, Problem, Steering } from '@tautline/search';
import { mapInSteps } from '../expressions/steps';
import { type Subject, WIDE } from './subject';
import type { Thrift } from './thrift';

const PATIENCE = 10;
/** So many aims earn one more conflict of patience. */
const AIMS_PER_CONFLICT = 16;
/** Each aim beyond these earns a conflict, since it may well meet one that has nothing to do with the others. */
const MANY_AIMS = 256;

export const UNSTEERED: Steering = { aims: [], patience: 0, anchor: null };

/** Chooses where each search of `viable` looks first. It only proposes. */
export class Pilot {
  /** Under a budget, how many other variables a search tries to give a new value. It follows what succeeds. */
  private breadth = 0;
  private conflictsAllowed = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly thrift: Thrift,
  ) {}

  /** Towards an open value of each variable: of a wide one the first or the last, from where it can slide far. */
  *broad(subjects: readonly Subject[], first: Subject | undefined): Steps<Steering> {
    const { thrift } = this;
    const { engine, random, counters } = this.problem;
    const hasBudget = thrift.aims.length > 0;
    const count = hasBudget ? Math.min(subjects.length, Math.floor(this.breadth)) : subjects.length;
    const aimOf = ({ x, open }: Subject): Aim => {
      const min = open.from(-Infinity);
      const max = open.upTo(Infinity);
      return { x, open, value: open.size > WIDE ? random.pick([min, max]) : random.between(min, max) };
    };
    const aims = first === undefined ? [] : [aimOf(first)];
    // In a new order each time, or the same variables would always have the last choice.
    const others = subjects.slice();
    for (let i = 0; i < count; i++) {
      const other = random.between(i, others.length - 1);
      aims.push(aimOf(others[other]));
      others[other] = others[i];
      if (engine.clock.spend(20)) yield;
    }
    const patience =
      (hasBudget ? 1 : PATIENCE) + Math.floor(count / AIMS_PER_CONFLICT) + Math.max(0, count - MANY_AIMS);
    this.breadth = count;
    this.conflictsAllowed = counters.conflicts + patience;
    return { aims: aims.concat(thrift.aims), patience, anchor: thrift.anchor };
  }

  /** Towards a solution in which the subject has this value, and that else is as like the given one as can be. */
  *beside(solution: Float64Array, subject: Subject, value: number): Steps<Steering> {
    const { engine, variables } = this.problem;
    const rest = yield* mapInSteps(engine.clock, variables, 2, (x, i) => ({ x, value: solution[i] }));
    return { aims: [{ x: subject.x, value }, ...rest], patience: PATIENCE, anchor: null };
  }

  /** The engine is at a solution. */
  noteSolution(): void {
    const { engine, counters } = this.problem;
    this.thrift.note(engine);
    if (this.conflictsAllowed === Infinity) return;
    this.breadth = counters.conflicts < this.conflictsAllowed ? 1.5 * this.breadth + 1 : this.breadth / 2;
    this.conflictsAllowed = Infinity;
  }
}
