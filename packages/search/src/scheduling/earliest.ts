import { type Cell, type Engine, NONE, TRUE, type Var } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';
import { midpoint } from '../branching/values';
import type { Plan, Project } from './project';

/** A variable whose least value has failed this often, each time gaining one unit, is halved from then on. */
const LONGEST_CRAWL = 2;

/**
 * Serial schedule generation by the engine itself, so that every constraint has its say: in the order of a plan, each
 * activity gets the plan's mode if it can, and its earliest start. It serves one dive.
 */
export class Earliest implements Brancher {
  /** Each in turn is given its least value. */
  private readonly vars: Var[] = [];
  private cursor: Cell = NONE;
  /** By place in `vars`: the value tried last, and how often that was just one above the one before. */
  private readonly tried: Float64Array;
  private readonly crawls: Uint8Array;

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
    this.tried = new Float64Array(vars.length).fill(Number.NaN);
    this.crawls = new Uint8Array(vars.length);
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { vars } = this;
    if (this.cursor === NONE) this.cursor = engine.cells.create(0);
    const first = engine.cells.get(this.cursor) | 0;
    let next = first;
    while (next < vars.length && engine.isFixed(vars[next])) next++;
    engine.cells.set(this.cursor, next);
    engine.ticks += (next - first) >> 2;
    if (next === vars.length) return false;
    const x = vars[next];
    if (this.crawls[next] === LONGEST_CRAWL) return decision.atMost(x, midpoint(engine, x));
    if (engine.min(x) === this.tried[next] + 1) this.crawls[next]++;
    this.tried[next] = engine.min(x);
    return decision.atMost(x, engine.min(x));
  }
}
