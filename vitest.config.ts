import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { prebuiltSources } from './scripts/prebuilt-sources.ts';

const root = fileURLToPath(new URL('.', import.meta.url));

/** Folders of test/ that need more than Node, each run by `npm run test:NAME`. */
const separateSuites = ['minizinc', 'browser', 'cluster', 'package'];

/** What only the full length runs: large inputs, pauses, and the slowest tests of workers. */
const longFiles = [
  '**/{pauses,pausing,large,costly-input}.test.ts',
  'packages/parallel/test/{commands,exchange}.test.ts',
];

/** Files share a process, so that the solver is loaded and optimised once. `test/length.ts` reads the length. */
function unitTests(name: string, length: 'short' | 'full'): TestProjectInlineConfiguration {
  return {
    extends: true,
    plugins: [prebuiltSources(root)],
    test: {
      name,
      isolate: false,
      clearMocks: true,
      env: { TAUTLINE_LENGTH: length },
      include: ['{packages,test,examples}/**/*.test.ts'],
      exclude: [
        ...configDefaults.exclude,
        ...separateSuites.map((suite) => `test/${suite}/**`),
        ...(length === 'short' ? longFiles : []),
      ],
    },
  };
}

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
      unitTests('unit', 'short'),
      unitTests('long', 'full'),
      ...separateSuites.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/**/*.test.ts`] },
      })),
    ],
  },
});
