import { Clock, Engine, NONE, Random } from '@tautline/core';
import { LinearProgram } from '@tautline/lp';
import { buildProgram, LinearRelaxation } from '@tautline/propagators';
import { vi } from 'vitest';

export function finish(steps) {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Has the simplex report multipliers that are noisy, wild, of the wrong sign or not numbers at all. */
export function corruptMultipliers(random: Random) {
  const faults = [1 + 1e-9, 1 - 1e-4, 1.3, -1, 0, 1e15, 1e-15, Number.NaN, Infinity];
  for (const name of ['duals', 'farkasRay', 'inverseRow'] as const) {
    const honest = LinearProgram.prototype[name];
    vi.spyOn(LinearProgram.prototype, name).mockImplementation(function (column) {
      const multipliers = honest.call(this, column);
      for (let k = 0; k < multipliers.count; k++)
        if (random.below(3) === 0) multipliers.value[k] *= random.pick(faults);
      return multipliers;
    });
  }
}

const total = (weights, point) => weights.reduce((sum, weight, k) => sum + BigInt(weight) * BigInt(point[k]), 0n);

export function satisfies({ columns, coefficients, low, high }, point) {
  const activity = total(
    coefficients,
    columns.map((j) => point[j]),
  );
  return low <= activity && activity <= high;
}

/** A small integer program with a solution, on an engine that has only its relaxation, and all of its solutions. */
export function randomProgram(seed: number, scale: number) {
  const random = new Random(seed);
  const engine = new Engine({ learning: true });
  const big = (most: number) => random.between(-most, most) * scale + (scale > 1 ? random.between(-9, 9) : 0);
  const widths = [1, 1, 1, 1, random.pick([1, 2]), random.pick([1, 3]), random.pick([1, 7])];
  const columns = widths.map((width) => {
    const min = width === 1 ? 0 : random.pick([0, 0, -2, 3]);
    return { x: engine.newVar(min, min + width), min, max: min + width, cost: big(9) };
  });
  const planted = columns.map(({ min, max }) => random.between(min, max));
  const rows = Array.from({ length: random.between(2, 7) }, () => {
    const isPlain = random.below(2) === 0;
    const used = [...columns.keys()].filter(() => random.below(isPlain ? 3 : 4) > Number(isPlain));
    const coefficients = used.map(() => (isPlain ? random.pick([1, 1, -1]) : big(9) || 1));
    const at = Number(
      total(
        coefficients,
        used.map((j) => planted[j]),
      ),
    );
    const slack = () => (isPlain ? 0 : Math.abs(big(3)));
    const [low, high] = random.pick([
      [-Infinity, at + slack()],
      [-Infinity, at + slack()],
      [at - slack(), Infinity],
      [at - slack(), at + slack()],
    ]);
    return { columns: used, coefficients, low, high };
  });
  const last = columns.length - 1;
  if (columns[last].min === 0 && planted[last] <= widths[last] * planted[0])
    rows.push({ columns: [last, 0], coefficients: [1, -widths[last]], low: -Infinity, high: 0 });
  const objective = random.below(5) === 0 ? NONE : engine.newVar(-300 * scale, 300 * scale);
  if (objective === NONE) for (const column of columns) column.cost = 0;
  const solutions = columns
    .reduce(
      (points, { min, max }) => points.flatMap((p) => Array.from({ length: max - min + 1 }, (_, k) => [...p, min + k])),
      [[]],
    )
    .filter((point) => rows.every((row) => satisfies(row, point)));
  const costs = columns.map(({ cost }) => cost);
  const costOf = (point) => Number(total(costs, point)) + 5;
  const program = finish(buildProgram(engine, { columns, rows, objective, constant: 5 }, new Clock()));
  const relaxation = new LinearRelaxation(program);
  engine.push();
  const id = engine.post(relaxation);
  return { random, engine, columns, objective, solutions, costOf, program, relaxation, id };
}
