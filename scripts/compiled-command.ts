import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { inlineConstants } from './inline-constants';

/** The cache holds only under the flags that the command sets, so a process that sets them writes it. */
const WRITE_CACHE = `
  import { writeCodeCache } from './code-cache';
  import { paceCompiler } from './compiler-pace';
  paceCompiler();
  writeCodeCache(process.argv[2]);`;

/** Writes the bundle that `fzn-tautline` loads, and its bytecode, into a folder. */
export async function buildCompiledCommand(folder: string): Promise<void> {
  const outfile = resolve(folder, 'fzn-tautline-main.cjs');
  const resolveDir = resolve('packages/flatzinc/src/command');
  const common: BuildOptions = { bundle: true, platform: 'node', format: 'cjs', target: 'es2022', logLevel: 'error' };
  await build({
    ...common,
    entryPoints: [resolve(resolveDir, 'main.ts')],
    outfile,
    tsconfig: 'tsconfig.base.json',
    mainFields: ['module', 'main'],
    minifySyntax: true,
    banner: { js: '"use strict";' },
    plugins: [inlineConstants],
  });
  const writer = await build({ ...common, stdin: { contents: WRITE_CACHE, resolveDir }, write: false });
  execFileSync(process.execPath, ['-', outfile], { input: writer.outputFiles[0].text });
}
