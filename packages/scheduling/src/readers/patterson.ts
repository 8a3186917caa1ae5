import { MAX_RESOURCES, projectProblem, readAmounts, readMode, readSuccessors, resourcesOf } from './project';
import type { Instance, RecordReader } from './records';

/** A header "activities resources", the capacities, then for each activity its duration, demands and successors. */
export function readPatterson(reader: RecordReader): Instance {
  const [count, resourceCount] = reader.header(() => [
    reader.next('number of activities', 1),
    reader.next('number of resources', 0, MAX_RESOURCES),
  ]);
  const capacities = readAmounts(reader, resourceCount);
  const activities = reader.repeat(count, (i) =>
    reader.record(`activity ${i + 1} of ${count}`, () => ({
      line: reader.line,
      modes: [readMode(reader, resourceCount)],
      successors: readSuccessors(reader, count),
    })),
  );
  reader.finish(`the ${count} activities that the header declares`);
  return () => projectProblem(activities, resourcesOf(capacities, resourceCount));
}
