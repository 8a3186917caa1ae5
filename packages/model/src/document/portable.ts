import { describeValue } from '@tautline/core';
import { type Compound, Condition, Expr, Term } from '../expressions/nodes';
import { isPlainObject } from './fields';

/** Leaves room for the levels that a document puts around an argument. */
export const DEEPEST_ARGUMENT = 12;

/** How an expression was made by a portable function. */
export interface Call {
  readonly name: string;
  readonly args: readonly unknown[];
  /** The expressions among the arguments. */
  readonly uses: readonly Expr[];
}

const calls = /* @__PURE__ */ new WeakMap<Expr, Call>();
const names = /* @__PURE__ */ new WeakMap<object, string>();

/**
 * Lets a function that makes a `custom` or `predicate` constraint go into documents, and so to workers. A document
 * holds only `name` and the arguments: expressions, JSON values, and arrays and plain objects of these. Whoever reads
 * it calls their own copy of the function, so `make` must depend on nothing but its arguments.
 */
export function portable<Args extends unknown[], Made extends Expr>(
  name: string,
  make: (...args: Args) => Made,
): (...args: Args) => Made {
  if (typeof name !== 'string' || name === '' || typeof make !== 'function') {
    throw new TypeError("portable() takes a name and a function, as in portable('lessThan', (x, y) => custom({...}))");
  }
  const recorded = (...given: Args): Made => {
    const uses: Expr[] = [];
    const args = given
      .slice(0, given.findLastIndex((argument) => argument !== undefined) + 1)
      .map((argument, i) => copy(argument, `Argument ${i} of ${name}()`, uses, 0));
    const made: unknown = make(...given);
    if (!(made instanceof Expr)) throw new TypeError(`${name}() must return a constraint, not ${describeValue(made)}`);
    if (!(made instanceof Term || made instanceof Condition)) return made as Made;
    const own = duplicate(made);
    calls.set(own, { name, args, uses });
    return own as Expr as Made;
  };
  names.set(recorded, name);
  return recorded;
}

export function callOf(expression: Expr): Call | undefined {
  return calls.get(expression);
}

/** The name of a function that `portable` returned. */
export function portableName(value: unknown): string | undefined {
  return typeof value === 'function' ? names.get(value) : undefined;
}

/** The node may be shared, or one of the arguments, and must not come to stand for this call elsewhere. */
function duplicate(node: Compound): Compound {
  const { operands, data } = node;
  return node instanceof Term ? new Term(node.operator, operands, data) : new Condition(node.operator, operands, data);
}

function copy(value: unknown, place: string, uses: Expr[], depth: number): unknown {
  if (value instanceof Expr) {
    uses.push(value);
    return value;
  }
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (depth === DEEPEST_ARGUMENT) throw new RangeError(`${place} is nested more than ${DEEPEST_ARGUMENT} levels deep`);
  const inner = (item: unknown): unknown => copy(item, place, uses, depth + 1);
  if (Array.isArray(value)) return Array.from(value, inner);
  if (isPlainObject(value)) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries.map(([key, item]) => [key, inner(item)]));
  }
  throw new TypeError(`${place} holds ${describeValue(value)}, but a document can carry only expressions and JSON`);
}
