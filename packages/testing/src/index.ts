export { checkPropagator } from './check-propagator';
export type { CheckOptions, CheckPart, Draw, ValuePool } from './options';
