import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test('a bundle of Model, Solver and allDifferent leaves out the code of other constraints', async () => {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const { metafile } = await build({
    absWorkingDir: root,
    stdin: { contents: "export { allDifferent, Model, Solver } from './entries/index.ts';", resolveDir: root },
    tsconfig: 'tsconfig.base.json',
    format: 'esm',
    bundle: true,
    write: false,
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const files = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  expect(files).toContain('packages/propagators/src/all-different/hall-sets.ts');
  const foreign = /propagators\/src\/(extensional|resources|graph|calendar|counting)\/|search\/src\/scheduling\//;
  expect(files.filter((file) => foreign.test(file))).toEqual([]);
});
