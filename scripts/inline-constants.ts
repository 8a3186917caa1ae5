import { readFile } from 'node:fs/promises';
import type { Options } from 'tsup';

const NUMERIC_CONSTANT = /^(export )?const ([A-Z][A-Z\d_]*)(?:: \w+)? = ((?:0x[\da-f_]+|\de\d|[\d\s._+\-*<|()])+);/gm;

/**
 * esbuild inlines a constant only if its file has no imports; any other becomes a `var` that hot loops load from
 * memory. This plugin moves each top-level `const NAME = 123` into a module of its own, where it is inlined.
 */
export const inlineConstants: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'inline-constants',
  setup(build) {
    build.onLoad({ filter: /packages[\\/]\w+[\\/]src[\\/].*\.ts$/ }, async ({ path }) => ({
      loader: 'ts',
      contents: (await readFile(path, 'utf8')).replace(NUMERIC_CONSTANT, (_, exported, name, value) => {
        const module = JSON.stringify(`constant:${name} = ${value}`);
        return `import { ${name} } from ${module};${exported ? ` export { ${name} };` : ''}`;
      }),
    }));
    build.onResolve({ filter: /^constant:/ }, ({ path }) => ({
      namespace: 'constant',
      path: path.slice('constant:'.length),
      sideEffects: false,
    }));
    build.onLoad({ filter: /./, namespace: 'constant' }, ({ path }) => ({ contents: `export const ${path};` }));
  },
};
