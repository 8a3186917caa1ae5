import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { minizincConfigPath } from '../src';
import { parseFlags } from '../src/command/flags';
import { bundleCommand } from './bundle';
import { endlessOptimisation } from './models';

const folder = mkdtempSync(join(tmpdir(), 'fzn-tautline-'));
const command = join(folder, 'fzn-tautline.mjs');
beforeAll(() => bundleCommand(command));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs the command where `model.fzn` holds the source, which standard input holds too. Null leaves that open. */
async function run(args, source = '', onStart = () => {}) {
  writeFileSync(join(folder, 'model.fzn'), source ?? '');
  const child = spawn(process.execPath, [command, ...args], { cwd: folder });
  const result = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (data) => {
      result[stream] += data;
    });
  if (source !== null) child.stdin.end(args.includes('-') ? source : undefined);
  onStart(child);
  const [code] = await once(child, 'close');
  return { ...result, code };
}

const ONE_SOLUTION = /^total = \d+;\n-{10}\n$/;

test.each(['model.fzn', '-'])('solves %s', async (file) => {
  expect(await run(['-f', '-p', '1', file], 'var 1..3: x :: output_var; solve maximize x;')).toEqual({
    stdout: 'x = 3;\n----------\n==========\n',
    stderr: '',
    code: 0,
  });
});

test('prints the best solution at the time limit, with no claim', async () => {
  expect(await run(['-t', '3000', 'model.fzn'], endlessOptimisation())).toMatchObject({
    stdout: expect.stringMatching(ONE_SOLUTION),
    code: 0,
  });
});

test.each(['SIGINT', 'SIGTERM'])('prints the best solution on %s', async (signal) => {
  const interrupt = (child) =>
    child.stderr.on('data', (data) => data.includes('solution') && !child.killed && child.kill(signal));
  expect(await run(['-v', 'model.fzn'], endlessOptimisation(), interrupt)).toMatchObject({
    stdout: expect.stringMatching(ONE_SOLUTION),
    code: 0,
  });
});

test('keeps the time limit while it waits for standard input', async () => {
  expect(await run(['-t', '200', '-'], null)).toEqual({ stdout: '=====UNKNOWN=====\n', stderr: '', code: 0 });
});

test('refuses a standard input that never ends', async () => {
  const blanks = Buffer.alloc(2 ** 20, ' ');
  const flood = (child) =>
    pipeline(
      new Readable({
        read() {
          this.push(blanks);
        },
      }),
      child.stdin,
      () => {},
    );
  expect(await run(['-'], null, flood)).toMatchObject({ stderr: expect.stringMatching(/limit of 256 MiB/), code: 1 });
});

test('solves JSON, and warns on standard error', async () => {
  const source = `{"variables": {"x": {"type": "int", "domain": [[1, 3]]}}, "constraints": [], "output": ["x"],
    "solve": {"method": "maximize", "objective": "x", "ann": ["fast"]}}`;
  expect(await run(['model.fzn'], source)).toEqual({
    stdout: 'x = 3;\n----------\n==========\n',
    stderr: "Warning: the unknown search annotation 'fast' is ignored\n",
    code: 0,
  });
});

test('ends quietly when its reader goes away', async () => {
  const hangUp = (child) => child.stdout.once('data', () => child.stdout.destroy());
  expect(await run(['-a', 'model.fzn'], 'var int: x :: output_var; solve satisfy;', hangUp)).toMatchObject({
    stderr: '',
    code: 0,
  });
});

test.each([
  [['model.fzn'], 1, "fzn-tautline: model.fzn: line 2, column 9: expected ':' but found 'y'\n"],
  [['missing.fzn'], 1, 'fzn-tautline: missing.fzn: no such file\n'],
  [['\u001b[2J\n.fzn'], 1, 'fzn-tautline: ?[2J?.fzn: no such file\n'],
  [['-\u009b'], 2, "fzn-tautline: unknown option -?\nTry 'fzn-tautline --help'.\n"],
  [['.'], 1, 'fzn-tautline: .: this is a folder, not a file\n'],
  [[], 2, "fzn-tautline: no FlatZinc file was given\nTry 'fzn-tautline --help'.\n"],
])('%j fails with its cause and no stack trace', async (args, code, stderr) => {
  expect(await run(args, 'var int: x;\nvar int y;')).toEqual({ stdout: '', stderr, code });
});

test('reads every flag', () => {
  expect(parseFlags('-a -i -n 3 -f -s -v -r -1 -t 500 -p 2 --no-learning m.fzn'.split(' '))).toEqual({
    file: 'm.fzn',
    isVerbose: true,
    options: {
      allSolutions: true,
      intermediate: true,
      solutionLimit: 3,
      freeSearch: true,
      statistics: true,
      seed: 2 ** 32 - 1,
      timeLimitMs: 500,
      workers: 2,
      learning: false,
    },
  });
  expect(parseFlags(['-n', '0', '-t', '0']).options).toEqual({ solutionLimit: Number.POSITIVE_INFINITY });
});

test.each([
  ['-t soon', /-t needs a whole number/],
  ['-n -1', /-n needs a whole number/],
  ['-r', /-r needs a whole number/],
  ['-x', /unknown option -x/],
  ['a.fzn b.fzn', /one file at a time/],
])('refuses %s', (line, message) => {
  expect(() => parseFlags(line.split(' '))).toThrow(message);
});

test('the solver configuration agrees with the package and the command', () => {
  const config = JSON.parse(readFileSync(minizincConfigPath(import.meta.url), 'utf8'));
  const manifest = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));
  expect(config.version).toBe(manifest.version);
  expect(config.executable).toBe(`../../../${manifest.bin['fzn-tautline']}`);
  for (const flag of [...config.stdFlags, ...config.extraFlags.map(([name]) => name)])
    expect(() => parseFlags([flag, '1'])).not.toThrow();
});
