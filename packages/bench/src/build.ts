import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { scratchFile } from './files';
import { execute } from './measure';

const root = fileURLToPath(new URL('../../..', import.meta.url));

/** The package as users get it, built once a run and outside the work tree, so that edits cannot change a run. */
export function builtPackage(): string {
  const folder = scratchFile('tautline');
  if (existsSync(join(folder, 'package.json'))) return folder;
  mkdirSync(folder, { recursive: true });
  const tsup = join(root, 'node_modules/tsup/dist/cli-default.js');
  execute([process.execPath, tsup, '--no-dts', '--format', 'esm', '--out-dir', join(folder, 'dist')], { cwd: root });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const { files }: { files: string[] } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const file of [...files, 'package.json']) {
    if (file !== 'dist' && existsSync(join(root, file))) {
      cpSync(join(root, file), join(folder, file), { recursive: true });
    }
  }
  return folder;
}

/** The command line that starts one of the package's commands. */
export function builtCommand(name: 'tautline' | 'fzn-tautline'): string[] {
  return [process.execPath, join(builtPackage(), 'dist', `${name}.js`)];
}

/**
 * The command line that starts `programs/NAME.ts` as plain JavaScript.
 * In the default folder, the built package's, it can import 'tautline' as users do.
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
