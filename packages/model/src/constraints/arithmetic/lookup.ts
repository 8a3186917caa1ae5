import { Domain, TRUE, type Var } from '@tautline/core';
import { Lookup } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { postAllowed, prefersClauses } from '../extensional/relation';

/** Posts result = values[index - first], for an index that lies within the list. */
export function postLookup(
  compiler: Compiler,
  index: Var,
  first: number,
  values: readonly number[],
  result: Var,
): void {
  const { engine } = compiler;
  if (index >> 1 === result >> 1 || prefersClauses(engine, 2 * values.length)) {
    const columns = [index, result].map((x) => ({ x, offset: 0 }));
    const rows = values.map((value, i) => [first + i, value]);
    postAllowed(compiler, columns, rows, TRUE);
    return;
  }
  compiler.narrow(engine.restrict(result, Domain.of(values)));
  compiler.post(new Lookup(index, first, values, result));
}
