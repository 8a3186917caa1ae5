export type {
  ClusterOptions,
  ClusterProgress,
  ClusterResult,
  ClusterWorker,
  ClusterWorkerOptions,
  Submission,
  SubmissionEvents,
  SubmitOptions,
} from '@tautline/parallel';
export { Cluster, startWorker } from '@tautline/parallel';
