import { Random } from '@tautline/core';
import {
  allDifferent,
  binPacking,
  circuit,
  count,
  cumulative,
  disjunctive,
  element,
  globalCardinality,
  inverse,
  Model,
  max,
  min,
  nValues,
  or,
  subcircuit,
  sum,
  table,
} from '@tautline/model';

/** A model small enough for brute force, of the constraints and costs that the relaxation has rows for. */
export function costly(seed: number) {
  const random = new Random(seed);
  const model = new Model();
  const nodes = model.ints(4, 0, 3);
  const wide = model.int(
    random.pick([
      [-2, -1, 0, 1, 4],
      [0, 1, 2, 3, 5000],
      [2, 3, 4, 5, 6],
    ]),
  );
  const bools = model.bools(2);
  const scale = random.pick([1, 1, 1, 1e9]);
  const some = (length, make) => Array.from({ length }, (_, i) => make(i));
  const small = () => random.between(-1, 4);
  const literal = () => (random.below(2) === 0 ? random.pick(bools) : random.pick(bools).not());
  const int = () => random.pick([...nodes, wide]);
  const view = () => random.pick([int, int, () => int().plus(small()), () => int().neg().plus(3), literal, small])();
  const terms = [
    int,
    literal,
    () =>
      element(
        some(4, () => random.below(9)),
        int(),
      ),
    () => element(some(4, view), random.pick(nodes)),
    () => max(some(3, view)),
    () => min(some(2, view)),
    () => int().minus(view()).abs(),
    () => int().times(random.pick([view(), wide])),
    () => int().plus(small()).pow(2),
    () => int()[random.pick(['div', 'mod'])](random.pick([2, 3, -2])),
    () => count(nodes, random.pick([small(), wide])),
    () => nValues(some(3, view)),
    () => int()[random.pick(['eq', 'gt', 'le', 'ne'])](small()),
  ];
  const linear = (length, unit) =>
    sum(
      some(length, () => random.pick(terms)()),
      some(length, () => random.between(-4, 4) * unit + random.below(2)),
    );
  const compare = () => linear(random.between(1, 3), 1)[random.pick(['le', 'le', 'ge', 'eq', 'ne'])](small());
  const tasks = () =>
    nodes.slice(1).map((start) => ({
      start,
      duration: random.pick([1, 2, literal().plus(1), nodes[0]]),
      demand: random.pick([1, 2, 2, literal()]),
      present: random.pick([1, 1, literal()]),
    }));
  const ends = [];
  const loaded = (build) => {
    const list = tasks();
    ends.push(...list.map(({ start, duration }) => start.plus(duration)));
    return build(list);
  };
  const shapes = [
    compare,
    compare,
    () => literal().implies(compare()),
    () => literal().iff(compare()),
    () => or([compare(), compare()]),
    () => allDifferent(some(3, view), { except: random.pick([[], [0]]) }),
    () => allDifferent(nodes),
    () => random.pick([circuit, subcircuit])(nodes),
    () => inverse(nodes.slice(0, 2), nodes.slice(2)),
    () => globalCardinality(nodes.slice(1), [1, 2], [view(), int()]),
    () =>
      binPacking(
        nodes.slice(1).map((bin) => ({ bin, size: random.pick([1, 2, 0, literal()]) })),
        [nodes[0], wide],
      ),
    () =>
      table(
        [int(), view()],
        some(9, () => [small(), small()]),
        { forbidden: random.below(2) === 0 },
      ),
    () => loaded((list) => disjunctive(list.map(({ demand, ...task }) => task))),
    () => loaded((list) => cumulative(list, random.pick([2, 3, wide]))),
  ];
  for (let i = random.between(1, 3); i > 0; i--) model.add(random.pick(shapes)());
  if (ends.length > 0) model.minimize(max(ends).times(3).plus(linear(1, 1)));
  else model[random.pick(['minimize', 'maximize'])](linear(5, scale > 1 && wide.domain.max > 9 ? 1e5 : scale));
  return model;
}
