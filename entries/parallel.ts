export type { ParallelEvents, ParallelOptions } from '@tautline/parallel';
export { ParallelSolver, serveWorker } from '@tautline/parallel';
