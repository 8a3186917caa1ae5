import { Model, predicate, toDocument } from 'tautline';
import { ParallelSolver } from 'tautline/parallel';
import { expect, test } from 'vitest';
import { writeJob } from '../src/portfolio/job';

function chain(length) {
  const model = new Model();
  const xs = model.ints(length, 0, 9);
  for (let i = 1; i < length; i++) model.add(xs[i].ne(xs[i - 1]));
  model.addSoft(xs[0].eq(3));
  return { model, xs };
}

test.each([1, 256, 257, 3000])("a job holds the model's document, written in steps (%i variables)", (length) => {
  const { model } = chain(length);
  const writing = writeJob(model, {}, {}, 1);
  let [step, pauses] = [writing.next(), 0];
  for (; !step.done; step = writing.next()) pauses++;
  expect(step.value.document).toBe(JSON.stringify(toDocument(model)));
  expect(pauses).toBeGreaterThanOrEqual(3 * Math.floor((length - 1) / 256));
});

test.each([
  [{ timeLimitMs: 0 }, 'timeLimit'],
  [{ signal: AbortSignal.abort() }, 'aborted'],
])('a solve that stops by %j does not write the rest of the model', async (limits, stopReason) => {
  const { model, xs } = chain(3000);
  // Writing this one would throw.
  model.add(predicate([xs[0]], () => true));
  const solver = new ParallelSolver(model, { createWorker: () => expect.unreachable() });
  expect(await solver.solve(limits)).toMatchObject({ status: 'unknown', stopReason });
  await expect(solver.solve()).rejects.toThrow(/holds code/);
});
