import * as api from 'tautline';
import { expect, test } from 'vitest';
import { golomb } from './models';

test('a search shares no clause ahead of the solution whose bound it may rest on', () => {
  const { model, marks } = golomb(api, 9);
  let best = [];
  let shared = [];
  let batches = 0;
  const send = (message) => {
    if (message.kind === 'solution') shared = [...message.values];
    else {
      batches++;
      // Presolve has fixed the first mark.
      expect(shared.join()).toContain(best.slice(1).join());
    }
  };
  const solver = new api.Solver(model, { exchange: { variant: 0, send, receive: () => [] } });
  solver.on('solution', (solution) => (best = solution.value(marks))).solveSync();
  expect(batches).toBeGreaterThan(0);
});
