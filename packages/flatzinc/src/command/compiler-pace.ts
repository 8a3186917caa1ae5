import { setFlagsFromString } from 'node:v8';

/** The bytecode that a function runs through between two looks at whether it is hot: ten times V8's own figure. */
const INTERRUPT_BUDGET = 700_000;

/**
 * Has V8 optimise only what is really hot. Node 20 has no middle tier, and would spend a third of a short solve on
 * compiling code that runs briefly. Only a command may call this, since it affects the whole process.
 */
export function paceCompiler(): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
