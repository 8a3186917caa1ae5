import { type Clock, type Steps, signed, type Var } from '@tautline/core';
import type { FlatModel } from '../flat-model';
import { Kind, type Terms, ticksOf } from '../rows';
import { EXACT, type Sum } from '../sum-builder';
import { addFunctionRow } from './functions';
import { addGlobalRow } from './globals';
import { Linearization } from './linearization';
import { addLinearRow, addLiteralRow, isValueLiteral } from './logic';
import { addLoads } from './resources';

/** A variable gets a literal for every value if the model has one for at least this share of them. */
const STATED_SHARE = 0.1;

/** The linear relaxation of a model, whose objective is given in its terms. */
export function* linearize(flat: FlatModel, objective: Sum, clock: Clock): Steps<Linearization> {
  const lp = new Linearization(flat);
  const isDue = (ticks: number): boolean => {
    const total = ticks + lp.ticks;
    lp.ticks = 0;
    return clock.spend(total);
  };
  for (let x = 2; x < flat.varEnd; x += 2) {
    lp.space.newVar(flat.min(x), flat.max(x));
    if (isDue(3)) yield;
  }
  for (const row of flat.rows) {
    if (isDue(2)) yield;
    if (row.kind !== Kind.Linear || !isValueLiteral(row)) continue;
    const [x] = row.vars;
    lp.stated.set(x & ~1, (lp.stated.get(x & ~1) ?? new Map()).set(signed(x, row.low), row.guard));
  }
  for (const [x, { size }] of lp.stated) {
    if (size >= STATED_SHARE * flat.domain(x).size) lp.choicesOf({ x, offset: 0 });
    if (isDue(10)) yield;
  }
  // Globals and functions come first, since they decide which variables have value literals.
  for (const kinds of [[Kind.Global], [Kind.Function], [Kind.Linear, Kind.Clause, Kind.AtMostOne, Kind.ExactlyOne]]) {
    for (const row of flat.rows) {
      if (!kinds.includes(row.kind)) continue;
      if (row.kind === Kind.Global) addGlobalRow(lp, row);
      else if (row.kind === Kind.Function) addFunctionRow(lp, row);
      else if (row.kind === Kind.Linear) addLinearRow(lp, row);
      else if (row.kind !== Kind.Opaque) addLiteralRow(lp, row);
      if (isDue(ticksOf(row))) yield;
    }
  }
  yield* addLoads(lp, objective.vars, clock);
  yield* substitute(lp, objective, isDue);
  return lp;
}

/** Puts each definition in the place of its variable if one row at most names that, and else makes a row of it. */
function* substitute(lp: Linearization, objective: Sum, isDue: (ticks: number) => boolean): Steps {
  const { definitions, builder } = lp;
  const uses = new Uint32Array(lp.space.varEnd >> 1);
  const rows = lp.rows.splice(0);
  for (const { vars } of rows) {
    for (const x of vars) uses[x >> 1]++;
    if (isDue(vars.length)) yield;
  }
  const definitionOf = (x: Var): Sum | undefined => (uses[x >> 1] > 1 ? undefined : definitions.get(x & ~1));
  const write = ({ vars, weights }: Terms): void => {
    vars.forEach((x, i) => {
      const definition = definitionOf(x);
      if (definition === undefined) lp.add(x, weights[i]);
      else
        lp.addTerms(definition, signed(x, weights[i])).builder.addConstant(signed(x, weights[i]) * definition.constant);
    });
  };
  write(objective);
  builder.addConstant(objective.constant);
  lp.objective = builder.take();
  if (lp.objective.reach > EXACT / 2) {
    lp.objective = objective;
    for (const x of objective.vars) uses[x >> 1] = 2;
  }
  for (const row of rows) {
    if (row.vars.some(definitionOf)) {
      write(row);
      lp.close(row.low, row.high);
    } else lp.rows.push(row);
    if (isDue(2 * row.vars.length)) yield;
  }
  for (const [x, definition] of definitions) {
    if (uses[x >> 1] > 1) lp.addTerms(definition, -1).add(x, 1).close(definition.constant, definition.constant);
    if (isDue(2)) yield;
  }
}
