export { Differences } from './differences';
export { Disequalities } from './disequalities';
export { Equal } from './equal';
export { LinearEqual } from './linear-equal';
export { LinearLessEqual } from './linear-less-equal';
export { LinearNotEqual } from './linear-not-equal';
export { isExactInDoubles, type Terms } from './terms';
export { UnitTriple } from './unit-triple';
export { WideLessEqual, WideNotEqual } from './wide';
