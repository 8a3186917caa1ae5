import { type Engine, NONE, type Steps, type Var } from '@tautline/core';
import { type FlatModel, linearize, type View } from '@tautline/flat';
import { buildProgram, LinearRelaxation } from '@tautline/propagators';
import { settle } from '../settle';
import { translate } from './translate';

/** A model's relaxation on an engine that was compiled apart from it, to refute what a search has assumed. */
export class FeasibilityCheck {
  private constructor(
    private readonly engine: Engine,
    private readonly relaxation: LinearRelaxation,
    private readonly id: number,
  ) {}

  /** At the base level. `variableFor` gives nothing for a flat variable that the engine does not have. */
  static *post(flat: FlatModel, engine: Engine, variableFor: (x: Var) => View | undefined): Steps<FeasibilityCheck> {
    const { clock } = engine;
    const linearization = yield* linearize(flat, { vars: [], weights: [], constant: 0, reach: 0, bulk: 0 }, clock);
    const data = yield* translate(linearization, { engine, objective: NONE, variableFor }, clock);
    const relaxation = new LinearRelaxation(yield* buildProgram(engine, data, clock));
    relaxation.budget = 0;
    return new FeasibilityCheck(engine, relaxation, engine.post(relaxation));
  }

  /** Propagates with the relaxation for so many ticks. If that fails, the engine is left for conflict analysis. */
  *run(ticks: number): Steps {
    this.relaxation.budget = ticks;
    this.engine.schedule(this.id);
    yield* settle(this.engine);
    this.relaxation.budget = 0;
  }
}
