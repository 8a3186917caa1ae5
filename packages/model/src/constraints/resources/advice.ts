import { type Engine, type Literal, NONE, type Propagator, TRUE, type Var } from '@tautline/core';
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
      const starts = new Set(resources.flatMap(({ claims }) => claims.map(({ start }) => start.x)));
      const sums = engine.propagators.flatMap((propagator, id) =>
        engine.isTrue(engine.guards[id]) ? linksOf(engine, propagator, starts) : [],
      );
      return [...sums, ...differenceLinks(compiler)];
    },
    termsOf: (total) => termsOf(engine, total),
    order: (first, second, gap) => postOrdered(compiler, first, second, gap, TRUE),
  };
}

function differenceLinks({ engine, differences }: Compiler): Link[] {
  const links: Link[] = [];
  const { from, to, gap, condition, count } = differences;
  for (let edge = 0; edge < count; edge++) {
    if (engine.isTrue(condition[edge])) {
      links.push({ from: from[edge], span: NONE, gap: gap[edge], to: to[edge], isExact: false });
    }
  }
  return links;
}

function linksOf(engine: Engine, propagator: Propagator, starts: ReadonlySet<Var>): Link[] {
  if (propagator instanceof Equal && engine.isTrue(propagator.guard)) {
    const { x, y, offset } = propagator;
    return [0, 1].flatMap((sign) => {
      const gap = sign === 0 ? offset : 0 - offset;
      return [
        { from: x ^ sign, span: NONE, gap, to: y ^ sign, isExact: true },
        { from: y ^ sign, span: NONE, gap: 0 - gap, to: x ^ sign, isExact: true },
      ];
    });
  }
  if (propagator instanceof Maximum || propagator instanceof PairMaximum) {
    const { vars, offsets, z } = propagator;
    return vars.map((from, i) => ({ from, span: NONE, gap: offsets[i], to: z, isExact: false }));
  }
  if (propagator instanceof LinearLessEqual && engine.isTrue(propagator.guard)) {
    return spanLinks(propagator, 0, propagator.limit, false, starts);
  }
  if (!(propagator instanceof LinearEqual)) return [];
  const { total } = propagator;
  return [...spanLinks(propagator, 0, total, true, starts), ...spanLinks(propagator, 1, 0 - total, true, starts)];
}

/** Reads terms <= limit as start + duration <= something, if it has that shape once `sign` is applied to the terms. */
function spanLinks(terms: Terms, sign: number, limit: number, isExact: boolean, starts: ReadonlySet<Var>): Link[] {
  if (terms.vars.length !== 3 || terms.weights.some((weight) => weight !== 1)) return [];
  const vars = terms.vars.map((x) => x ^ sign);
  const from = vars.find((x) => starts.has(x));
  const span = vars.find((x) => x !== from && (x & 1) === 0);
  const to = vars.find((x) => x !== from && (x & 1) === 1);
  if (from === undefined || span === undefined || to === undefined) return [];
  return [{ from, span, gap: 0 - limit, to: to ^ 1, isExact }];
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
