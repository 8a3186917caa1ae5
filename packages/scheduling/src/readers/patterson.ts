import type { ScheduleProblem } from '../problem/types';
import { MAX_RESOURCES, type RecordReader } from './lines';
import { projectProblem, readMode, readSuccessors } from './project';

/** A header "activities resources", the capacities, then for each activity its duration, demands and successors. */
export function readPatterson(reader: RecordReader): ScheduleProblem {
  const [count, resourceCount] = reader.record('the header', () => [
    reader.next('number of activities', 1),
    reader.next('number of resources', 0, MAX_RESOURCES),
  ]);
  const capacities =
    resourceCount === 0
      ? []
      : reader.record('the list of capacities', () => reader.repeat(resourceCount, () => reader.next('capacity')));
  const activities = reader.repeat(count, (i) =>
    reader.record(`activity ${i + 1} of ${count}`, () => ({
      line: reader.line,
      modes: [readMode(reader, resourceCount)],
      successors: readSuccessors(reader, count),
    })),
  );
  reader.finish(`the ${count} activities that the header declares`);
  return projectProblem(
    activities,
    capacities.map((capacity, i) => ({ kind: 'renewable', name: `R${i + 1}`, capacity })),
  );
}
