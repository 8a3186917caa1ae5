import type { Var } from '@tautline/core';
import {
  Decision,
  type Enumerator,
  LearningEnumerator,
  type Path,
  PlainEnumerator,
  type Problem,
  type Steps,
  Stop,
} from '@tautline/search';
import type { IntVar } from '../expressions/nodes';
import { prepare, type Setting } from './prepare';
import { type Run, valuesIn } from './run';
import type { Solution } from './solution';

/** While solutions come more often than this many conflicts apart, learning does not pay. */
const PATIENCE = 3000;

function copyPath(from: Path, fromVars: readonly Var[], to: Path, toVars: readonly Var[]): void {
  const counterpart = new Map(fromVars.map((x, i) => [x, toVars[i]]));
  const step = new Decision();
  for (let i = 0; i < from.size; i++) {
    from.read(i, step);
    to.push((counterpart.get(step.x & ~1) as Var) ^ (step.x & 1), step.relation, step.value, from.isSecond(i));
  }
}

/** A search for every solution. Unless told which way, it goes depth first until that stalls, then learns. */
export class Listing implements Run {
  solution: Solution | undefined;
  readonly bound = undefined;
  readonly finalGap = Infinity;
  readonly sources = { solution: '', bound: '' };
  readonly notes = [];
  readonly steps: Steps<void> = this.list();
  private enumerator: Enumerator | undefined;

  constructor(
    readonly setting: Setting,
    private readonly over: readonly IntVar[] | undefined,
  ) {}

  close(): void {
    this.enumerator?.close();
    this.setting.engines.unwind();
  }

  private *list(): Steps<void> {
    const { setting } = this;
    const { learning } = setting.options;
    const goal = { objective: undefined, assumptions: setting.question.assumptions, hints: [] };
    const first = yield* prepare(setting, goal, learning === true);
    if (first === undefined) return;
    if (learning === true) {
      yield* this.follow(new LearningEnumerator(first, this.chosenIn(first)), first);
      return;
    }
    const plain = new PlainEnumerator(first, this.chosenIn(first), learning === false ? Infinity : PATIENCE);
    if ((yield* this.follow(plain, first)) === Stop.Exhausted) return;
    const second = yield* prepare(setting, goal, true);
    if (second === undefined) return;
    const learner = new LearningEnumerator(second, this.chosenIn(second));
    copyPath(plain.unfinishedBranch(), first.variables, learner.path, second.variables);
    yield* this.follow(learner, second);
  }

  private *follow(enumerator: Enumerator, { engine, variables }: Problem): Steps<Stop> {
    const read = (x: Var): number => engine.min(x);
    this.enumerator = enumerator;
    for (;;) {
      const stop = enumerator.next();
      if (stop === Stop.Solution) this.solution = this.setting.question.solutionOf(valuesIn(variables, read));
      else if (stop !== Stop.Paused) return stop;
      yield;
    }
  }

  private chosenIn({ variables }: Problem): readonly Var[] {
    return this.over?.map(({ index }) => variables[index]) ?? variables;
  }
}
