import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vitest/config';
import { inlineConstants } from './inline-constants.ts';

/** The benchmarks find their programs by the paths of their own sources. */
const SOURCE = /^(packages[\\/](?!bench)\w+[\\/]src|entries)[\\/].*\.ts$/;

/** Compiles each source file into a module of a new folder, with its source map. */
async function compile(root: string): Promise<string> {
  const cache = join(root, 'node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'sources-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await build({
    absWorkingDir: root,
    entryPoints: ['packages/*/src/**/*.ts', 'entries/*.ts'],
    outbase: '.',
    outdir: folder,
    tsconfig: 'tsconfig.base.json',
    format: 'esm',
    platform: 'node',
    target: 'es2022',
    bundle: true,
    splitting: true,
    packages: 'external',
    minifySyntax: true,
    sourcemap: true,
    sourcesContent: false,
    plugins: [inlineConstants],
  });
  return folder;
}

/**
 * Has tests import the sources as modules that Node loads by itself. Vitest's own loader reads each imported name
 * through a getter, which makes the solver's hot loops slow. In watch mode it stands aside, as nothing would rebuild.
 */
export function prebuiltSources(root: string): Plugin {
  let compiled: Promise<string> | undefined;
  let isWatching = false;
  return {
    name: 'prebuilt-sources',
    enforce: 'pre',
    configureVitest({ vitest }) {
      isWatching = vitest.config.watch;
    },
    async resolveId(id, importer) {
      if (isWatching) return null;
      const resolved = await this.resolve(id, importer);
      const path = resolved && relative(root, resolved.id);
      if (!path || !SOURCE.test(path)) return resolved;
      compiled ??= compile(root);
      return join(await compiled, path.replace(/ts$/, 'js'));
    },
  };
}
