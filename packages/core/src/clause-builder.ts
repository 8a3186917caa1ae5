import { withRoom } from './arrays';
import { PERMANENT } from './clauses';
import type { Engine } from './engine';
import { type Literal, threshold, type Var } from './literal';

/** Collects a disjunction and adds it at the base level, simplified by what is known there. */
export class ClauseBuilder {
  private vars = new Int32Array(16);
  private bounds = new Float64Array(16);
  private size = 0;
  private satisfied = false;
  /** By signed variable: where it stands in the clause, if `vars` agrees. */
  private places = new Int32Array(16);

  constructor(private readonly engine: Engine) {}

  /** The number of cases so far that can still hold. */
  get length(): number {
    return this.size;
  }

  /** Adds the case x >= bound. */
  orAtLeast(x: Var, bound: number): this {
    const { engine } = this;
    if (engine.min(x) >= bound) this.satisfied = true;
    if (this.satisfied || engine.max(x) < bound) return this;
    this.places = withRoom(this.places, engine.varEnd);
    if (this.contains(x ^ 1) && this.bounds[this.places[x ^ 1]] + bound <= 1) this.satisfied = true;
    else if (this.contains(x)) this.bounds[this.places[x]] = Math.min(bound, this.bounds[this.places[x]]);
    else {
      this.vars = withRoom(this.vars, this.size + 1);
      this.bounds = withRoom(this.bounds, this.size + 1);
      this.places[x] = this.size;
      this.vars[this.size] = x;
      this.bounds[this.size++] = bound;
    }
    return this;
  }

  /** Adds the case x <= bound. */
  orAtMost(x: Var, bound: number): this {
    return this.orAtLeast(x ^ 1, 0 - bound);
  }

  or(literal: Literal): this {
    return this.orAtLeast(literal, threshold(literal));
  }

  /** Adds the clause, and starts a new one. */
  post(lbd: number = PERMANENT, frame: number = this.engine.baseLevel): void {
    const { engine, size, satisfied } = this;
    this.size = 0;
    this.satisfied = false;
    if (satisfied) return;
    if (size > 1) engine.clauses.add(this.vars, this.bounds, size, lbd, frame);
    else if (size === 0 || !engine.setMin(this.vars[0], this.bounds[0])) engine.infeasible = true;
  }

  private contains(x: Var): boolean {
    return this.places[x] < this.size && this.vars[this.places[x]] === x;
  }
}
