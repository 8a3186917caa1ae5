import {
  allDifferent,
  binPacking,
  circuit,
  count,
  globalCardinality,
  inverse,
  Model,
  nValues,
  Solver,
  subcircuit,
  sum,
} from '@tautline/model';
import { describe, expect, it } from 'vitest';

const indices = (length) => [...Array(length).keys()];

describe.each([true, false])('with learning %s', (learning) => {
  function solverOf(build) {
    const model = new Model();
    for (const constraint of [build(model)].flat()) model.add(constraint);
    return new Solver(model, { learning });
  }
  const solutionCount = (build) => [...solverOf(build).solutions()].length;
  /** The status after a search far too short for anything exponential, or linear in a wide domain. */
  const quickStatus = (build) => solverOf(build).solveSync({ conflictLimit: 200 }).status;

  it('holds over nothing', () => {
    const empty = [allDifferent([]), inverse([], []), circuit([]), subcircuit([]), binPacking([], [])];
    const zero = [count([], 3).eq(0), nValues([]).eq(0), globalCardinality([], [4], [0], { closed: true })];
    expect(solutionCount(() => [...empty, ...zero])).toBe(1);
    for (const constraint of [...empty, ...zero]) expect(solutionCount(() => constraint.not())).toBe(0);
  });

  it('refutes a repeated variable at once, however wide', () => {
    const solver = solverOf((model) => {
      const [x, y] = model.ints(2, 0, 1e9);
      return allDifferent([x.plus(1), y, x.plus(1)]);
    });
    expect(solver.propagate()).toBeNull();
  });

  it('refutes entries that are fixed to one value on entry', () => {
    expect(solverOf((model) => allDifferent([model.int(1, 1), model.int(0, 5), 1])).propagate()).toBeNull();
  });

  it('solves on wide domains', () => {
    const wide = (model) => model.ints(30, 1.8e12, 1.8e12 + 1e9);
    expect(quickStatus((model) => allDifferent(wide(model)))).toBe('feasible');
    expect(quickStatus((model) => allDifferent(wide(model)).not())).toBe('feasible');
    expect(quickStatus((model) => nValues(wide(model)).eq(7))).toBe('feasible');
    expect(quickStatus((model) => count(wide(model), model.int(0, 1e15)).eq(7))).toBe('feasible');
    expect(quickStatus((model) => globalCardinality(wide(model), [1.8e12 + 5], [7]))).toBe('feasible');
    expect(quickStatus((model) => circuit(model.ints(30, -1e9, 1e9)))).toBe('feasible');
  });

  it('does not search for a place for one pigeon too many', () => {
    const spread = indices(20).map((i) => 1000 * i);
    const amongOthers = (model, pigeons) => [...pigeons, ...model.ints(5, 0, 1e9)];
    expect(quickStatus((model) => allDifferent(amongOthers(model, model.ints(201, 1, 200))))).toBe('infeasible');
    expect(
      quickStatus((model) =>
        allDifferent(
          amongOthers(
            model,
            indices(21).map(() => model.int(spread)),
          ),
        ),
      ),
    ).toBe('infeasible');
    expect(
      quickStatus((model) =>
        globalCardinality(amongOthers(model, model.ints(21, 0, 9)), indices(20), model.ints(20, 0, 2)),
      ),
    ).toBe('infeasible');
    expect(
      quickStatus((model) =>
        binPacking(
          model.ints(21, 0, 9).map((bin) => ({ bin, size: 34 })),
          model.ints(10, 0, 100),
        ),
      ),
    ).toBe('infeasible');
  });

  it('counts the known numbers of solutions', () => {
    const queens = (model) => {
      const rows = model.ints(8, 0, 7);
      return [0, 1, -1].map((slope) => allDifferent(rows.map((row, column) => row.plus(slope * column))));
    };
    expect(solutionCount(queens)).toBe(92);
    expect(solutionCount((model) => circuit(model.ints(7, 0, 6)))).toBe(720);
    expect(solutionCount((model) => subcircuit(model.ints(6, 0, 5)))).toBe(1 + 15 + 40 + 90 + 144 + 120);
    expect(solutionCount((model) => inverse(model.ints(5, 0, 4), model.ints(5, 0, 4)))).toBe(120);
    expect(solutionCount((model) => nValues(model.ints(5, 0, 3)).eq(3))).toBe(4 * 150);
    expect(solutionCount((model) => globalCardinality(model.ints(6, 0, 2), [0, 1, 2], [1, 2, 3]))).toBe(60);
    expect(solutionCount((model) => sum([allDifferent(model.ints(3, 0, 2)), circuit(model.ints(3, 0, 2))]).eq(1))).toBe(
      6 * 25 + 21 * 2,
    );
  });

  it('finds the one magic sequence, whose entries count themselves', () => {
    const model = new Model();
    const sequence = model.ints(10, 0, 9);
    model.add(globalCardinality(sequence, indices(10), sequence));
    const found = Array.from(new Solver(model, { learning }).solutions(), (solution) => solution.value(sequence));
    expect(found).toEqual([[6, 2, 1, 0, 0, 0, 1, 0, 0, 0]]);
  });

  it('packs tight bins in every way that there is', () => {
    const sizes = [7, 6, 6, 5, 4, 4, 3, 2];
    const capacities = [10, 9, 11, 8];
    const ways = (item, rooms) =>
      item === sizes.length
        ? 1
        : rooms.reduce(
            (total, room, j) => total + (room < sizes[item] ? 0 : ways(item + 1, rooms.with(j, room - sizes[item]))),
            0,
          );
    const packings = solutionCount((model) =>
      binPacking(
        sizes.map((size) => ({ bin: model.int(0, 3), size })),
        capacities.map((capacity) => model.int(0, capacity)),
      ),
    );
    expect(packings).toBe(ways(0, capacities));
    expect(packings).toBeGreaterThan(0);
  });
});

it('names the cause and place of bad input', () => {
  const [x, y] = new Model().ints(2, 0, 3);
  const cases = [
    [() => allDifferent(x as never), /Expected an array for the list of allDifferent/],
    [() => allDifferent([x, 1.5]), /Item 1 of the list of allDifferent\(\) must be an integer/],
    [() => allDifferent([x, y], { except: '0' as never }), /except of allDifferent\(\) must be an integer/],
    [() => allDifferent([x, y], { consistency: 'domain' } as never), /has no option "consistency"/],
    [() => count([x], undefined as never), /The value of count\(\)/],
    [() => globalCardinality([x], [1, 2], [y]), /2 values and 1 counts/],
    [() => globalCardinality([x], [1], [y], { closed: 1 as never }), /closed .* true or false/],
    [() => inverse([x, y], [x]), /2 and 1 entries/],
    [() => binPacking([x as never], [y]), /Item 0 of the items of binPacking\(\) must be an object/],
    [() => binPacking([{ bin: x, size: -1 }], [y]), /size must not be negative/],
    [() => circuit([x, new Model().int(0, 1)]), /different models/],
  ] as const;
  for (const [call, message] of cases) expect(call).toThrow(message);
});
