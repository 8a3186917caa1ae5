import { Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';

it.each([
  { capacity: 5, amounts: Array(14).fill(2), makespan: 70 },
  { capacity: 5, amounts: [1, ...Array(16).fill(2)], makespan: 80 },
  { capacity: 11, amounts: Array(21).fill(3), makespan: 70 },
])('proves $makespan where tasks cannot fill a crew of $capacity', async ({ capacity, amounts, makespan }) => {
  const schedule = new Schedule();
  const resource = schedule.renewable('crew', capacity);
  for (const [i, amount] of amounts.entries()) schedule.task(`t${i}`, { duration: 10, uses: [{ resource, amount }] });
  expect(await schedule.solve({ conflictLimit: 50_000 })).toMatchObject({ status: 'optimal', objective: makespan });
});
