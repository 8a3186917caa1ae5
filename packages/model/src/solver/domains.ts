import { type Domain, describeValue } from '@tautline/core';
import type { Map as ImmutableMap } from 'immutable';
import { Expr, IntVar } from '../expressions/nodes';
import { domainsText } from '../text';

/** The values that each variable has left, as an Immutable.js map. */
export interface Domains extends ImmutableMap<IntVar, Domain> {
  /** The domain of a variable that the map holds. That of `propagate` holds every variable of the model. */
  get(variable: IntVar): Domain;
  /** The domain of a variable, or `fallback` if the map does not hold it. */
  get<Fallback>(variable: IntVar, fallback: Fallback): Domain | Fallback;
}

function checkedGet(this: Domains, ...args: [key: unknown, fallback?: unknown]): unknown {
  const [key] = args;
  // The map's own methods always pass a fallback.
  if (key instanceof IntVar || args.length > 1) return Object.getPrototypeOf(this).get.apply(this, args);
  throw new TypeError(
    key instanceof Expr
      ? `Only variables have domains, and ${key} is an expression; equate it with a variable, and read that`
      : `get() takes one variable, but got ${describeValue(key)}`,
  );
}

function inspect(this: Domains): string {
  const variables = [...this.keys()].sort((a, b) => a.index - b.index);
  return domainsText(variables, (variable) => this.get(variable));
}

/** Has a map refuse to look up an expression, for which it would give undefined, and print by name in Node. */
export function asDomains(map: ImmutableMap<IntVar, Domain>): Domains {
  // Every user of Immutable.js shares the one empty map.
  if (map.size === 0) return map as Domains;
  const members = { get: { value: checkedGet }, [Symbol.for('nodejs.util.inspect.custom')]: { value: inspect } };
  return Object.defineProperties(map, members) as Domains;
}
