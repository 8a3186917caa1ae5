import { type Engine, type Literal, NONE, type Propagator, signed, TRUE, type Var } from '@tautline/core';
import { Equal, LinearEqual, LinearLessEqual, Maximum, PairMaximum, type Terms } from '@tautline/propagators';
import { type Link, type Resource, schedulingHeuristic, type Term, type Workload } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { postOrdered } from './intervals';

interface Guarded {
  readonly resource: Resource;
  readonly guard: Literal;
}

/** Tells the search of a resource, which counts in any search that begins with its guard true. */
export function adviseOf(compiler: Compiler, resource: Resource, guard: Literal): void {
  const known = compiler.singleton(adviseOf, () => {
    const all: Guarded[] = [];
    compiler.append(compiler.advice.heuristics, () => {
      const resources = all.filter((each) => compiler.engine.isTrue(each.guard)).map((each) => each.resource);
      return resources.length === 0 ? null : schedulingHeuristic(workloadOf(compiler, resources));
    });
    return all;
  });
  compiler.append(known, { resource, guard });
}

function workloadOf(compiler: Compiler, resources: readonly Resource[]): Workload {
  const { engine } = compiler;
  return {
    resources,
    links(): Link[] {
      const claims = resources.flatMap((resource) => resource.claims);
      const starts = new Set(claims.map(({ start }) => start.x));
      const sums = engine.propagators.flatMap((propagator, id) =>
        engine.isTrue(engine.guards[id]) ? linksOf(engine, propagator, starts) : [],
      );
      return [...sums, ...differenceLinks(compiler, new Set(claims.map(({ present }) => present)))];
    },
    termsOf: (total) => termsOf(engine, total),
    order: (first, second, gap) => postOrdered(compiler, first, second, gap, TRUE),
  };
}

function link(from: Var, gap: number, to: Var, rest?: Partial<Link>): Link {
  return { condition: TRUE, from, span: NONE, gap, to, isExact: false, ...rest };
}

function differenceLinks({ engine, differences }: Compiler, presences: ReadonlySet<Literal>): Link[] {
  const links: Link[] = [];
  const { from, to, gap, count } = differences;
  for (let edge = 0; edge < count; edge++) {
    const condition = differences.condition[edge];
    if (engine.isTrue(condition)) links.push(link(from[edge], gap[edge], to[edge]));
    else if (presences.has(condition)) links.push(link(from[edge], gap[edge], to[edge], { condition }));
  }
  return links;
}

function linksOf(engine: Engine, propagator: Propagator, starts: ReadonlySet<Var>): Link[] {
  if (propagator instanceof Equal && engine.isTrue(propagator.guard)) {
    const { x, y, offset } = propagator;
    return [0, 1].flatMap((sign) => [
      link(x ^ sign, signed(sign, offset), y ^ sign, { isExact: true }),
      link(y ^ sign, signed(sign ^ 1, offset), x ^ sign, { isExact: true }),
    ]);
  }
  if (propagator instanceof Maximum || propagator instanceof PairMaximum) {
    return propagator.vars.map((x, i) => link(x, propagator.offsets[i], propagator.z));
  }
  if (propagator instanceof LinearLessEqual && engine.isTrue(propagator.guard)) {
    return spanLinks(propagator, 0, propagator.limit, false, starts);
  }
  if (!(propagator instanceof LinearEqual)) return [];
  return [0, 1].flatMap((sign) => spanLinks(propagator, sign, signed(sign, propagator.total), true, starts));
}

/** Reads terms <= limit as start + duration <= something, if it has that shape once `sign` is applied to the terms. */
function spanLinks(terms: Terms, sign: number, limit: number, isExact: boolean, starts: ReadonlySet<Var>): Link[] {
  if (terms.vars.length !== 3 || terms.weights.some((weight) => weight !== 1)) return [];
  const vars = terms.vars.map((x) => x ^ sign);
  const from = vars.find((x) => starts.has(x));
  const span = vars.find((x) => x !== from && (x & 1) === 0);
  const to = vars.find((x) => x !== from && (x & 1) === 1);
  if (from === undefined || span === undefined || to === undefined) return [];
  return [link(from, 0 - limit, to ^ 1, { span, isExact })];
}

function termsOf(engine: Engine, total: Var): Term[] {
  for (const propagator of engine.propagators) {
    const isEquation = propagator instanceof LinearEqual;
    if (!isEquation && !(propagator instanceof LinearLessEqual && propagator.guard === TRUE)) continue;
    const { vars, weights } = propagator;
    const sign = isEquation && vars.includes(total) ? 1 : 0;
    const place = vars.indexOf(total ^ 1 ^ sign);
    if (place < 0 || weights[place] !== 1) continue;
    return vars.flatMap((x, i) => (i === place ? [] : [{ x: x ^ sign, weight: weights[i] }]));
  }
  return [{ x: total, weight: 1 }];
}
