import { type Steps, signed } from '@tautline/core';
import { Incumbent } from '@tautline/search';
import { DirectSearch } from './direct-search';
import { FlatSearch } from './flat-search';
import { Opening, openingOf } from './opening';
import type { Goal, Setting } from './prepare';
import type { Run } from './run';
import type { Solution } from './solution';

/** A search for one solution, or for the best by each objective in turn. */
export class Optimization implements Run {
  solution: Solution | undefined;
  bound: number | undefined;
  finalGap = Infinity;
  readonly sources = { solution: 'hints', bound: '' };
  readonly notes: string[] = [];
  readonly steps: Steps = this.solve();
  private direct: DirectSearch | undefined;

  constructor(readonly setting: Setting) {
    this.solution = setting.question.hintedSolution();
  }

  close(): void {
    this.direct?.close();
    this.direct = undefined;
    this.setting.engines.unwind();
  }

  private *solve(): Steps {
    const { objectives, assumptions, hints } = this.setting.question;
    let goal: Goal = { objective: objectives[0], assumptions, hints };
    for (let stage = 0; ; stage++) {
      const incumbent = this.incumbentFor(stage);
      for (const _ of incumbent.isClosed ? [] : this.search(goal, incumbent)) {
        if (incumbent.isClosed) break;
        yield;
      }
      const { solution } = this;
      this.bound = solution?.objective;
      if (solution === undefined || stage + 1 >= objectives.length) return;
      this.close();
      const settled = objectives[stage].expression.eq(solution.objectives[stage]);
      goal = { objective: objectives[stage + 1], assumptions: [...goal.assumptions, settled], hints: [] };
    }
  }

  /** Starts cheap, and sees the whole model only once the work spent pays for that. */
  private *search(goal: Goal, incumbent: Incumbent): Steps {
    const { setting } = this;
    const { learning, search, freeSearch, exchange } = setting.options;
    const isStrict = Boolean(search?.length) && !freeSearch && exchange === undefined;
    if (learning !== false && !isStrict) {
      const opening = openingOf(setting, goal);
      if (opening === Opening.QuickTry) {
        this.direct = new DirectSearch(setting, goal, incumbent);
        yield* this.direct.tryQuickly();
        if (incumbent.isClosed) return;
        this.close();
      }
      const flat = new FlatSearch(setting, goal, incumbent, (text) => this.notes.push(text));
      yield* flat.run(opening === Opening.Heuristics);
      if (incumbent.isClosed) return;
    }
    this.direct = new DirectSearch(setting, goal, incumbent);
    yield* this.direct.run();
  }

  /** An incumbent for one objective, as a cost to minimise, whose news become this search's. */
  private incumbentFor(stage: number): Incumbent {
    const { question } = this.setting;
    const { objectives } = question;
    const sign = Number(objectives[stage]?.sense === 'maximize');
    const costOf = (solution: Solution): number => signed(sign, solution.objectives[stage] ?? 0);
    const incumbent = new Incumbent(objectives.length > 0);
    if (this.solution !== undefined) incumbent.offer(this.solution.values, costOf(this.solution));
    incumbent.listen(({ kind, source }) => {
      this.sources[kind] = source;
      if (kind === 'solution') {
        const found = question.solutionOf(incumbent.best as Float64Array);
        if (costOf(found) !== incumbent.cost) {
          throw new Error(
            `The search miscounted the objective, which is ${found.objectives[stage]}; this is a bug in Tautline`,
          );
        }
        this.solution = found;
      } else if (stage === 0 && objectives.length > 0 && incumbent.bound < Infinity) {
        this.bound = signed(sign, incumbent.bound);
      }
      if (stage === objectives.length - 1) this.finalGap = incumbent.gap;
    });
    return incumbent;
  }
}
