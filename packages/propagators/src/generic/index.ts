export { ForwardCheck } from './forward-check';
export { ReachableSums } from './reachable-sums';
export { projectedBound, RealBounds } from './real-bounds';
export { type Relation, Truth } from './relation';
export { type IntegerLevel, Supports } from './supports';
