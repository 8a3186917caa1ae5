import { Clock, Random } from '@tautline/core';
import { Definitions, Fragment, Incidence, rowHolds, totalIn } from '@tautline/flat';
import { allDifferent, Model, predicate, Solver, sum } from '@tautline/model';
import { Portfolio } from '@tautline/search';
import { afterEach, expect, test, vi } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { neighbourhoodsOf } from '../../../search/src/lns/neighbourhoods';
import { PropagationGuide } from '../../../search/src/lns/propagation';
import { Selection } from '../../../search/src/lns/selection';
import { atOnce } from '../../src/expressions/steps';
import { costly } from './costly';
import { flatOf, onlySubsolver, presolved, skipQuickTry } from './support';

afterEach(() => vi.restoreAllMocks());

const some = (length, make) => Array.from({ length }, (_, i) => make(i));

function incidenceOf(flat) {
  const clock = new Clock();
  return atOnce(Incidence.of(flat, atOnce(Definitions.of(flat, clock)), [], clock));
}

/** Some solutions of a small flat model. */
function solutionsOf(flat, most: number) {
  const lastOf = (row) => Math.max(row.guard, row.counterGuard, ...row.vars) >> 1;
  const rowsAt = some(flat.varEnd >> 1, (v) => flat.rows.filter((row) => lastOf(row) === v));
  const values = new Float64Array(flat.varEnd >> 1).fill(1);
  const found = [];
  let budget = 3000;
  const extend = (v: number) => {
    if (v === values.length) found.push(values.slice());
    for (const value of v < values.length ? flat.domain(2 * v) : []) {
      if (found.length >= most || budget-- < 0) return;
      values[v] = value;
      if (rowsAt[v].every((row) => rowHolds(row, values))) extend(v + 1);
    }
  };
  if (!flat.isInfeasible) extend(1);
  return found;
}

test('each solution of a fragment makes one of the whole, at its cost, and the one that it came from is among them', () => {
  let others = 0;
  for (let seed = 0; seed < seedCount(200); seed++) {
    const { flat } = presolved(costly(seed));
    const random = new Random(seed);
    const incidence = incidenceOf(flat);
    for (const values of solutionsOf(flat, 20).slice(-1)) {
      const fragment = new Fragment(flat, values);
      const freed = incidence.decisions.filter(() => random.below(2) === 0);
      atOnce(fragment.free(freed, incidence, new Clock()));
      const known = Float64Array.from(fragment.sources, (x) => values[x >> 1]);
      expect(fragment.flat.rows.filter((row) => !rowHolds(row, known))).toEqual([]);
      for (const own of solutionsOf(fragment.flat, 10)) {
        const joined = fragment.join(own);
        expect(flat.rows.filter((row) => !rowHolds(row, joined))).toEqual([]);
        expect(totalIn(own, fragment.flat.objective) + fragment.constant).toBe(totalIn(joined, flat.objective) + 0);
        others += Number(joined.join() !== values.join());
      }
    }
  }
  expect(others).toBeGreaterThan(byLength(200, 30));
});

test('a fragment that keeps any values has just the solutions that agree with them', () => {
  const seen = [0, 0];
  for (let seed = 0; seed < seedCount(150); seed++) {
    const { flat } = presolved(costly(seed));
    const random = new Random(seed);
    const pick = (x, value) => (flat.has(x, value) ? value : flat.min(x));
    const draw = () => Float64Array.from({ length: flat.varEnd >> 1 }, (_, v) => pick(2 * v, random.between(-1, 4)));
    for (const values of flat.isInfeasible ? [] : [...solutionsOf(flat, 3), draw(), draw()]) {
      const fragment = new Fragment(flat, values);
      const kept = some(values.length - 1, (v) => 2 * v + 2).filter(() => random.below(2) === 0);
      atOnce(fragment.keep(kept, new Clock()));
      const own = Float64Array.from(fragment.sources, (x) => values[x >> 1]);
      const isSolution = flat.rows.every((row) => rowHolds(row, values));
      expect(fragment.flat.rows.every((row) => rowHolds(row, own))).toBe(isSolution);
      expect(totalIn(own, fragment.flat.objective) + fragment.constant).toBe(totalIn(values, flat.objective) + 0);
      seen[Number(isSolution)]++;
    }
  }
  expect(Math.min(...seen)).toBeGreaterThan(byLength(50, 15));
});

