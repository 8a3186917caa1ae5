import type { Engine, Var } from '@tautline/core';

export enum Relation {
  AtLeast = 0,
  Equal = 1,
  NotEqual = 2,
}

/** A choice that is neither true nor false yet. One object is reused for all of a search's decisions. */
export class Decision {
  x: Var = 0;
  relation = Relation.AtLeast;
  value = 0.5;

  /** Returns true, for a brancher to return in turn. */
  set(x: Var, relation: Relation, value: number): true {
    this.x = x;
    this.relation = relation;
    this.value = value;
    return true;
  }

  atLeast(x: Var, bound: number): true {
    return this.set(x, Relation.AtLeast, bound);
  }

  atMost(x: Var, bound: number): true {
    return this.set(x ^ 1, Relation.AtLeast, 0 - bound);
  }

  equal(x: Var, value: number): true {
    return this.set(x, Relation.Equal, value);
  }
}

export interface Brancher {
  /** Fills in the next decision and returns true, or returns false if it has none left. */
  decide(engine: Engine, decision: Decision): boolean;
}

/** Asks the branchers in turn. */
export function decideBy(branchers: readonly Brancher[], engine: Engine, decision: Decision): boolean {
  for (let i = 0; i < branchers.length; i++) if (branchers[i].decide(engine, decision)) return true;
  return false;
}
