import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../../..', import.meta.url));

/** Workers run JavaScript files, so their tests need the package built. It has rules.mjs beside it, as a user's module. */
export async function buildPackage() {
  mkdirSync(join(root, 'node_modules/.cache'), { recursive: true });
  const folder = mkdtempSync(join(root, 'node_modules/.cache/package-'));
  const common = {
    absWorkingDir: root,
    outdir: join(folder, 'dist'),
    entryNames: '[name]',
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    tsconfig: 'tsconfig.base.json',
  };
  await build({ ...common, entryPoints: ['entries/*.ts', 'packages/parallel/src/node-worker.ts'], splitting: true });
  const commands = { tautline: 'packages/cli/src/bin.ts', 'fzn-tautline': 'packages/flatzinc/src/bin.ts' };
  await build({ ...common, entryPoints: commands });
  cpSync(join(root, 'package.json'), join(folder, 'package.json'));
  cpSync(new URL('rules.mjs', import.meta.url), join(folder, 'rules.mjs'));
  const load = (file) => import(pathToFileURL(join(folder, file)).href);
  const modules = await Promise.all(
    ['index', 'scheduling', 'parallel', 'cluster'].map((name) => load(`dist/${name}.js`)),
  );
  return {
    folder,
    api: Object.assign({}, ...modules),
    rules: await load('rules.mjs'),
    module: join(folder, 'rules.mjs'),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
