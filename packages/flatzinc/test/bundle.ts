import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** Builds `fzn-tautline` from the source into one file. */
export async function bundleCommand(outfile) {
  await build({
    entryPoints: [fileURLToPath(new URL('../src/bin.ts', import.meta.url))],
    tsconfig: fileURLToPath(new URL('../../../tsconfig.base.json', import.meta.url)),
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    mainFields: ['module', 'main'],
    logLevel: 'error',
  });
}
