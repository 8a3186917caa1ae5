import { Engine } from '@tautline/core';
import { Compiler } from '@tautline/model';
import { build } from './builder/build';
import { errorAt, type FlatZincError } from './error';
import { Call } from './reader/call';
import type { Program } from './reader/program';
import { runToEnd } from './steps';

/**
 * The solver refuses a term that could overflow, and knows no lines. This compiles the model again, with names and
 * one constraint at a time, to find the place. Failing that, the place is the solve item.
 */
export function locateRefusal(program: Program, refusal: RangeError): FlatZincError {
  const { model, origins } = runToEnd(build(program, true));
  const compiler = new Compiler(new Engine({ learning: false }));
  for (const variable of model.variables) compiler.declare(variable);
  const call = new Call(program);
  for (const [i, place] of origins.entries()) {
    try {
      compiler.require(model.constraints[i].constraint);
      compiler.finishNow();
    } catch (error) {
      call.moveTo(place);
      return call.refusal(error);
    }
  }
  return errorAt(program.text, program.solvePosition, refusal.message);
}
