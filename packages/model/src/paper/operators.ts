// The operators of Choi, Harvey, Lee and Stuckey, "Finite Domain Bounds Consistency Revisited", as pure functions.

import { type Consistency, Domain, describeValue } from '@tautline/core';
import { Map as ImmutableMap } from 'immutable';
import type { Constraint, IntVar } from '../expressions/nodes';
import { checkChoice, checkConstraint, checkList, checkVariable } from '../expressions/operands';
import { atOnce, UNPACED } from '../expressions/steps';
import { variablesOf } from '../expressions/walk';
import { checkLevel, LEVELS } from '../levels/index';
import { Intervals } from '../levels/intervals';
import { asSystem } from '../levels/linear-system';
import { asDomains, type Domains } from '../solver/domains';
import { integerProjection, linearProjection, realProjection, type Scoped } from './projection';

/** A propagator in the paper's sense: a function that narrows domains. It gives null where a domain empties. */
export type Narrowing = (domains: Domains) => Domains | null;

const MOST_ROUNDS = 100_000;

/** The declared domains of some variables. */
export function domainsOf(variables: Iterable<IntVar>): Domains {
  const checked = checkList(variables, 'the variables of domainsOf()', checkVariable);
  return asDomains(ImmutableMap(checked.map((variable): [IntVar, Domain] => [variable, variable.domain])));
}

/** dom(c)(D) keeps the values that occur in a solution of c within D. It is idempotent. */
export function dom(c: Constraint): Narrowing {
  return meetWith('dom', c, (D) => integerProjection(c, D, 'domain'));
}

/** dbnd(c)(D) = D ⊓ range(dom(c)(D)). It is idempotent. */
export function dbnd(c: Constraint): Narrowing {
  return meetWith('dbnd', c, (D) => rangeOfDom(c, D));
}

/** zbnd(c)(D) = D ⊓ range(dom(c)(range(D))). It is not idempotent: a new bound may fall into a hole. */
export function zbnd(c: Constraint): Narrowing {
  return meetWith('zbnd', c, (D) => rangeOfDom(c, range(D)));
}

/**
 * rbnd(c)(D) = D ⊓ integral(rdom(c)(real(D))). It is not idempotent. It is exact for a linear constraint or an `and` of
 * them, and for a comparison of +, -, *, abs, min, max and fixed powers in which each variable occurs once; elsewhere it
 * may keep more.
 */
export function rbnd(c: Constraint): Narrowing {
  checkLevel(checkConstraint(c, 'The argument of rbnd()'), 'boundsR');
  const system = atOnce(asSystem(UNPACED, c));
  if (system !== undefined) return meetWith('rbnd', c, (D) => linearProjection(system.polytope, D));
  const overReals = atOnce(Intervals.of(UNPACED, c));
  return meetWith('rbnd', c, (D) => realProjection(overReals, D));
}

/** solv(F, D) applies the propagators F until none changes D: their greatest common fixpoint, or null. */
export function solv(propagators: Iterable<Narrowing>, domains: Domains): Domains | null {
  const F = checkList(propagators, 'the propagators of solv()', checkNarrowing);
  let D = checkDomains(domains, 'solv()');
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = D;
    for (const f of F) {
      const narrowed = f(D);
      if (narrowed === null) return null;
      D = checkDomains(narrowed, 'solv()');
    }
    if (D.equals(before)) return D;
  }
  throw new RangeError(`solv() found no fixpoint in ${MOST_ROUNDS} rounds. Narrow the domains, or use a Solver`);
}

/** Whether D is consistent for c by Definition 1, 2, 3 or 4, which is so where that level's operator leaves D alone. */
export function isConsistent(c: Constraint, domains: Domains, level: Consistency): boolean {
  checkConstraint(c, 'The first argument of isConsistent()');
  const D = checkDomains(domains, 'isConsistent()');
  const operators = { domain: dom, boundsD: dbnd, boundsZ: zbnd, boundsR: rbnd };
  const f = operators[checkChoice(level, 'The level of isConsistent()', LEVELS)](c);
  return D.equals(f(D));
}

function range(D: Scoped): Scoped {
  return D.map(({ min, max }) => Domain.range(min, max));
}

/** range(dom(c)(D)), found without looking for supports of inner values. */
function rangeOfDom(c: Constraint, D: Scoped): Scoped | null {
  const projected = integerProjection(c, D, 'boundsD');
  return projected && range(projected);
}

/** The function from D to D ⊓ g(D), where g sees and narrows only the variables of c. */
function meetWith(name: string, c: Constraint, g: (D: Scoped) => Scoped | null): Narrowing {
  const variables = variablesOf(checkConstraint(c, `The argument of ${name}()`));
  return (domains) => {
    const D = checkDomains(domains, `${name}(c)`);
    const scoped = variables.map((variable) => domainIn(D, variable, name));
    const limits = scoped.some(isEmpty) ? null : g(scoped);
    const met = limits?.map((limit, i) => scoped[i].intersect(limit));
    if (met === undefined || met.some(isEmpty)) return null;
    return variables.reduce((result, variable, i) => result.set(variable, met[i]), D);
  };
}

function isEmpty({ size }: Domain): boolean {
  return size === 0;
}

function domainIn(D: Domains, variable: IntVar, name: string): Domain {
  const domain: unknown = D.get(variable);
  if (domain instanceof Domain) return domain;
  if (domain === undefined)
    throw new RangeError(`The domains given to ${name}(c) lack ${variable.name}, a variable of c`);
  throw new TypeError(
    `The domain of ${variable.name} must be a Domain, as in Domain.of([1, 2]), but is ${describeValue(domain)}`,
  );
}

function checkDomains(value: unknown, name: string): Domains {
  if (ImmutableMap.isMap(value)) return value as Domains;
  const advice = value === null ? ', which stands for a failure' : '; make them with domainsOf([x, y])';
  throw new TypeError(`${name} needs Domains, but got ${describeValue(value)}${advice}`);
}

function checkNarrowing(value: unknown, place: string): Narrowing {
  if (typeof value === 'function') return value as Narrowing;
  throw new TypeError(`${place} must be a function such as zbnd(c), but is ${describeValue(value)}`);
}
