import type { Model, Operand, Solution, SolverOptions } from '@tautline/model';
import { type Built, build } from './builder/build';
import { formatSolution } from './output';
import type { FlatZincSource } from './reader/encoding';
import { readProgram } from './reader/read';
import { runToEnd } from './steps';

/** A FlatZinc file as a model, to add to or to solve with a `Solver` of one's own. */
export interface FlatZincProblem {
  /** The variables, constraints, objective and warm start. */
  readonly model: Model;
  /** The search and restart annotations. */
  readonly solverOptions: SolverOptions;
  /** By name: the items of an output array, row by row, or a single output variable as a list of one. */
  readonly outputs: ReadonlyMap<string, readonly Operand[]>;
  /** One line for each search annotation that is not followed. */
  readonly warnings: readonly string[];
  /** A solution as FlatZinc solvers print it, closing dashes included. */
  format(solution: Solution): string;
}

/** Reads FlatZinc into a model. Throws a `FlatZincError` for a fault in it. */
export function readFlatZinc(source: FlatZincSource): FlatZincProblem {
  const program = runToEnd(readProgram(source));
  const built = runToEnd(build(program, true));
  return {
    model: built.model,
    solverOptions: built.solverOptions,
    outputs: new Map(program.outputs.map(({ name }, i) => [name, built.outputs[i]])),
    warnings: built.warnings,
    format: (solution) => formatSolution(program.outputs, outputValues(built, solution)),
  };
}

export function outputValues({ outputs }: Built, solution: Solution): number[][] {
  return outputs.map((operands) => solution.value(operands));
}
