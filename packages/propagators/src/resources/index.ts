export { EdgeFinding } from './edge-finding';
export { Overload } from './overload';
export { type Gaps, Separation } from './separation';
export { type Instant, type Task, Tasks } from './tasks';
export { TimeTable } from './time-table';
