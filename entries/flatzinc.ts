export type {
  FlatZincOptions,
  FlatZincProblem,
  FlatZincResult,
  FlatZincSource,
  FlatZincValues,
} from '@tautline/flatzinc';
export { FlatZincError, readFlatZinc, solveFlatZinc } from '@tautline/flatzinc';
