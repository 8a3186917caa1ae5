export type { SavedBasis } from './basis';
export { LpStatus } from './dual-simplex';
export { LinearProgram, type Multipliers } from './linear-program';
