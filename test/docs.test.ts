import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { longTest } from './length';

const root = fileURLToPath(new URL('..', import.meta.url));
const run = promisify(execFile);

/** The ```ts blocks of a page, less those marked ```ts ignore. */
function codeBlocks(markdown) {
  const fences = markdown.matchAll(/^[ \t]*(`{3,})([^\n`]*)\n([\s\S]*?)^[ \t]*\1[ \t]*$/gm);
  return [...fences]
    .filter(([, , info]) => /^(ts|typescript)\b/.test(info) && !/\bignore\b/.test(info))
    .map((fence) => ({ line: markdown.slice(0, fence.index).split('\n').length, code: fence[3] }));
}

const pages = ['README.md', ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`)];
const blocks = pages
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) =>
    codeBlocks(readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n')).map(({ line, code }) => ({
      place: `${page}:${line}`,
      name: `${page.replace(/\W/g, '-')}-${line}`,
      // Padded so that an error's line is the page's.
      code: '\n'.repeat(line) + code,
    })),
  );

let folder: string;

// The blocks run as a user's programs do: each in its own process, beside a package named tautline.
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'tautline-docs-'));
  mkdirSync(join(folder, 'blocks'));
  for (const { name, code } of blocks) writeFileSync(join(folder, 'blocks', `${name}.ts`), code);
  writeFileSync(join(folder, 'package.json'), readFileSync(join(root, 'package.json')));
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const common = { format: 'esm', platform: 'node', target: 'node20', absWorkingDir: root };
  await build({
    ...common,
    entryPoints: ['entries/*.ts', 'packages/parallel/src/node-worker.ts'],
    entryNames: '[name]',
    outdir: join(folder, 'dist'),
    bundle: true,
    splitting: true,
    minifySyntax: true,
    packages: 'external',
    tsconfig: 'tsconfig.base.json',
  });
  await build({ ...common, entryPoints: [join(folder, 'blocks/*.ts')], outdir: join(folder, 'blocks') });
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('finds the blocks that are meant to run', () => {
  const page = ['```ts', 'a', '```', '```ts ignore', 'b', '```', '```sh', 'c', '```', '  ```ts', 'd', '  ```'];
  expect(codeBlocks(page.join('\n'))).toEqual([
    { line: 1, code: 'a\n' },
    { line: 10, code: 'd\n' },
  ]);
  expect(blocks.some(({ place }) => place.startsWith('README.md'))).toBe(true);
});

async function expectToRun({ name }) {
  const finished = run(process.execPath, [`blocks/${name}.js`], { cwd: folder, timeout: 120_000 });
  await expect(finished).resolves.toMatchObject({ stderr: expect.not.stringContaining('Assertion failed') });
}

const runsHarness = ({ code }) => code.includes("'tautline/testing'");
test.each(blocks.filter((block) => !runsHarness(block)))('$place runs', expectToRun);
longTest.each(blocks.filter(runsHarness))('$place runs', expectToRun);

longTest('every block type-checks', async () => {
  const config = { extends: join(root, 'tsconfig.base.json'), include: ['blocks/*.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const tsc = join(root, 'node_modules/typescript/lib/tsc.js');
  const { code = 0, stdout } = await run(process.execPath, [tsc], { cwd: folder }).catch((failure) => failure);
  expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
});
