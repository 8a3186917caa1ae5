export { CardinalityFlow } from './cardinality-flow';
export { CountedValue } from './counted-value';
export { DistinctCount } from './distinct-count';
export { PackingBound } from './packing-bound';
