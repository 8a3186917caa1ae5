// The decisions of a dive: rounds one fractional column after another, and then fixes the others where they are.
// Source: Berthold, "Primal heuristics for mixed integer programs", 2006.
import { type Engine, NONE } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';
import { fractionalColumns, type PseudoCosts } from './pseudo-costs';
import type { RelaxedEngine } from './relaxed-engine';

enum Rounding {
  /** The column nearest below an integer, up: choosing something settles more than refusing it. */
  Up = 0,
  /** The column nearest its value in the best solution, or else nearest an integer. */
  Guided = 1,
  /** The column whose other way would cost most. */
  Regret = 2,
}

export class RoundingBrancher implements Brancher {
  private rule = Rounding.Up;
  /** The engine's ticks at which the relaxation is left alone, and its last point is rounded. */
  private end = 0;
  /** Once the point stands, the next column to fix. It goes round twice, the first time for those that rise. */
  private cursor = NONE;

  constructor(
    private readonly host: RelaxedEngine,
    private readonly costs: PseudoCosts,
  ) {}

  begin(rule: Rounding, ticks: number): void {
    this.rule = rule;
    this.end = this.host.engine.ticks + ticks;
    this.resume();
  }

  /** After each conflict. */
  resume(): void {
    const { host } = this;
    const left = Math.max(0, this.end - host.engine.ticks);
    this.cursor = left > 0 ? NONE : 0;
    host.relaxation.budget = left;
    host.wake();
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { relaxation } = this.host;
    const { vars, point, objective, size } = relaxation.program;
    if (this.cursor === NONE) {
      if (engine.ticks < this.end && this.round(engine, decision)) return true;
      this.cursor = relaxation.budget = 0;
    }
    for (; this.cursor < 2 * size; this.cursor++) {
      const x = vars[this.cursor % size];
      const value = Math.round(point[this.cursor % size]);
      engine.ticks++;
      if (x === NONE || x >> 1 === objective >> 1 || engine.isFixed(x)) continue;
      if (value > engine.min(x)) return decision.atLeast(x, Math.min(value, engine.max(x)));
      if (this.cursor >= size) return decision.atMost(x, engine.min(x));
    }
    return false;
  }

  private round(engine: Engine, decision: Decision): boolean {
    const { rule, costs } = this;
    const { phaseSaving, relaxation, problem } = this.host;
    const { program } = relaxation;
    const { vars, point } = program;
    let best = -Infinity;
    for (const j of fractionalColumns(program, engine)) {
      const x = vars[j];
      const up = Math.ceil(point[j]) - point[j];
      let [isUp, score] = [true, 1 - up];
      if (rule === Rounding.Guided) {
        isUp = phaseSaving.solution === null ? up < 0.5 : phaseSaving.target(x) > point[j];
        score = isUp ? 1 - up : up;
      } else if (rule === Rounding.Regret) {
        const [rising, falling] = [costs.expected(x, up), costs.expected(x ^ 1, 1 - up)];
        isUp = up < 0.3 || (up < 0.7 && rising < falling);
        score = isUp ? (falling + 1e-6) / (rising + 1e-6) : (rising + 1e-6) / (falling + 1e-6);
      }
      // Choices come before quantities, which often follow from them.
      score *= (engine.max(x) - engine.min(x) === 1 ? 1 : 0.01) * (1 + 0.2 * problem.random.fraction());
      engine.ticks += 6;
      if (score <= best) continue;
      best = score;
      if (isUp) decision.atLeast(x, Math.ceil(point[j]));
      else decision.atMost(x, Math.floor(point[j]));
    }
    return best > -Infinity;
  }
}
