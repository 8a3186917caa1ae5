import { signed, type Var, type Wake } from '@tautline/core';
import { Lookup } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { postSupports, prefersClauses, steadyLiterals } from '../extensional/supports';
import { restrictTo } from '../linear/membership';

/** Clauses take two literals an entry, so a longer list gets them only while the engine has few variables. */
const SHORT_LIST = 128;
const FEW_VARIABLES = 1 << 16;

/** Posts result = values[index - first], for an index that lies within the list. */
export function* postLookup(
  compiler: Compiler,
  index: Var,
  first: number,
  values: readonly number[],
  result: Var,
): Steps {
  const { engine } = compiler;
  yield* restrictTo(compiler, result, values);
  const hasRoom = values.length <= SHORT_LIST || engine.varEnd >> 1 < FEW_VARIABLES;
  if (index >> 1 === result >> 1 || (hasRoom && prefersClauses(engine, [index, result], 2 * values.length))) {
    yield* postAsClauses(compiler, index, first, values, result);
  } else {
    compiler.spend(20 * values.length);
    compiler.post(new Lookup(index, first, values, result));
  }
}

/** As a table of two columns would be, but without the code for tables, which a bundle can then drop. */
function* postAsClauses(compiler: Compiler, index: Var, first: number, values: readonly number[], result: Var): Steps {
  const { engine } = compiler;
  const isAlias = index >> 1 === result >> 1;
  const places: number[] = [];
  for (const [i, value] of values.entries()) {
    const fits = isAlias ? signed(index, first + i) === signed(result, value) : engine.has(result, value);
    if (fits && engine.has(index, first + i)) places.push(first + i);
    if (compiler.spend(20)) yield;
  }
  if (places.length === 0) return compiler.clause([]);
  const isSettled = isAlias || engine.isFixed(index) || engine.isFixed(result);
  yield* restrictTo(compiler, index, places);
  yield* restrictTo(compiler, result, yield* mapInSteps(compiler, places, 3, (place) => values[place - first]));
  if (isSettled) return compiler.note('domain', 'domain', 0 as Wake);
  const [isAt, gives] = [index, result].map((x) => steadyLiterals(compiler, x));
  const rows = yield* mapInSteps(compiler, places, 12, (place) => [isAt(place), gives(values[place - first])]);
  yield* postSupports(compiler, rows);
}
