import { TRUE, type Var } from '@tautline/core';
import { Lookup } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import type { Steps } from '../../expressions/steps';
import { postAllowed } from '../extensional/relation';
import { prefersClauses } from '../extensional/supports';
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
    const columns = [index, result].map((x) => ({ x, offset: 0 }));
    const rows = values.map((value, i) => [first + i, value]);
    yield* postAllowed(compiler, columns, rows, TRUE);
  } else {
    compiler.spend(20 * values.length);
    compiler.post(new Lookup(index, first, values, result));
  }
}
