export { checkSchedule, measureSchedule } from './check';
export { formatSchedule } from './format';
export { type GanttOptions, ganttChart } from './gantt/chart';
export type * from './problem/types';
export { validProblem } from './problem/validate';
export { decodeText } from './readers/decode';
export { InstanceError } from './readers/lines';
export { INSTANCE_FORMATS, type InstanceFormat, type ReadOptions, readInstance } from './readers/read-instance';
