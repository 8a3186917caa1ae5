import { errorAt, type FlatZincError, quote } from './error';
import { MAX_INTEGER } from './limits';
import { Ranges } from './ranges';
import type { IntSet } from './reader/int-set';
import { type Program, type Term, termOf, variableOf } from './reader/program';
import type { Steps } from './steps';

/** A value this large in a best solution suggests that the limit, not the model, ended the search. */
const NEAR_LIMIT = MAX_INTEGER / 10;

export function beyondLimit(program: Program, variable: number): FlatZincError {
  const reason = `${quote(program.nameOf(variable))} needs a value beyond the limit of ±10^15`;
  return errorAt(program.text, program.positions[variable], reason);
}

const isWide = ({ min, max }: IntSet): boolean => min < -MAX_INTEGER || max > MAX_INTEGER;

/** Whether `overflowingVariable` will read the program's constraints. */
export function hasWideVariable(program: Program): boolean {
  return program.domains.some(isWide);
}

/**
 * A finished search covers only integers within the limit. This names a variable that may have further or better
 * solutions outside it, or gives null. `readValue` reads the last solution, if there was one.
 */
export function* overflowingVariable(program: Program, readValue?: (term: Term) => number): Steps<string | null> {
  const wide: Term[] = [];
  program.domains.forEach((domain, variable) => {
    if (isWide(domain)) wide.push(termOf(variable));
  });
  if (wide.length === 0) return null;

  const { goal, objective } = program;
  const ranges = new Ranges(program);
  if (readValue && goal === 'minimize') ranges.narrow(objective, Number.NEGATIVE_INFINITY, readValue(objective) - 1);
  if (readValue && goal === 'maximize') ranges.narrow(objective, readValue(objective) + 1, Number.POSITIVE_INFINITY);
  if (!(yield* ranges.propagate())) return null;

  const beyond = wide.find((term) => ranges.liesBeyondLimit(term));
  if (beyond !== undefined && readValue === undefined) throw beyondLimit(program, variableOf(beyond));
  let suspect = beyond ?? wide.find((term) => ranges.mayOverflow(term));
  if (readValue && goal !== 'satisfy' && ranges.passesLimit(objective)) {
    suspect ??= wide.find((term) => ranges.passesLimit(term) && Math.abs(readValue(term)) >= NEAR_LIMIT);
  }
  return suspect === undefined ? null : program.nameOf(variableOf(suspect));
}
