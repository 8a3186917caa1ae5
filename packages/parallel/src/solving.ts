import type { Progress, Solution, SolveOptions, SolveResult } from '@tautline/model';

/** What `Solver` and `ParallelSolver` have in common. */
export interface Solving {
  on(event: 'solution', listener: (solution: Solution) => void): unknown;
  on(event: 'bound', listener: (bound: number) => void): unknown;
  on(event: 'progress', listener: (progress: Progress) => void): unknown;
  solve(limits?: SolveOptions): Promise<SolveResult>;
}
