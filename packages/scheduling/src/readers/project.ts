// What the project formats share: numbered activities with modes and lists of successors.
import type { ModeData, ResourceData, ScheduleProblem } from '../problem/types';
import { InstanceError } from './lines';
import type { RecordReader } from './records';

/** The most resources of each kind. */
export const MAX_RESOURCES = 5000;

/** A list may repeat a successor, but only a short one may be longer than the project. */
const FEW_SUCCESSORS = 100;

/** An activity as a file gives it. `line` is where its successors stand, as indices from 0. */
export interface Activity {
  readonly line: number;
  readonly modes: readonly ModeData[];
  readonly successors: readonly number[];
}

/** A duration, then a demand for each resource. */
export function readMode(reader: RecordReader, resourceCount: number): ModeData {
  const duration = reader.duration();
  const uses = reader.repeat(resourceCount, (resource) => ({
    resource,
    amount: reader.next(`demand for resource ${resource + 1}`),
  }));
  return { duration, uses: uses.filter((use) => use.amount > 0) };
}

/** A record for each mode, with its number. The first begins with the number of the activity, which is a `noun`. */
export function readModes(
  reader: RecordReader,
  noun: string,
  activity: number,
  modeCount: number,
  resourceCount: number,
): ModeData[] {
  return reader.repeat(modeCount, (mode) =>
    reader.record(`mode ${mode + 1} of ${noun} ${activity}`, () => {
      if (mode === 0) reader.expect(`${noun} number`, activity);
      reader.expect('mode number', mode + 1);
      return readMode(reader, resourceCount);
    }),
  );
}

/** A count, then that many activities numbered from `first`. */
export function readSuccessors(reader: RecordReader, activityCount: number, first = 1): number[] {
  const last = first + activityCount - 1;
  const count = reader.next('number of successors', 0, Math.max(FEW_SUCCESSORS, activityCount));
  return reader.repeat(count, () => reader.next('successor', first, last) - first);
}

/** How much there is of each resource. */
export function readAmounts(reader: RecordReader, count: number): number[] {
  if (count === 0) return [];
  return reader.record('the list of capacities', () =>
    reader.repeat(count, (i) => reader.next(`amount of resource ${i + 1}`)),
  );
}

/** The renewable resources come first, and the others are used up. */
export function resourcesOf(amounts: readonly number[], renewable: number): ResourceData[] {
  return amounts.map((amount, i) =>
    i < renewable
      ? { kind: 'renewable', name: `R${i + 1}`, capacity: amount }
      : { kind: 'consumable', name: `N${i - renewable + 1}`, stock: amount },
  );
}

/** The problem of a project. A cycle of precedences is a fault of the file. */
export function projectProblem(activities: readonly Activity[], resources: readonly ResourceData[]): ScheduleProblem {
  refuseCycles(activities);
  return {
    resources,
    tasks: activities.map(({ modes }, i) => ({ name: `A${i + 1}`, modes })),
    precedences: activities.flatMap(({ successors }, from) => successors.map((to) => ({ from, to }))),
  };
}

function refuseCycles(activities: readonly Activity[]): void {
  const followed = new Int32Array(activities.length);
  const onPath = new Uint8Array(activities.length);
  for (let root = 0; root < activities.length; root++) {
    const path = [root];
    while (path.length > 0) {
      const current = path[path.length - 1];
      const { successors } = activities[current];
      if (followed[current] === successors.length) {
        onPath[current] = 0;
        path.pop();
        continue;
      }
      onPath[current] = 1;
      const next = successors[followed[current]++];
      if (onPath[next]) throw cycleError(activities, path.slice(path.indexOf(next)));
      path.push(next);
    }
  }
}

/** Files number activities in order, so the highest one in a cycle is the one that points back. */
function cycleError(activities: readonly Activity[], cycle: readonly number[]): InstanceError {
  const last = cycle.reduce((a, b) => Math.max(a, b));
  const next = cycle[(cycle.indexOf(last) + 1) % cycle.length];
  const cause = `activity ${last + 1} has ${next + 1} as a successor, which closes a cycle of precedences`;
  return new InstanceError(activities[last].line, cause);
}
