import { type Var, withRoom } from '@tautline/core';
import { type Decision, Relation } from './brancher';

/** A branch of a search tree. All that lies to its left has been searched, and all to its right is still to come. */
export class Path {
  size = 0;
  private vars = new Int32Array(64);
  private relations = new Uint8Array(64);
  private values = new Float64Array(64);
  /** Whether a step is the second branch of its node, the negation of the first. */
  private second = new Uint8Array(64);

  push(x: Var, relation: Relation, value: number, isSecond = false): void {
    const i = this.size++;
    if (i === this.vars.length) {
      this.vars = withRoom(this.vars, this.size);
      this.relations = withRoom(this.relations, this.size);
      this.values = withRoom(this.values, this.size);
      this.second = withRoom(this.second, this.size);
    }
    this.vars[i] = x;
    this.relations[i] = relation;
    this.values[i] = value;
    this.second[i] = isSecond ? 1 : 0;
  }

  read(i: number, decision: Decision): void {
    decision.set(this.vars[i], this.relations[i], this.values[i]);
  }

  isSecond(i: number): boolean {
    return this.second[i] === 1;
  }

  /** Moves to the next branch, whose last step is then new. Returns false if there is none. */
  advance(): boolean {
    const { vars, relations, values, second } = this;
    let i = this.size - 1;
    while (i >= 0 && second[i] === 1) i--;
    this.size = i + 1;
    if (i < 0) return false;
    second[i] = 1;
    if (relations[i] !== Relation.AtLeast) {
      relations[i] = relations[i] === Relation.Equal ? Relation.NotEqual : Relation.Equal;
      return true;
    }
    vars[i] ^= 1;
    values[i] = 1 - values[i];
    // A tighter bound takes the place of the one before it, so a walk over a wide domain keeps the path short.
    if (i > 0 && second[i - 1] === 1 && vars[i - 1] === vars[i] && relations[i - 1] === Relation.AtLeast) {
      values[i - 1] = Math.max(values[i - 1], values[i]);
      this.size--;
    }
    return true;
  }
}
