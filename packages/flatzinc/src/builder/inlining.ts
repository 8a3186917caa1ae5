import { Call } from '../reader/call';
import { isVariable, type Program, type Term, variableOf } from '../reader/program';
import { Pace, type Steps } from '../steps';
import type { Aliases } from './aliases';

const REIFIED_COMPARISON = /^(int_(lin_)?(eq|ne|le|lt|ge|gt)|set_in)_reif$/;

/** The weight of a use that only a comparison of one variable may take the place of. A use in a clause weighs 1. */
const OTHER_USE = 2;
/** A Boolean's definition and one clause. */
const SINGLE_USE = OTHER_USE + 1;

/**
 * Finds the Booleans that need no variable, because the comparison that defines them can stand in their place:
 * - A comparison of one variable with a constant is a literal that the solver has anyway.
 * - A comparison that only one clause uses need not be propagated in both directions.
 *
 * Returns the places of their definitions, and marks their roots in `aliases`. The `kept` terms stay variables.
 */
export function* findInlined(program: Program, aliases: Aliases, kept: readonly Term[]): Steps<number[]> {
  const rootOf = (term: Term): number => aliases.rootOf(variableOf(term));
  const isBoolean = (root: number): boolean => aliases.domains[root].min === 0 && aliases.domains[root].max === 1;
  const isComparison = program.predicateNames.map((name) => REIFIED_COMPARISON.test(name));
  const inlined: number[] = [];
  if (!isComparison.includes(true)) return inlined;

  const uses = yield* countUses(program, aliases);
  const pace = new Pace();
  const isKept = new Uint8Array(uses.length);
  for (const term of kept) {
    if (isVariable(term)) isKept[rootOf(term)] = 1;
    if (pace.isDueAfter(1)) yield;
  }
  let variableCount = 0;
  let booleanCount = 0;
  const tally = (term: Term): void => {
    variableCount++;
    if (isBoolean(rootOf(term))) booleanCount++;
  };
  for (const call = new Call(program); call.next(); ) {
    if (pace.isDueAfter(call.size)) yield;
    if (!isComparison[call.predicate] || call.isAbsorbed || call.arity < 3) continue;
    const control = call.term(call.arity - 1);
    if (!isVariable(control)) continue;
    const root = rootOf(control);
    if (!isBoolean(root) || !aliases.isLiteralOfRoot(variableOf(control)) || isKept[root] || aliases.isInlined[root])
      continue;
    variableCount = booleanCount = 0;
    call.forEachVariable(tally);
    // With no Boolean but its own in a definition, none can rest on another or on itself.
    if (booleanCount > 1 || (variableCount > 2 && uses[root] !== SINGLE_USE)) continue;
    inlined.push(call.place);
    aliases.isInlined[root] = 1;
    call.absorb();
  }
  return inlined;
}

/** By root: the weight of its uses, counted only so far as to tell a single use from more. */
function* countUses(program: Program, aliases: Aliases): Steps<Uint8Array> {
  const pace = new Pace();
  const uses = new Uint8Array(program.domains.length);
  const clause = program.predicateNames.indexOf('bool_clause');
  const disjunction = program.predicateNames.indexOf('array_bool_or');
  let weight = 0;
  const count = (term: Term): void => {
    const root = aliases.rootOf(variableOf(term));
    if (uses[root] <= SINGLE_USE) uses[root] += weight;
  };
  for (const call = new Call(program); call.next(); ) {
    if (pace.isDueAfter(call.size)) yield;
    if (call.isAbsorbed) continue;
    const isClause =
      call.predicate === clause || (call.predicate === disjunction && call.arity === 2 && call.term(1) === 1);
    weight = isClause ? 1 : OTHER_USE;
    call.forEachVariable(count);
  }
  return uses;
}
