import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { scratchFile } from './files';
import { execute } from './measure';

const root = fileURLToPath(new URL('../../..', import.meta.url));

/** By the `dist` folder that each was copied from. */
const packages = new Map<string | undefined, string>();

/**
 * The package as users get it: the work tree's, built once a run, or else the one around a `dist` folder.
 * It is a copy outside the work tree, so that edits cannot change a run.
 */
export function builtPackage(dist?: string): string {
  const known = packages.get(dist);
  if (known !== undefined) return known;
  const source = dist === undefined ? root : dirname(dist);
  const folder = scratchFile(`tautline-${packages.size}`);
  mkdirSync(folder, { recursive: true });
  if (dist === undefined) {
    const tsup = join(root, 'node_modules/tsup/dist/cli-default.js');
    execute([process.execPath, tsup, '--no-dts', '--format', 'esm', '--out-dir', join(folder, 'dist')], { cwd: root });
  } else cpSync(dist, join(folder, 'dist'), { recursive: true, dereference: true });
  const { files }: { files: string[] } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  for (const file of [...files, 'package.json']) {
    if (file !== 'dist' && existsSync(join(source, file))) {
      cpSync(join(source, file), join(folder, file), { recursive: true });
    }
  }
  const installed = existsSync(join(source, 'node_modules/immutable')) ? source : root;
  symlinkSync(join(installed, 'node_modules'), join(folder, 'node_modules'));
  packages.set(dist, folder);
  return folder;
}

/** The command line that starts one of the package's commands. */
export function builtCommand(name: 'tautline' | 'fzn-tautline', dist: string | undefined): string[] {
  return [process.execPath, join(builtPackage(dist), 'dist', `${name}.js`)];
}

/**
 * The command line that starts `programs/NAME.ts` as plain JavaScript.
 * In the folder of a built package, it can import 'tautline' as users do.
 */
export function builtProgram(name: string, folder = builtPackage()): string[] {
  const outfile = join(folder, `${name}.mjs`);
  if (!existsSync(outfile)) {
    buildSync({
      entryPoints: [fileURLToPath(new URL(`programs/${name}.ts`, import.meta.url))],
      outfile,
      bundle: true,
      format: 'esm',
      platform: 'node',
      minifySyntax: true,
      external: ['tautline', 'tautline/*'],
    });
  }
  return [process.execPath, outfile];
}
