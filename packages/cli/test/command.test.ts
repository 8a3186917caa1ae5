import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, pipeline } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { Random } from '@tautline/core';
import { checkSchedule, readInstance } from '@tautline/scheduling';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { longTest } from '../../../test/length';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const fixture = (name) => join(root, 'packages/scheduling/test/fixtures', name);
let folder: string;

// Built inside the project, where the command finds its MiniZinc library and its dependencies.
beforeAll(async () => {
  mkdirSync(join(root, 'node_modules/.cache'), { recursive: true });
  folder = mkdtempSync(join(root, 'node_modules/.cache/command-'));
  const entryPoints = [join(root, 'packages/cli/src/bin.ts')];
  const outfile = join(folder, 'tautline.mjs');
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function tautline(args, { input = '', onProgress = undefined, node = [] } = {}) {
  const child = spawn(process.execPath, [...node, 'tautline.mjs', ...args], { cwd: folder });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  child.stderr.on('data', () => onProgress?.(output.stderr, child));
  // The command may stop reading before the input ends.
  pipeline(typeof input === 'string' ? [input] : input, child.stdin, () => {});
  return new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
}

/** Far too large to prove while a test waits. */
function hardShop() {
  const random = new Random(1);
  const job = () =>
    Array.from({ length: 20 }, (_, machine) => ({ machine, order: random.fraction() }))
      .sort((a, b) => a.order - b.order)
      .map(({ machine }) => `${machine} ${random.between(1, 99)}`)
      .join(' ');
  return ['25 20', ...Array.from({ length: 25 }, job)].join('\n');
}

function faultsOf(content, { tasks }) {
  const problem = readInstance(content);
  return checkSchedule(
    problem,
    tasks.map((task, i) => ({ ...task, name: problem.tasks[i].name })),
  );
}

describe('tautline solve', () => {
  it.each([
    ['shop.txt', 19],
    ['flexible.fjs', 18],
    ['project.rcp', 7],
    ['project.sm', 9],
    ['matrices.txt', 12],
    ['lags.sch', 8],
  ])('proves %s and prints JSON', async (name, makespan) => {
    const { code, stdout, stderr } = await tautline(['solve', fixture(name), '--json', '--seed', '3']);
    const answer = JSON.parse(stdout);
    expect(Object.keys(answer)).toEqual(['status', 'objective', 'bound', 'stats', 'tasks']);
    expect([code, answer.status, answer.objective, answer.bound]).toEqual([0, 'optimal', makespan, makespan]);
    expect(faultsOf(readFileSync(fixture(name)), answer)).toEqual([]);
    expect(stderr).toContain(`best ${makespan}  bound ${makespan}  gap 0.0%`);
  });

  it('prints a table and writes a chart', async () => {
    const { stdout } = await tautline(['solve', fixture('shop.txt'), '--gantt', 'shop.svg']);
    expect(stdout).toMatch(/^J3\.3 +7 +19 +M0$/m);
    expect(stdout).toMatch(/optimal: makespan 19\n$/);
    expect(readFileSync(join(folder, 'shop.svg'), 'utf8')).toContain('<title>J3.3: 7 to 19</title>');
  });

  it('reports a project that has no schedule', async () => {
    const { code, stdout } = await tautline(['solve', '-', '--json', '--gantt', 'none.svg'], {
      input: '1 1\n2\n4 3 0',
    });
    expect(JSON.parse(stdout)).toMatchObject({ status: 'infeasible', objective: null, tasks: [] });
    expect([code, existsSync(join(folder, 'none.svg'))]).toEqual([0, false]);
  });

  it('stops at the time limit', async () => {
    const { stdout } = await tautline(['solve', '-', '--json', '--time-limit', '0'], { input: hardShop() });
    expect(JSON.parse(stdout)).toMatchObject({ status: 'unknown', tasks: [] });
  });

  it('prints the best schedule so far at Ctrl-C', async () => {
    const onProgress = (progress, child) => /best \d/.test(progress) && !child.killed && child.kill('SIGINT');
    const { code, stdout } = await tautline(['solve', '-', '--json'], { input: hardShop(), onProgress });
    const answer = JSON.parse(stdout);
    expect([code, answer.status, faultsOf(hardShop(), answer)]).toEqual([0, 'feasible', []]);
    expect(answer.bound).toBeLessThan(answer.objective);
  });

  it('solves the instance that is asked for, and says how it read it', async () => {
    const one = readFileSync(fixture('matrices.txt'), 'utf8');
    const input = one + one.replace(' 4', ' 40');
    expect((await tautline(['solve', '-'], { input })).stderr).toContain('2 instances: choose one with --instance N');
    const { stdout, stderr } = await tautline(['solve', '-', '--instance', '2'], { input });
    expect(stdout).toContain('optimal: makespan 48');
    expect(stderr).toContain('Reading standard input as a job shop');
  });

  it('gives up on standard input that never ends', async () => {
    function* endless() {
      for (;;) yield '1 2\n'.repeat(2 ** 16);
    }
    const [flood, silence] = await Promise.all([
      tautline(['solve', '-'], { input: endless() }),
      tautline(['solve', '-', '--time-limit', '0'], { input: new PassThrough() }),
    ]);
    expect([flood.code, silence.code]).toEqual([1, 1]);
    expect(flood.stderr).toContain('standard input: it is larger than the limit of 32 MB');
    expect(silence.stderr).toContain('standard input: it had not ended by the time limit');
  });

  longTest('refuses what the heap cannot hold', async () => {
    const model = (variables) => `{"format": "tautline-model", "version": 1, "variables": [${variables}0]}`;
    const shop = `80 1000\n${`${'0 1 '.repeat(1000)}\n`.repeat(80)}`;
    for (const input of [model('{},'.repeat(3e6)), model('0,'.repeat(1e6)), model(' '.repeat(7e7)), shop]) {
      const { code, stderr } = await tautline(['solve', '-'], { input, node: ['--max-old-space-size=128'] });
      expect([code, stderr]).toEqual([1, expect.stringContaining('--max-old-space-size raises')]);
    }
  });

  longTest('stops a small model that would fill the memory', async () => {
    const names = (from) => Array.from({ length: 6000 }, (_, i) => `v${from + i}`);
    const input = JSON.stringify({
      format: 'tautline-model',
      version: 1,
      variables: Array(12_000).fill({ bool: true }),
      expressions: [
        { op: 'and', operands: names(0) },
        ...names(6000).map((v) => ({ op: 'implies', operands: [v, 'e0'] })),
      ],
      constraints: names(0).map((_, i) => ({ constraint: `e${i + 1}` })),
    });
    const { code, stderr } = await tautline(['solve', '-'], { input, node: ['--max-old-space-size=512'] });
    expect([code, stderr]).toEqual([1, expect.stringContaining('more memory than the limit of 370 MB')]);
  });

  it.each([
    ['// a model\n', '', 'a comment at line 1'],
    ['/* a model */ ', '', 'a comment at line 1'],
    ['The model:\n\n```json\n', '\n```\n', 'a Markdown fence at line 3'],
  ])('says why JSON after %j is refused', async (before, after, cause) => {
    const input = `${before}{\n  "format": "tautline-model",\n  "version": 1\n}${after}`;
    expect((await tautline(['solve', '-'], { input })).stderr).toContain(`not valid JSON: there is ${cause}`);
  });

  it('writes control characters as escapes, in answers and in errors', async () => {
    const name = '\u001b[2J\u009b\u202e\nx';
    const shown = String.raw`\u001b[2J\u009b\u202e\u000ax`;
    const input = JSON.stringify({ format: 'tautline-model', version: 1, variables: [{ name, domain: [[1, 1]] }] });
    expect((await tautline(['solve', '-'], { input })).stdout).toContain(`${shown} = 1\n`);
    expect((await tautline(['solve', name])).stderr).toContain(`cannot read ${shown}: `);
  });

  it('tells JSON FlatZinc from a stored model, whatever the order of the fields', async () => {
    const solve = async (data) => (await tautline(['solve', '-'], { input: JSON.stringify(data) })).stdout;
    const variables = { x: { type: 'int', domain: [[1, 4]] } };
    const program = { constraints: [], output: ['x'], variables, solve: { method: 'maximize', objective: 'x' } };
    expect(await solve(program)).toBe('x = 4;\n----------\n==========\n');
    const model = { variables: [{ name: 'x', domain: [[4, 4]] }], version: 1, format: 'tautline-model' };
    expect(await solve(model)).toBe('x = 4\nfeasible\n');
  });

  it('solves FlatZinc', async () => {
    const input = 'var 1..9: x :: output_var;\nconstraint int_le(x, 4);\nsolve maximize x;\n';
    expect((await tautline(['solve', '-'], { input })).stdout).toBe('x = 4;\n----------\n==========\n');
    const answer = JSON.parse((await tautline(['solve', '-', '--json'], { input })).stdout);
    expect(answer).toMatchObject({ status: 'optimal', objective: 4, values: { x: 4 } });
  });
});

it('prints the path of the MiniZinc configuration', async () => {
  const { stdout } = await tautline(['minizinc-config']);
  expect(JSON.parse(readFileSync(stdout.trim(), 'utf8')).name).toBe('Tautline');
});

it.each([
  [['solve', 'short.txt'], 1, 'short.txt: line 2: the file ends before job 2 of 2'],
  [['solve', 'missing.txt'], 1, 'cannot read missing.txt: no such file'],
  [['solve', fixture('shop.txt'), '--gantt', 'no/chart.svg'], 1, 'cannot write no/chart.svg'],
  [['solve', 'short.txt', '--time-limit', 'soon'], 2, '--time-limit takes a number of seconds, not "soon"'],
  [['solve', 'short.txt', '--fast'], 2, '--fast'],
  [['solve'], 2, 'solve takes one file'],
  [['slove'], 2, 'there is no command "slove"'],
])('explains failure %# without a stack trace', async (args, expectedCode, message) => {
  writeFileSync(join(folder, 'short.txt'), '2 2\n0 1 1 1\n');
  const { code, stdout, stderr } = await tautline(args);
  expect([code, stdout]).toEqual([expectedCode, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});
