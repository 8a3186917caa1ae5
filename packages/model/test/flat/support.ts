import { Clock, Random } from '@tautline/core';
import { presolve } from '@tautline/flat';
import { allDifferent, and, element, Model, max, or, sum } from '@tautline/model';
import { Scheduler } from '@tautline/search';
import { vi } from 'vitest';
import { ALL_DIFFERENT } from '../../src/constraints/all-different/all-different';
import { atOnce } from '../../src/expressions/steps';
import { flatten } from '../../src/flatten/flatten';
import { DirectSearch } from '../../src/solver/direct-search';

/** Models small enough for brute force would be solved before presolve. */
export function skipQuickTry() {
  vi.spyOn(DirectSearch.prototype, 'tryQuickly').mockImplementation(function* () {});
}

/** Gives all work to one subsolver, wherever it takes part and has something to do. */
export function onlySubsolver(name: string) {
  const { add } = Scheduler.prototype;
  vi.spyOn(Scheduler.prototype, 'add').mockImplementation(function (subsolvers) {
    add.call(this, subsolvers);
    for (const account of this.accounts) {
      // Some subsolvers are made only once clause learning has loaded its engine.
      if (account.subsolver.name === 'clause learning') account.credit = 1e15;
      if (account.subsolver.name === name) account.credit = Infinity;
    }
  });
}

export function flatOf(model: Model) {
  const { variables, constraints, objectives } = model;
  const defined = objectives.map(({ expression }) => expression);
  return atOnce(flatten({ variables, constraints, defined, objective: objectives[0] }, new Clock())).flat;
}

/** Unless `mayDropSolutions`, there is no dual fixing. */
export function presolved(model: Model, mayDropSolutions = false) {
  const flat = flatOf(model);
  const steered = mayDropSolutions ? [] : model.variables.map(({ index }) => 2 * index + 2);
  return atOnce(presolve(flat, { kept: [], steered, allDifferent: ALL_DIFFERENT }, new Clock()));
}

/** A small model made of the shapes that the rules of presolve look for. */
export function reducible(seed: number) {
  const random = new Random(seed);
  const model = new Model();
  const bools = model.bools(random.between(3, 7));
  const low = random.between(-3, 1);
  const ints = Array.from({ length: bools.length > 5 ? 2 : 4 }, () =>
    random.below(4) === 0 ? model.int([low, low + 2, low + 6]) : model.int(low, low + random.between(1, 3)),
  );
  const some = (list, count) => Array.from({ length: count }, () => random.pick(list));
  const literal = () => (random.below(2) === 0 ? random.pick(bools) : random.pick(bools).not());
  const literals = (count) => Array.from({ length: count }, literal);
  const weighted = (list) => sum(list, some([-6, -2, -1, 1, 1, 2, 4, 9], list.length));
  const sums = [weighted(some(ints, 2)), weighted([...some(ints, 1), ...literals(2)]), weighted(literals(4))];
  const compare = (left, right) => left[random.pick(['eq', 'ne', 'le', 'le', 'ge', 'ge', 'lt'])](right);
  const int = () => random.pick(ints);
  const pairs = (list, relate) => and(list.flatMap((a, i) => list.slice(0, i).map((b) => relate(a, b))));
  const shapes = [
    () => or(literals(2)),
    () => or(literals(3)),
    () => literal().iff(literal()),
    () => sum(literals(random.between(2, 5))).le(1),
    () => sum(literals(random.between(2, 5))).eq(random.pick([1, 1, 2, literal()])),
    () => pairs(literals(3), (a, b) => a.not().or(b.not())),
    () => compare(random.pick(sums).times(random.pick([1, 1, -1, 2])), random.between(-4, 5)),
    () => compare(int(), random.pick([int(), int().neg(), literal()]).plus(random.between(-1, 1))),
    () => compare(int(), random.between(low, low + 3)),
    () => compare(int().mod(random.pick([2, 3, -2, 4])), random.between(0, 1)),
    () => int().eq(weighted(some(ints, 2)).plus(random.below(3))),
    () => compare(max(some(ints, 2)), int()),
    () => compare(int().times(literal()), int()),
    () => compare(element([int(), 1, literal(), int()], int().minus(low)), int()),
    () =>
      pairs(
        [...ints, ...some(bools, 4 - ints.length)].map((x) => x.plus(random.below(2))),
        (a, b) => a.ne(b),
      ),
    () => allDifferent(some(ints, 2).concat(literals(1))),
  ];
  const shape = () => random.pick(shapes)();
  const wrappers = [
    shape,
    shape,
    shape,
    () => literal().implies(shape()),
    () => literal().iff(shape()),
    () => shape().or(shape()),
  ];
  for (let i = random.between(2, 6); i > 0; i--) model.add(random.pick(wrappers)());
  if (random.below(4) > 0)
    model[random.pick(['minimize', 'maximize'])](weighted([...some(ints, 2), ...literals(3), shape()]));
  return model;
}
