import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '@tautline/core';
import { checkSchedule, readInstance } from '@tautline/scheduling';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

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

function tautline(args, { input = '', onProgress = undefined } = {}) {
  const child = spawn(process.execPath, ['tautline.mjs', ...args], { cwd: folder });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  child.stderr.on('data', () => onProgress?.(output.stderr, child));
  child.stdin.end(input);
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
