import { Model, Solver, sum } from '@tautline/model';
import { expect, it } from 'vitest';

it('takes hints that all hold in one step', () => {
  const model = new Model();
  const [total, ...terms] = model.ints(200, 0, 1000);
  model.add(sum(terms).le(total));
  for (const term of terms) model.hint(term, 3);
  const { solution, stats } = new Solver(model, { learning: true }).solveSync();
  expect(solution.value(sum(terms))).toBe(597);
  expect(stats.decisions).toBeLessThan(20);
});
