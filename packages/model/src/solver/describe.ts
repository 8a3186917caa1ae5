import { type Consistency, Engine, TRUE, Wake } from '@tautline/core';
import { Compiler, type Note } from '../compile/compiler';
import { variablesOf } from '../expressions/walk';
import type { AddedConstraint } from '../model';
import { postAdded } from './runtime';

/** A change of a variable: a bound moves, one value is left, or a value between the bounds goes. */
export type DomainEvent = 'min' | 'max' | 'fixed' | 'hole';

/** One kind of propagator that a constraint was given. */
export interface PropagatorInfo {
  /** Its name. */
  readonly name: string;
  /** The level that it reaches, if that is exactly one of the four. */
  readonly consistency: Consistency | undefined;
  /** What wakes it. A bound is named if it does so for any variable. */
  readonly events: readonly DomainEvent[];
  /** How many of them there are. */
  readonly count: number;
}

function eventsOf(mask: Wake): DomainEvent[] {
  // Min and Max follow each variable's sign inside the engine, so either stands for both.
  const bounds: DomainEvent[] = mask & Wake.Bounds ? ['min', 'max'] : [];
  return [
    ...bounds,
    ...(mask & Wake.Fixed ? (['fixed'] as const) : []),
    ...(mask & Wake.Hole ? (['hole'] as const) : []),
  ];
}

/** What constraints compile to on their own, over their variables' declared domains. */
export function describeAdded(constraints: readonly AddedConstraint[], learning: boolean): PropagatorInfo[] {
  const compiler = new Compiler(new Engine({ learning }));
  const notes: Note[] = [];
  compiler.notes = notes;
  for (const added of constraints) {
    for (const { index, domain } of variablesOf(added.constraint)) {
      if (domain.size === 0) return [];
      compiler.vars[index] ??= compiler.engine.newVarOf(domain);
    }
    postAdded(compiler, added, TRUE);
    compiler.finishNow();
  }
  const kinds = new Map<string, PropagatorInfo>();
  for (const { name, consistency, events } of notes) {
    const key = `${name} ${consistency} ${eventsOf(events)}`;
    kinds.set(key, { name, consistency, events: eventsOf(events), count: (kinds.get(key)?.count ?? 0) + 1 });
  }
  return [...kinds.values()];
}
