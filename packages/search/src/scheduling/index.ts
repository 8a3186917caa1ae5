export { schedulingHeuristic } from './planner';
export type { Claim, Link, Resource, Term, Workload } from './workload';
