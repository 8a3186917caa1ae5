// Parsing and compiling the solver's source takes longer than many a solve, so the build keeps V8's bytecode for it.
// V8 refuses bytecode from another version or other flags, and then compiles the source as usual.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/** V8 does not check the platform itself. */
const cacheOf = (file: string): string => `${file}.${process.platform}-${process.arch}.cache`;

function compile(file: string, cachedData?: Buffer): Script {
  const source = `(function (module, require, __filename) {${readFileSync(file, 'utf8')}\n})`;
  return new Script(source, { filename: file, cachedData });
}

/** Compiles every function of a CommonJS bundle, for processes with the V8 flags of this one. */
export function writeCodeCache(file: string): void {
  setFlagsFromString('--no-lazy');
  const script = compile(file);
  setFlagsFromString('--lazy');
  writeFileSync(cacheOf(file), script.createCachedData());
}

function readCodeCache(file: string): Buffer | undefined {
  try {
    return readFileSync(cacheOf(file));
  } catch {
    return undefined;
  }
}

/** A CommonJS bundle as a script, whose `cachedDataRejected` is false if it needed no compiling. */
export function scriptOf(file: string): Script {
  return compile(file, readCodeCache(file));
}

/** The exports of a CommonJS bundle, which may not use `import()`. */
export function loadCompiled<Exports>(file: string): Exports {
  const module = { exports: {}, require: createRequire(file) };
  scriptOf(file).runInThisContext()(module, module.require, file);
  return module.exports as Exports;
}
