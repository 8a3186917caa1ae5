export { CUMULATIVE, type CumulativeTask, cumulative } from './cumulative';
export { DISJUNCTIVE, type DisjunctiveOptions, type DisjunctiveTask, disjunctive } from './disjunctive';
export { NON_OVERLAPPING, type NonOverlappingOptions, nonOverlapping, type Rectangle } from './non-overlapping';
export { SAME_ORDER } from './same-order';
export { SETUP_TOTAL } from './setup-total';
