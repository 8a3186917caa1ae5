import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { buildPackage } from './built';

const { api, rules, folder, remove } = await buildPackage();
afterAll(remove);

function run(command, input, flags = '') {
  const args = [
    `dist/${command}.js`,
    ...(command === 'tautline' ? ['solve'] : []),
    ...flags.split(' ').filter(Boolean),
    '-',
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, input, encoding: 'utf8' });
  return { status, stdout, stderr };
}

describe('tautline solve', () => {
  const model = new api.Model();
  const [x, y] = model.ints(2, 0, 9, 'x');
  model.add(rules.before(x, y, 4));
  model.maximize(x);
  const text = JSON.stringify(api.toDocument(model));

  test('prints the answer to a stored model', () => {
    const { stdout } = run('tautline', `\uFEFF${text}`, '--module rules.mjs');
    expect(stdout).toBe('x[0] = 5\nx[1] = 9\noptimal: objective 5\n');
  });

  test('passes the module on to its workers', () => {
    const { stdout } = run('tautline', text, '--module rules.mjs --workers 2 --json');
    expect(JSON.parse(stdout)).toMatchObject({ status: 'optimal', objective: 5, bound: 5, values: [5, 9] });
  });

  test('solves a stored schedule on workers', () => {
    const stored = readFileSync(new URL('../../scheduling/test/fixtures/version-1.json', import.meta.url));
    const [one, two] = ['--json', '--json --workers 2'].map((flags) =>
      JSON.parse(run('tautline', stored, flags).stdout),
    );
    expect(two).toMatchObject({ status: 'optimal', objective: one.objective });
  });

  test.each([
    [text, '', 1, /^tautline: standard input: expressions\[0\]: the definition of "before" is missing/],
    [text.slice(0, 60), '', 1, /^tautline: standard input: not valid JSON/],
    ['{"name": "app"}', '', 1, /format: expected "tautline-model" or "tautline-schedule"/],
    [text, '--workers 0', 2, /--workers takes a whole number from 1/],
  ])('says what is wrong (%#)', (input, flags, status, message) => {
    expect(run('tautline', input, flags)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
  });
});

test.each([
  ['maximize x', '-p 2', 'x = 4;\n----------\n==========\n'],
  [
    ':: int_search([x], input_order, indomain_min, complete) satisfy',
    '-p 2 -a',
    'x = 3;\n----------\nx = 4;\n----------\n==========\n',
  ],
])('fzn-tautline solves "%s" with %s', (goal, flags, stdout) => {
  const source = `var 3..9: x :: output_var; constraint int_lin_le([2], [x], 9); solve ${goal};`;
  expect(run('fzn-tautline', source, flags)).toMatchObject({ status: 0, stdout });
});

test('workers start from a script on standard input', () => {
  const input = `import { Model } from 'tautline'; import { ParallelSolver } from 'tautline/parallel';
    console.log((await new ParallelSolver(new Model(), { workers: 1 }).solve()).status);`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module'], { cwd: folder, input, encoding: 'utf8' });
  expect(stdout).toBe('feasible\n');
});
