import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { build, createLogger, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../browser/browser';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'tautline-package-')));
const checkout = join(scratch, 'checkout');

// What `npm run` adds to the environment would point the inner npm at this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(config_local_prefix|package_)|NODE_PATH$)/.test(name)),
);

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 600_000 });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error ?? ''}${stdout}${stderr}`);
  return stdout;
}

const install = (cwd, ...specs) => run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...specs);

// A repository of the work tree's files, so that changes are tested before they are committed.
beforeAll(() => {
  const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files) {
    if (file !== '' && existsSync(join(root, file))) cpSync(join(root, file), join(checkout, file));
  }
  run(checkout, 'git', 'init');
  run(checkout, 'git', 'add', '.');
  run(checkout, 'git', '-c', 'user.name=test', '-c', 'user.email=', 'commit', '--no-gpg-sign', '-m', 'Snapshot');
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function tarball() {
  run(checkout, 'npm', 'pack', '--pack-destination', scratch);
  const name = readdirSync(scratch).find((file) => file.endsWith('.tgz'));
  return join(scratch, name);
}

const loopback = { host: '127.0.0.1', port: 0 };

async function serveBuilt(config) {
  const warnings = [];
  // A busy machine gets a warning that the build was slow.
  const warn = (message) => message.includes('PLUGIN_TIMINGS') || warnings.push(message);
  // A page with schedules and workers is past Vite's own limit of 500 kB, as docs/embedding.md says.
  await build({
    ...config,
    build: { chunkSizeWarningLimit: 1000 },
    customLogger: { ...createLogger('silent'), warn, warnOnce: warn },
  });
  expect(warnings).toEqual([]);
  return preview({ ...config, preview: { ...loopback, headers: { 'Content-Security-Policy': "default-src 'self'" } } });
}

const serveSource = async (config) => (await createServer({ ...config, server: loopback })).listen();

describe.each([
  ['npm pack', tarball],
  ['a git URL', () => `git+${pathToFileURL(checkout)}`],
])('installed from %s', (_, source) => {
  const app = mkdtempSync(join(scratch, 'app-'));
  const installed = join(app, 'node_modules/tautline');
  const command = (name, ...args) => run(app, join(app, 'node_modules/.bin', name), ...args);
  let packages: string[];

  beforeAll(() => {
    cpSync(join(root, 'test/package/app'), app, { recursive: true });
    install(app, source());
    packages = readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.'));
  });

  test('brings two dependencies, and no source or test', () => {
    expect(packages.sort()).toEqual(['eventemitter3', 'immutable', 'tautline']);
    expect(readdirSync(installed).sort()).toEqual([
      'LICENSE',
      'README.md',
      'dist',
      'package.json',
      'packages',
      'shims',
    ]);
    expect(readdirSync(join(installed, 'packages/flatzinc'))).toEqual(['minizinc']);
  });

  test('has no internal member in its types', () => {
    const types = readdirSync(join(installed, 'dist'))
      .filter((file) => /\.d\.c?ts$/.test(file))
      .map((file) => readFileSync(join(installed, 'dist', file), 'utf8'))
      .join('\n');
    expect(types).toContain('whyNot(');
    expect(types.match(/@internal.*|checkIdle/g)).toBeNull();
  });

  test.each(['import', 'require'])('solves through %s', (loader) => {
    expect(JSON.parse(run(app, 'node', 'solve.mjs', loader))).toEqual({ queens: 92, colours: ['green'], makespan: 5 });
  });

  test.each(['--json', '--json --workers 2'])('runs tautline solve %s', (flags) => {
    const answer = JSON.parse(command('tautline', 'solve', 'shop.txt', ...flags.split(' ')));
    expect(answer).toMatchObject({ status: 'optimal', objective: 7 });
  });

  test.each(['import', 'require'])("solves on worker threads with a user's module through %s", (loader) => {
    const solved = { status: 'optimal', objective: 98 };
    expect(JSON.parse(run(app, 'node', 'threads.mjs', loader))).toEqual(solved);
    expect(JSON.parse(command('tautline', 'solve', 'model.json', '--json', '--module', 'rules.mjs'))).toMatchObject(
      solved,
    );
  });

  test.each([
    ['a production build by Vite, with no isolation and no eval', serveBuilt],
    ["Vite's development server", serveSource],
  ])('solves on Web Workers in %s', async (_, serve) => {
    const server = await serve({ root: join(app, 'page'), configFile: false, logLevel: 'silent' });
    onTestFinished(() => server.close());
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    expect(JSON.parse(await page.locator('output').textContent({ timeout: 120_000 }))).toEqual({
      isolated: false,
      schedule: 'optimal 5',
      ownWorker: 'optimal 98',
      missing: expect.stringContaining('the definition of "multipleOf" is missing'),
      broken: expect.stringContaining('Every worker has crashed'),
    });
    await expect.poll(() => page.workers(), { timeout: 60_000 }).toEqual([]);
  });

  test.each(['module', 'commonjs'])('solves on worker threads with --input-type=%s in NODE_OPTIONS', (type) => {
    const input = readFileSync(join(app, type === 'module' ? 'embedded.mjs' : 'embedded.cjs'));
    const options = { cwd: app, input, env: { ...env, NODE_OPTIONS: `--input-type=${type}` }, encoding: 'utf8' };
    expect(spawnSync('node', options)).toMatchObject({ stdout: 'optimal 7\n', stderr: '' });
  });

  describe('in a bundle by esbuild', () => {
    const elsewhere = () => mkdtempSync(join(scratch, 'bundle-'));
    function runBundled(entry, format, folder) {
      const outfile = join(folder, `out/${entry}.${format === 'cjs' ? 'cjs' : 'mjs'}`);
      const options = { entryPoints: [join(app, entry)], bundle: true, platform: 'node', format, outfile };
      expect(buildSync({ ...options, tsconfigRaw: '{}' }).warnings).toEqual([]);
      return run(scratch, 'node', outfile);
    }

    test.each([
      ['embedded.mjs', 'cjs'],
      ['embedded.cjs', 'cjs'],
      ['embedded.mjs', 'esm'],
    ])('%s as %s starts threads from the installed package, and says so if there is none', (entry, format) => {
      expect(runBundled(entry, format, app)).toBe('optimal 7\n');
      expect(runBundled(entry, format, elsewhere())).toMatch(/runs from a bundle.*not installed.*createWorker/);
    });

    test('does not start threads from another version', () => {
      const folder = elsewhere();
      cpSync(installed, join(folder, 'node_modules/tautline'), { recursive: true });
      writeFileSync(join(folder, 'node_modules/tautline/package.json'), '{ "version": "0.0.1" }');
      expect(runBundled('embedded.mjs', 'cjs', folder)).toMatch(/not a build of version/);
    });

    test('a worker of its own needs nothing installed', () => {
      expect(runBundled('own-thread.mjs', 'cjs', elsewhere())).toBe('optimal 98\n');
    });
  });

  test('says what a cluster needs installed', () => {
    expect(run(app, 'node', 'no-peers.mjs')).toMatch(/npm install bullmq ioredis/);
  });

  test('runs the fzn-tautline command, to which its MiniZinc configuration leads', () => {
    const solved = 'x = 4;\n----------\n==========\n';
    expect(command('fzn-tautline', 'model.fzn')).toBe(solved);
    const path = command('tautline', 'minizinc-config').trim();
    const { executable, mznlib } = JSON.parse(readFileSync(path, 'utf8'));
    expect(run(app, resolve(dirname(path), executable), 'model.fzn')).toBe(solved);
    expect(readdirSync(resolve(dirname(path), mznlib))).toContain('fzn_all_different_int.mzn');
  });

  describe('with the optional peers', () => {
    beforeAll(() => {
      const { peerDependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
      const wanted = { ...peerDependencies, '@types/node': devDependencies['@types/node'] };
      install(app, 'jest@30', ...Object.entries(wanted).map(([name, range]) => `${name}@${range}`));
    });

    test('works under Jest with no configuration', () => {
      expect(JSON.parse(command('jest', '--json'))).toMatchObject({ success: true, numPassedTests: 3 });
    });

    test('every entry exports the same names to import and require', () => {
      const imported = JSON.parse(run(app, 'node', 'names.mjs', 'import'));
      expect(Object.keys(imported)).toHaveLength(6);
      for (const names of Object.values(imported)) expect(names).not.toEqual([]);
      expect(JSON.parse(run(app, 'node', 'names.mjs', 'require'))).toEqual(imported);
    });

    test.each(['import', 'require'])('the entries share their classes through %s', (loader) => {
      expect(JSON.parse(run(app, 'node', 'classes.mjs', loader))).toEqual({ scheduling: true, testing: true });
    });

    test.each([
      ['node16', 'node16', 'typed.mts'],
      ['node16', 'node16', 'typed.cts'],
      ['esnext', 'bundler', 'typed.ts'],
    ])('has types with module %s and resolution %s in %s', (module, resolution, file) => {
      if (file !== 'typed.ts') cpSync(join(app, 'typed.ts'), join(app, file));
      const tsc = join(root, 'node_modules/typescript/lib/tsc.js');
      const flags = `--noEmit --strict --target es2022 --module ${module} --moduleResolution ${resolution}`;
      expect(run(app, 'node', tsc, ...flags.split(' '), file)).toBe('');
    });
  });

  test('loads the oldest ioredis that it admits, and names an older one', () => {
    const { peerDependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
    install(app, 'bullmq@6', `ioredis@${/[\d.]+/.exec(peerDependencies.ioredis)}`);
    expect(run(app, 'node', 'no-peers.mjs')).toMatch(/^Cannot reach Redis/);
    install(app, '--legacy-peer-deps', 'ioredis@5.2.4');
    expect(run(app, 'node', 'no-peers.mjs')).toMatch(/needs ioredis 5.2.5 or later/);
  });
});
