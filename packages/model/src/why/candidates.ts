import { Random } from '@tautline/core';
import type { Steps } from '@tautline/search';
import { and } from '../constraints/logic/connectives';
import type { IntVar } from '../expressions/nodes';
import { variablesOf } from '../expressions/walk';
import type { AddedConstraint } from '../model';
import type { Budget } from './budget';
import type { Culprit } from './types';

/** Constraints that are kept or dropped as one. */
export interface Suspect {
  /** Its place in the order of adding. */
  readonly place: number;
  readonly members: AddedConstraint[];
}

/** The constraints that always hold, and those that may be blamed, in the order in which to try them. */
export interface Candidates {
  readonly background: readonly AddedConstraint[];
  readonly suspects: readonly Suspect[];
}

/** The suspects come shuffled: assumed in order, a chain of n constraints would move n bounds at each step. */
export function* lineUp(constraints: readonly AddedConstraint[], budget: Budget): Steps<Candidates> {
  const background: AddedConstraint[] = [];
  const suspects: Suspect[] = [];
  const named = new Map<string | undefined, Suspect>();
  const random = new Random(0);
  for (const added of constraints) {
    const namesakes = added.structural ? background : named.get(added.name)?.members;
    if (namesakes !== undefined) namesakes.push(added);
    else {
      const suspect = { place: suspects.length, members: [added] };
      if (added.name !== undefined) named.set(added.name, suspect);
      const slot = random.below(suspects.length + 1);
      suspects.push(suspects[slot] ?? suspect);
      suspects[slot] = suspect;
    }
    if (budget.step()) yield;
  }
  return { background, suspects };
}

/** Puts first the suspects on a variable, then those on its neighbours, so that a direct reason is found first. */
export function* nearestFirst(
  { background, suspects }: Candidates,
  variable: IntVar,
  budget: Budget,
): Steps<Candidates> {
  const ordered = new Set<Suspect>();
  let reached = new Set([variable]);
  for (let distance = 0; distance < 2; distance++) {
    const next = new Set(reached);
    for (const suspect of suspects) {
      for (const { constraint } of suspect.members) {
        const scope = variablesOf(constraint);
        if (budget.step()) yield;
        if (!scope.some((each) => reached.has(each))) continue;
        ordered.add(suspect);
        for (const each of scope) next.add(each);
      }
    }
    reached = next;
  }
  return { background, suspects: [...ordered, ...suspects.filter((suspect) => !ordered.has(suspect))] };
}

/** In the order of adding. */
export function culpritsOf(suspects: readonly Suspect[]): Culprit[] {
  return [...suspects]
    .sort((a, b) => a.place - b.place)
    .map(({ members }) => ({
      name: members[0].name,
      constraint: members.length === 1 ? members[0].constraint : and(members.map(({ constraint }) => constraint)),
    }));
}
