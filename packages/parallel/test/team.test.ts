import { expect, test } from 'vitest';
import { Team } from '../src/portfolio/team';

function startTeam(size) {
  const workers = [];
  const spawn = (report, crash) => {
    const worker = { report, crash, orders: [], ended: false };
    workers.push(worker);
    return {
      send: (order) => worker.orders.push(order.message ?? order.variant),
      end: async () => (worker.ended = true),
    };
  };
  const team = new Team({ spawn }, {}, { report() {}, crash() {} });
  for (let variant = 0; variant < size; variant++) team.start(variant);
  return { team, workers, share: (from, message) => workers[from].report({ kind: 'share', message }) };
}

const [first, second, third] = [1, 2, 3].map((value) => ({ kind: 'solution', values: [value] }));
const clauses = { kind: 'clauses', words: [] };

test('each worker gets the messages of the others, in order', () => {
  const { workers, share } = startTeam(3);
  share(0, first);
  share(1, clauses);
  expect(workers.map(({ orders }) => orders)).toEqual([
    [0, clauses],
    [1, first],
    [2, first, clauses],
  ]);
});

test('a replacement gets the solutions that later clauses may rest on, and the dead are not heard', async () => {
  const { team, workers, share } = startTeam(2);
  share(0, first);
  share(0, second);
  share(1, third);
  workers[1].crash('out of memory');
  workers[1].crash('exit');
  share(1, first);
  share(0, clauses);
  expect(workers.map(({ orders }) => orders)).toEqual([
    [0, third],
    [1, first, second],
    [1, second, third, clauses],
  ]);
  await team.end();
  expect(workers.map(({ ended }) => ended)).toEqual([true, true, true]);
});
