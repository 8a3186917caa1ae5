// Models too large for brute force, around a solution that is known. While it is better than the incumbent, no bound,
// cut or learned clause of any subsolver may cut it off.

import { Engine, Outcome, Random } from '@tautline/core';
import { Parts } from '@tautline/flat';
import { allDifferent, cumulative, element, Model, max, or, Solver, sum } from '@tautline/model';
import { Learner, Portfolio } from '@tautline/search';
import { afterEach, expect, test, vi } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { Walk } from '../../../search/src/local/walk';
import { Separator } from '../../../search/src/relaxation/separator';
import { FlatSearch } from '../../src/solver/flat-search';
import { skipQuickTry } from './support';

afterEach(() => vi.restoreAllMocks());

/** Each block is independent of the others. Its constraints are tight at the planted values, which are cheap. */
function plant(seed: number, blocks: number, hasResource: boolean) {
  const random = new Random(seed);
  const model = new Model();
  const values: number[] = [];
  const costs = [];
  const at = (x) => values[x.index];
  for (let block = 0; block < blocks; block++) {
    const b = model.bools(60);
    const x = model.ints(10, 0, 11);
    values.push(...b.map(() => random.below(2)), ...x.map((_, i) => (7 * i + seed) % 12));
    const some = (list, count) => Array.from({ length: count }, () => random.pick(list));
    const literal = (isTrue) => ((each) => (at(each) === Number(isTrue) ? each : each.not()))(random.pick(b));
    for (let i = 0; i < 150; i++) model.add(or([literal(true), literal(random.below(2)), literal(random.below(2))]));
    for (let i = 0; i < 6; i++)
      model.add(sum([literal(true), literal(false), literal(false), literal(false), literal(false)]).le(1));
    for (let i = 0; i < 6; i++) {
      const terms = [...some(b, 8), ...some(x, 3)];
      const weights = terms.map(() => random.between(-9, 9));
      const total = terms.reduce((all, term, k) => all + weights[k] * at(term), 0);
      model.add(sum(terms, weights)[i < 3 ? 'eq' : 'le'](total));
    }
    for (const [y, z] of [some(x, 2), some(x, 2)]) model.add(literal(true).iff(max([y, z]).le(Math.max(at(y), at(z)))));
    model.add(allDifferent(x));
    if (hasResource)
      model.add(
        cumulative(
          x.map((start) => ({ start, duration: 3, demand: 1 })),
          3,
        ),
      );
    const prices = (y) => Array.from({ length: 12 }, (_, value) => random.below(value === at(y) ? 8 : 20));
    costs.push(...x.map((y) => element(prices(y), y)), ...b.map((each) => each.times(random.between(-6, 6))));
  }
  model.minimize(sum(costs));
  // The better the known solution is, the longer the search stays behind it.
  const known = new Solver(model, { seed: -1, learning: true, search: [{ variables: [model.variables[0]] }] });
  const { solution } = known.solveSync({ conflictLimit: 3000 });
  return { model, values: solution.value(model.variables), cost: solution.objective };
}

/** The engine's bounds once the given ones are set and every helper has a value that fits. */
function completed(engine: Engine, fixes: [number, number][]) {
  const { varEnd, baseLevel, clock } = engine;
  const { turnEnd, deadline } = clock;
  Object.assign(clock, { turnEnd: Infinity, deadline: Infinity });
  const extend = (from: number) => {
    if (engine.propagate() !== Outcome.Fixpoint) return undefined;
    let x = from;
    while (x < varEnd && engine.isFixed(x)) x += 2;
    if (x === varEnd) return engine.lb.slice(0, varEnd);
    const { level } = engine;
    for (const value of engine.domain(x)) {
      engine.newLevel();
      const point = engine.fix(x, value) ? extend(x) : undefined;
      engine.backtrack(level);
      if (point) return point;
    }
    return undefined;
  };
  engine.newLevel();
  const point = fixes.every(([x, value]) => engine.fix(x, value)) ? extend(0) : undefined;
  engine.backtrack(baseLevel);
  Object.assign(clock, { turnEnd, deadline });
  return point;
}

function holdsAt(point, { holes }: Engine, x: number, bound: number) {
  if (x < point.length) return point[x] >= bound;
  const v = x >> 1;
  // A sum that a core has made has no planted value.
  if (holes.subject[v] < 0 || holes.subject[v] >= point.length) return true;
  const isTrue = point[holes.subject[v]] >= holes.low[v] && point[holes.subject[v]] <= holes.high[v];
  return ((x & 1) === 0 ? 1 : -1) * Number(isTrue) >= bound;
}

