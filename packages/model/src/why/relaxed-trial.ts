import { Domain, NONE, type Steps, type Var } from '@tautline/core';
import type { View } from '@tautline/flat';
import { FeasibilityCheck } from '@tautline/search';
import type { Compiler } from '../compile/compiler';
import { BoolVar } from '../expressions/nodes';
import { flatten } from '../flatten/flatten';
import type { Model } from '../model';
import type { Candidates } from './candidates';

/** The relaxation of the candidates, in which each suspect's rows hold where its variable among `guards` is true. */
export function* relaxCandidates(
  { engine, vars }: Compiler,
  model: Model,
  { background, suspects }: Candidates,
  guards: readonly Var[],
): Steps<FeasibilityCheck | undefined> {
  const switches = suspects.map((_, i) => new BoolVar(model, vars.length + i, Domain.range(0, 1), undefined));
  const guarded = suspects.flatMap(({ members }, i) =>
    members.map(({ constraint }) => ({ constraint: switches[i].implies(constraint) })),
  );
  const variables = [...model.variables.slice(0, vars.length), ...switches];
  const constraints = [...background, ...guarded];
  const flattened = yield* flatten({ variables, constraints, defined: [], objective: undefined }, engine.clock);
  const known = [0, ...vars, ...guards];
  const variableFor = (x: Var): View | undefined =>
    (known[x >> 1] ?? NONE) === NONE ? undefined : { x: known[x >> 1] ^ (x & 1), offset: 0 };
  return flattened && (yield* FeasibilityCheck.post(flattened.flat, engine, variableFor));
}
