export type { CheckOptions, CheckPart, Draw, ValuePool } from '@tautline/testing';
export { checkPropagator } from '@tautline/testing';