test.each([
  ['one block', 1, false, ['clause learning', 'cores', 'depth first', 'neighbourhoods', 'local search', 'relaxation']],
  ['independent blocks', 3, false, ['parts']],
  ['a resource', 1, true, ['clause learning', 'scheduling', 'relaxation']],
])('a planted solution survives every subsolver, in a model of %s', (_, blocks, hasResource, expected) => {
  const tookPart = new Set<string>();
  let [clauses, cuts] = [0, 0];
  for (let seed = 0; seed < seedCount(3, blocks > 1 || hasResource ? 1 : 3); seed++) {
    vi.restoreAllMocks();
    const { model, values, cost } = plant(seed, blocks, hasResource);
    const points = new Map();
    const sourcesOf = new Map();
    const { problemOf } = Portfolio.prototype;
    const { learn } = Learner.prototype;
    const { propagate } = Engine.prototype;
    const { extract } = Parts.prototype;
    const { all } = Separator.prototype;
    const { advance } = Walk.prototype;
    skipQuickTry();
    vi.spyOn(Parts.prototype, 'extract').mockImplementation(function* (index, clock) {
      const part = yield* extract.call(this, index, clock);
      sourcesOf.set(part.flat, part.sources);
      return part;
    });
    // A pause would call `propagate` again, and so make the ticks below depend on the time of day.
    vi.spyOn(performance, 'now').mockReturnValue(0);
    // Work is counted dearly, so that every subsolver gets its turns in a short run.
    vi.spyOn(Engine.prototype, 'propagate').mockImplementation(function () {
      this.ticks += 30_000;
      return propagate.call(this);
    });
    vi.spyOn(Walk.prototype, 'advance').mockImplementation(function () {
      return 100 * advance.call(this);
    });
    const presolving = vi.spyOn(FlatSearch.prototype, 'portfolioOf');
    vi.spyOn(Portfolio.prototype, 'problemOf').mockImplementation(function (loaded) {
      // A neighbourhood need not hold it.
      if (this.options.isBrief) return problemOf.call(this, loaded);
      const sources = sourcesOf.get(this.flat);
      const fixes = values.flatMap((value, i) => {
        const { x: whole, offset } = presolving.mock.calls[0][0].views[i + 1];
        const x = sources === undefined ? whole : 2 * sources.indexOf(whole & ~1) + (whole & 1);
        const view = x > 1 && loaded.viewOf(x);
        return view ? [[view.x, value - offset - view.offset]] : [];
      });
      const point = completed(loaded.engine, fixes);
      const { incumbent } = this;
      points.set(loaded.engine, point && { point, isAhead: () => point[loaded.objective] < incumbent.cost });
      expect(points.get(loaded.engine), `seed ${seed}: presolve or probing has lost the solution`).toBeDefined();
      return problemOf.call(this, loaded);
    });
    vi.spyOn(Learner.prototype, 'learn').mockImplementation(function () {
      const isOpen = learn.call(this);
      const { engine, analysis } = this;
      const { point, isAhead } = points.get(engine) ?? {};
      if (!isAhead?.() || engine.baseLevel > 1) return isOpen;
      const holds =
        isOpen &&
        analysis.vars.subarray(0, analysis.size).some((x, i) => holdsAt(point, engine, x, analysis.bounds[i]));
      if (!holds) expect.fail(`seed ${seed}: a learned clause cuts the planted solution off`);
      clauses++;
      return isOpen;
    });
    vi.spyOn(Separator.prototype, 'all').mockImplementation(function* (program, ticks) {
      const added = yield* all.call(this, program, ticks);
      const { point, isAhead } = points.get(this.engine) ?? {};
      const own =
        point && Float64Array.from(program.vars, (x) => point[x] ?? Number(holdsAt(point, this.engine, x, 1)));
      for (const cut of isAhead?.() ? program.rows : []) {
        if (cut.efficacyAt(own) > 0) expect.fail(`seed ${seed}: a row of the relaxation cuts the planted solution off`);
        cuts += Number(cut.isCut);
      }
      return added;
    });
    const solver = new Solver(model, { seed });
    solver.on('bound', (bound) => expect(bound, `seed ${seed}`).toBeLessThanOrEqual(cost));
    const { status, objective, stats } = solver.solveSync({ conflictLimit: 2500 });
    expect(status, `seed ${seed}`).not.toBe('infeasible');
    if (status === 'optimal') expect(objective, `seed ${seed}`).toBeLessThanOrEqual(cost);
    for (const [name, { ticks }] of Object.entries(stats.subsolvers)) if (ticks > 100_000) tookPart.add(name);
  }
  expect([...tookPart]).toEqual(expect.arrayContaining(expected));
  expect(clauses).toBeGreaterThan(byLength(100, 20));
  if (expected.includes('relaxation')) expect(cuts).toBeGreaterThan(10);
});
