import { Engine } from '@tautline/core';
import { Compiler } from '@tautline/model';
import { build } from './builder/build';
import type { FlatZincError } from './error';
import { Call } from './reader/call';
import { readProgram } from './reader/read';
import { Pace, type Steps } from './steps';

/**
 * The solver refuses a term that could overflow, and knows no lines. This reads and compiles the model again, with names
 * and one constraint at a time, to find the place.
 */
export function* locateRefusal(text: Uint8Array): Steps<FlatZincError | undefined> {
  const program = yield* readProgram(text);
  const { model, origins } = yield* build(program, true);
  const compiler = new Compiler(new Engine({ learning: false }));
  const pace = new Pace();
  for (const variable of model.variables) {
    compiler.declare(variable);
    if (pace.isDueAfter(1)) yield;
  }
  const call = new Call(program);
  for (const [i, place] of origins.entries()) {
    call.moveTo(place);
    try {
      compiler.require(model.constraints[i].constraint);
      compiler.finishNow();
    } catch (error) {
      return call.refusal(error);
    }
    if (pace.isDueAfter(call.size)) yield;
  }
  return undefined;
}
