import { setFlagsFromString } from 'node:v8';

/** A function must be five times as hot as V8 asks, and is compiled with half the inlining and no copies of its loops. */
const FLAGS = ['--interrupt-budget=330000', '--max-inlined-bytecode-size-cumulative=400', '--no-turbo-loop-peeling'];

/**
 * Has V8 spend less on optimising. Node 20 has no middle tier, and would spend a third of a short solve on compiling
 * code that runs briefly. Only a command may call this, since it affects the whole process.
 */
export function paceCompiler(): void {
  if (process.versions.v8.startsWith('11.3.')) for (const flag of FLAGS) setFlagsFromString(flag);
}
