import { type Cell, type Engine, NONE, TRUE, type Var } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';
import type { Plan, Project } from './project';

/**
 * Serial schedule generation by the engine itself, so that every constraint has its say: in the order of a plan, each
 * activity gets the plan's mode if it can, and its earliest start. It serves one dive.
 */
export class Earliest implements Brancher {
  /** Each in turn is given its least value. */
  private readonly vars: Var[] = [];
  private cursor: Cell = NONE;

  constructor(project: Project, plan: Plan, objective: Var) {
    const { vars } = this;
    for (const i of plan.chronology()) {
      const { start, modes, claims } = project.activities[i];
      const { literal } = modes[plan.modes[i]];
      if (literal !== TRUE) vars.push(plan.absent.has(i) ? literal : literal ^ 1);
      if (modes.length > 1 && !plan.absent.has(i)) for (const mode of modes) vars.push(mode.literal ^ 1);
      vars.push(start.x);
      for (const { duration } of claims) vars.push(duration.x);
    }
    if (objective !== NONE) vars.push(objective);
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { vars } = this;
    if (this.cursor === NONE) this.cursor = engine.cells.create(0);
    const first = engine.cells.get(this.cursor) | 0;
    let next = first;
    while (next < vars.length && engine.isFixed(vars[next])) next++;
    engine.cells.set(this.cursor, next);
    engine.ticks += (next - first) >> 2;
    return next < vars.length && decision.atMost(vars[next], engine.min(vars[next]));
  }
}
