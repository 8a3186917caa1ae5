export type { Steps } from '@tautline/core';
export { type Brancher, Decision, Relation } from './branching/brancher';
export { Completion } from './branching/completion';
export type { Hint } from './branching/hints';
export type { Path } from './branching/path';
export { type Phase, SCORES, type VariableOrder } from './branching/phase';
export { PhaseSaving } from './branching/phase-saving';
export { type Restarts, runLength } from './branching/restarts';
export { VALUE_CHOICES, type ValueChoice, type ValueOrder } from './branching/values';
export { Weights } from './branching/weights';
export { AssumingSearch, type Assumption } from './cdcl/assuming-search';
export { Learner } from './cdcl/learner';
export { LearningSearch } from './cdcl/learning-search';
export { Lemmas } from './cdcl/lemmas';
export { Counters, Stop } from './counters';
export { ALONE, DepthFirstSubsolver, outlookOn } from './dfs/depth-first-subsolver';
export { type Enumerator, LearningEnumerator, PlainEnumerator } from './enumeration';
export { gradeWord } from './local/automaton';
export {
  restateCardinality,
  restateDistinct,
  restateInverse,
  restatePacking,
  restateTour,
  restateValuesInUse,
} from './local/counts';
export { gradeLoad, gradeMachine, gradeRectangles, gradeTable, gradeTour } from './local/grades';
export { restateTable } from './local/lookup';
export type { Restated } from './local/lowering';
export type { Graded } from './local/measures';
export { CoreGuided } from './objective/core-guided';
export type { Carrier } from './portfolio/carried';
export type { Exchange, Message } from './portfolio/exchange';
export { type Improvement, Incumbent, relativeGap } from './portfolio/incumbent';
export { Portfolio } from './portfolio/portfolio';
export { Scheduler } from './portfolio/scheduler';
export { metered, runFor, type Subsolver } from './portfolio/subsolver';
export { leaderOf, subsolverKinds } from './portfolio/subsolvers';
export { type BranchingHints, type Load, type LoadedModel, type Problem, valuesOf } from './problem';
export { FeasibilityCheck } from './relaxation/feasibility';
export { isCircuitName } from './routing/circuits';
export { routeMoves } from './routing/subsolver';
export { BoundsSubsolver, boundsSubsolver } from './scheduling/bounds/subsolver';
export { Rules } from './scheduling/decoding/rules';
export { Shifts } from './scheduling/decoding/shifts';
export { Workshop } from './scheduling/decoding/workshop';
export { Rescheduler } from './scheduling/improving/rescheduler';
export { Team } from './scheduling/improving/team';
export { type Filter, type Judge, Mode, Plan, Project, Sharing } from './scheduling/project';
export { ScanningFilter } from './scheduling/reading/filter';
export { schedulingSubsolver } from './scheduling/subsolver';
export { settle } from './settle';
export type { Aim, Steering } from './support/aims';
export { OpenValues } from './support/open-values';
export { SupportSearch } from './support/support-search';
