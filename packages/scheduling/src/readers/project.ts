// What the project formats share: numbered activities with modes and lists of successors.
import type { ModeData, ResourceData, ScheduleProblem } from '../problem/types';
import { InstanceError, type RecordReader } from './lines';

/** An activity as a file gives it. `line` is where its successors stand, as indices from 0. */
export interface Activity {
  readonly line: number;
  readonly modes: readonly ModeData[];
  readonly successors: readonly number[];
}

/** A duration, then a demand for each resource. */
export function readMode(reader: RecordReader, resourceCount: number): ModeData {
  const duration = reader.next('duration');
  const uses = reader.repeat(resourceCount, (resource) => ({
    resource,
    amount: reader.next(`demand for resource ${resource + 1}`),
  }));
  return { duration, uses: uses.filter((use) => use.amount > 0) };
}

/** A count, then that many activities numbered from 1. */
export function readSuccessors(reader: RecordReader, activityCount: number): number[] {
  return reader.repeat(reader.next('number of successors'), () => reader.next('successor', 1, activityCount) - 1);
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
