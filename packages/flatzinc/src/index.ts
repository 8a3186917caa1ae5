export { withinMemory } from './command/memory-watch';
export { minizincConfigPath } from './config-path';
export { FlatZincError } from './error';
export type { FlatZincOptions } from './options';
export type { FlatZincValues } from './output';
export { type FlatZincProblem, readFlatZinc } from './problem';
export { isFlatZinc } from './reader/detect';
export type { FlatZincSource } from './reader/encoding';
export { type FlatZincResult, solveFlatZinc } from './solve';
