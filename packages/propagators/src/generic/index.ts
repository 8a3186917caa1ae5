export { Evaluation } from './evaluation';
export { ForwardCheck } from './forward-check';
export { LinearSystem } from './linear-system';
export { Polytope, type RealRow } from './polytope';
export { ReachableSums } from './reachable-sums';
export { projectedBound, RealBounds } from './real-bounds';
export { type Relation, Truth } from './relation';
export { type IntegerLevel, Supports } from './supports';
