// A process that runs out of heap dies slowly and without a cause, so what plainly cannot fit is refused first.
import { getHeapStatistics } from 'node:v8';
import type { ScheduleProblem } from '@tautline/scheduling';

/** Less than each takes by the time that a search begins. */
const BYTES = { variable: 400, task: 1000, mode: 1500, use: 100, precedence: 400 };

/** The memory that a parsed document may take: the model that is built from it takes as much again. */
export function roomForDocument(): number {
  return getHeapStatistics().heap_size_limit / 2;
}

/** Refuses a document that does not fit twice, as bytes and as text, beside Node itself. */
export function requireRoomForText({ length }: Uint8Array): void {
  requireRoom(3 * length, `a document of ${Math.round(length / 2 ** 20)} MB`);
}

/** Refuses a stored model with more variables than the heap can hold. */
export function requireRoomForModel(document: unknown): void {
  const { variables } = document as { variables?: unknown };
  const count = Array.isArray(variables) ? variables.length : 0;
  requireRoom(count * BYTES.variable, `a model of ${count} variables`);
}

/** Refuses a schedule that the heap cannot hold. */
export function requireRoomForSchedule({ tasks, precedences }: ScheduleProblem): void {
  let bytes = tasks.length * BYTES.task + precedences.length * BYTES.precedence;
  for (const { modes } of tasks) for (const { uses } of modes) bytes += BYTES.mode + uses.length * BYTES.use;
  requireRoom(bytes, `a schedule of ${tasks.length} tasks and ${precedences.length} precedences`);
}

function requireRoom(bytes: number, what: string): void {
  const limit = getHeapStatistics().heap_size_limit;
  if (bytes <= limit) return;
  const [needed, allowed] = [bytes, limit].map((size) => Math.round(size / 2 ** 20));
  throw new Error(
    `${what} takes over ${needed} MB, and the limit is ${allowed} MB, which Node's --max-old-space-size raises`,
  );
}
