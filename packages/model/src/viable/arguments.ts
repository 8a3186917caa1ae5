import { isPlainObject } from '../document/fields';
import { type Constraint, Expr, type IntVar } from '../expressions/nodes';
import { checkNested, checkOptions, checkOwner, checkVariable, type Nested } from '../expressions/operands';
import type { Model } from '../model';
import { checkSolveOptions } from '../solver/check-options';
import type { WhyOptions } from '../why/types';

/** Variables or grids of them, in a list or as the fields of an object. */
export type Variables = Iterable<Nested<IntVar>> | { readonly [key: string]: Nested<IntVar> };

function holdsVariables([key, value]: [string, unknown]): boolean {
  return value instanceof Expr || (Array.isArray(value) && key !== 'assumptions');
}

/** The variables that `viable` is asked for, each once, and its options, which may also stand first and alone. */
export function checkViableArguments(
  model: Model,
  first: unknown,
  second: unknown,
): { variables: IntVar[]; options: WhyOptions & { readonly assumptions: Constraint[] } } {
  const isOptions = second === undefined && isPlainObject(first) && !Object.entries(first).some(holdsVariables);
  const [given, options] = isOptions ? [undefined, first] : [first, second];
  const list = isPlainObject(given) ? Object.values(given) : given;
  const checkItem = (item: unknown, place: string): IntVar => checkOwner(model, checkVariable(item, place));
  const variables =
    list === undefined ? model.variables : new Set(checkNested(list, 'the variables of viable()', checkItem));
  checkOptions(options, 'viable()', ['timeLimitMs', 'conflictLimit', 'signal', 'assumptions']);
  return {
    variables: [...variables],
    options: checkSolveOptions(model, options as WhyOptions | undefined, 'viable()'),
  };
}
