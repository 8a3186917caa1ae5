export { Absolute } from './absolute';
export { mayHoldPower, mayHoldProduct, mayHoldQuotient } from './boxes';
export { Element } from './element';
export { FixedDivision, FixedPower } from './increasing';
export { Lex } from './lex';
export { Lookup } from './lookup';
export { Maximum, PairMaximum } from './maximum';
export { Product } from './product';
export { Shaving } from './shaving';
