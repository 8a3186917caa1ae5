export { FixedBounds } from './fixed-bounds';
export { HallIntervals } from './hall-intervals';
export { HallSets, SHORT_MATCHING } from './hall-sets';
export { SomeEqual } from './some-equal';
export { Throttled } from './throttled';
export { ValueElimination } from './value-elimination';
