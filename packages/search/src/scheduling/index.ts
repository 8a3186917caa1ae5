export { schedulingHeuristic } from './planner';
export type { Claim, Link, Resource, Workload } from './workload';
