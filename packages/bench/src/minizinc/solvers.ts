import { builtCommand } from '../build';
import { cacheFolder, dataFile } from '../files';
import { execute } from '../measure';
import type { Options } from '../options';

/** A solver that MiniZinc can flatten for. */
export interface FlatZincSolver {
  readonly name: string;
  /** The path of its `.msc`. */
  readonly config: string;
  /** The folder of its MiniZinc library, if it has one. */
  readonly library: string | undefined;
  readonly command: readonly string[];
  /** The standard flags it takes. */
  readonly flags: readonly string[];
}

/** Asks MiniZinc, which resolves relative paths and reads looser JSON than JavaScript does. */
export function solverAt(config: string): FlatZincSolver {
  const { name, stdFlags, extraInfo } = JSON.parse(execute(['minizinc', '--solver-json', config]));
  return { name, config, library: extraInfo.mznlib, command: [extraInfo.executable], flags: stdFlags ?? [] };
}

export function gecode(options: Options): FlatZincSolver {
  return solverAt(execute(['python3', dataFile(options, 'tools/gecode-config'), cacheFolder('gecode')]).trim());
}

export function tautline({ seed, build }: Options): FlatZincSolver {
  const solver = solverAt(execute([...builtCommand('tautline', build), 'minizinc-config']).trim());
  return {
    ...solver,
    command: [...builtCommand('fzn-tautline', build), ...(seed === undefined ? [] : ['-r', `${seed}`])],
  };
}