function roster(people: number, days: number) {
  const model = new Model();
  const works = some(people, () => model.bools(days));
  const short = model.ints(days, 0, people);
  for (const row of works) model.add(sum(row).eq(days - 4));
  for (const [day, lack] of short.entries())
    model.add(
      sum(works.map((row) => row[day]))
        .plus(lack)
        .ge(people),
    );
  return { model, works, short };
}

test('penalties follow the decisions, and a fragment is as large as what it frees', () => {
  const { model, short } = roster(50, 28);
  model.minimize(sum(short));
  const flat = flatOf(model);
  const incidence = incidenceOf(flat);
  expect(incidence.decisions).toHaveLength(50 * 28);
  const fragment = new Fragment(flat, new Float64Array(flat.varEnd >> 1));
  atOnce(fragment.free(incidence.decisions.slice(0, 3), incidence, new Clock()));
  expect([fragment.sources.length - 1, fragment.flat.rows.length]).toEqual([3 + 3, 1 + 3]);
});

test('some neighbourhoods free whole people, some whole days, and one some days of some people', () => {
  const { model, short } = roster(30, 20);
  model.minimize(sum(short));
  const flat = flatOf(model);
  const incidence = incidenceOf(flat);
  const shapes = neighbourhoodsOf(incidence, flat.objective).map((neighbourhood) => {
    const selection = new Selection(incidence, new Float64Array(flat.varEnd >> 1), 60, new Random(1));
    neighbourhood(selection);
    const cells = selection.decisions.map((x) => (x >> 1) - 1);
    const [people, days] = [(cell) => Math.floor(cell / 20), (cell) => cell % 20].map(
      (of) => new Set(cells.map(of)).size,
    );
    return people * days === cells.length ? [people < 30, days < 20].join() : 'ragged';
  });
  expect(shapes).toEqual(expect.arrayContaining(['true,false', 'false,true', 'true,true']));
});

test('propagation frees the decisions that stand in the way of other values', () => {
  const random = new Random(1);
  const model = new Model();
  // Twenty permutations of four, whose variables are interleaved.
  const places = model.ints(80, 0, 3);
  for (let group = 0; group < 20; group++) model.add(allDifferent(places.filter((_, i) => i % 20 === group)));
  model.add(
    sum(
      places,
      some(80, () => random.between(1, 50)),
    ).le(4000),
  );
  skipQuickTry();
  const { problemOf } = Portfolio.prototype;
  const values = Float64Array.from(some(81, (v) => Math.floor((v - 1) / 20)));
  const groups = [];
  vi.spyOn(Portfolio.prototype, 'problemOf').mockImplementationOnce(function (loaded) {
    const problem = problemOf.call(this, loaded);
    const incidence = atOnce(this.incidence());
    const guide = new PropagationGuide(problem, incidence.decisions);
    for (let k = 0; k < 20; k++) {
      const selection = new Selection(incidence, values, 2, random);
      atOnce(guide.select(selection));
      groups.push(new Set(selection.decisions.map((x) => (x >> 1) % 20)).size);
    }
    return problem;
  });
  new Solver(model, { learning: true }).solveSync();
  expect(groups).toEqual(some(20, () => 1));
});

test('neighbourhoods improve a model that has a custom constraint and a named level', () => {
  const random = new Random(1);
  const { model, works, short } = roster(12, 14);
  const isSmooth = (values) =>
    values.every((value, day) => value + (values[day + 1] ?? 1) + (values[day + 2] ?? 1) > 0);
  for (const row of works) model.add(predicate(row, isSmooth));
  model.add(sum(works[0].slice(0, 5)).le(3), { consistency: 'domain' });
  const wishes = works.flat().map((each) => each.times(random.between(0, 9)));
  model.minimize(sum(short.map((lack) => lack.times(lack))).plus(sum(wishes)));
  onlySubsolver('neighbourhoods');
  const { stats } = new Solver(model).solveSync({ conflictLimit: 3000, solutionLimit: 40 });
  expect(stats.subsolvers.neighbourhoods.solutions).toBeGreaterThan(5);
});
