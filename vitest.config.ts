import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';
import { prebuiltSources } from './scripts/prebuilt-sources.ts';

const root = fileURLToPath(new URL('.', import.meta.url));

/** Folders of test/ that need more than Node, each run by `npm run test:NAME`. */
const separateSuites = ['minizinc', 'browser', 'cluster', 'package'];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@tautline\/([^/]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^tautline$/, replacement: `${root}entries/index.ts` },
      { find: /^tautline\/([^/]+)$/, replacement: `${root}entries/$1.ts` },
    ],
  },
  test: {
    // Timeouts only catch hangs: speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 600_000,
    projects: [
      {
        extends: true,
        plugins: [prebuiltSources(root)],
        test: {
          name: 'unit',
          isolate: false,
          include: ['{packages,test,examples}/**/*.test.ts'],
          exclude: [...configDefaults.exclude, ...separateSuites.map((name) => `test/${name}/**`)],
        },
      },
      ...separateSuites.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/**/*.test.ts`] },
      })),
    ],
  },
});
