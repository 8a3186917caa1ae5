import { readdirSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { buildCompiledCommand } from './scripts/compiled-command';
import { inlineConstants } from './scripts/inline-constants';

const entries = Object.fromEntries(
  readdirSync('entries').map((file) => [file.replace(/\.ts$/, ''), `entries/${file}`]),
);

const common: Options = {
  tsconfig: 'tsconfig.base.json',
  target: 'es2022',
  // Inlines constants across modules and leaves names readable in stack traces and profiles.
  minifySyntax: true,
  esbuildPlugins: [inlineConstants],
  splitting: true,
  removeNodeProtocol: false,
  // Errors still show. Anything more would mix with what `npm pack` and `npm start` print.
  silent: true,
};

const library: Options = {
  ...common,
  // A worker thread shares the library's chunks with the user's module that it loads.
  entry: { ...entries, 'node-worker': 'packages/parallel/src/node-worker.ts' },
  format: ['esm', 'cjs'],
  dts: { entry: entries, compilerOptions: { stripInternal: true } },
  // Makes Rollup write the CommonJS chunks. The default, Sucrase, turns `?.` and `??` into slow helper calls.
  treeshake: true,
  plugins: [
    {
      name: 'thread-file',
      renderChunk(code) {
        return this.format === 'cjs'
          ? { code: code.replace(/(['"])node-worker\.js\1/, '"node-worker.cjs"') }
          : undefined;
      },
    },
    {
      name: 'immutable-shim',
      renderChunk(code) {
        return this.format === 'esm'
          ? { code: code.replace(/ from (['"])immutable\1;/g, ' from "#immutable";') }
          : undefined;
      },
    },
  ],
};

/** A command carries its own copy of the solver and its dependencies, so that Node resolves few files at start. */
function command(name: string, source: string): Options {
  return {
    ...common,
    entry: { [name]: source },
    format: 'esm',
    noExternal: ['immutable', 'eventemitter3'],
    esbuildOptions(options) {
      options.chunkNames = `${name}-[name]-[hash]`;
      options.mainFields = ['module', 'main'];
    },
  };
}

export default defineConfig([
  library,
  // It imports nothing, since a development server hands it to the browser as it is.
  { ...command('web-worker', 'packages/parallel/src/web-worker.ts'), platform: 'browser' },
  command('tautline', 'packages/cli/src/bin.ts'),
  {
    ...command('fzn-tautline', 'packages/flatzinc/src/launcher.ts'),
    plugins: [
      {
        name: 'compiled-command',
        buildEnd() {
          return buildCompiledCommand(this.options.outDir);
        },
      },
    ],
  },
]);
