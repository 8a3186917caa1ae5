export { Planner } from './planner';
export type { Claim, Link, Resource, Workload } from './workload';
