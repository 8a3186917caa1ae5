import { readFlatZinc, solveFlatZinc } from '@tautline/flatzinc';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { printed } from '../../packages/flatzinc/test/run';
import { seedCount } from '../length';
import { globalCase, NATIVE, REIFIABLE, TRANSLATED } from '../minizinc/global-cases';
import { solverFiles, standardFiles, startMiniZinc } from './minizinc-compiler';

const FORMATS = ['fzn', 'json'];
/** MiniZinc 2.10 writes `fzn_alldifferent_except` in its place. */
const NEVER_CALLED = 'fzn_alldifferent_except_0';
const STANDARD_FILES = standardFiles();

let minizinc: Awaited<ReturnType<typeof startMiniZinc>>;
beforeAll(async () => {
  minizinc = await startMiniZinc();
});
afterAll(() => minizinc?.close());

async function compile(model, flags = [], files = {}) {
  const args = ['--solver', 'tautline.msc', '--compile', '--fzn', 'model.fzn', ...flags, 'model.mzn'];
  const { stderr, outputFiles } = await minizinc.run(args, { 'model.mzn': model, ...files }, ['model.fzn']);
  return { flatZinc: outputFiles['model.fzn'], stderr };
}

test('the compiler is MiniZinc 2.10', async () => {
  expect((await minizinc.run(['--version'])).stdout).toContain('version 2.10.');
});

describe('a model that includes all the globals', () => {
  const MODEL = 'include "globals.mzn"; var 1..4: n; constraint n > 2; solve minimize n;';
  const CHECK_NAMES = ['--warn-non-authoritative-names'];

  test("compiles with no warning about the library's parameter names", async () => {
    const { flatZinc, stderr } = await compile(MODEL, CHECK_NAMES);
    expect(stderr).toBe('');
    expect((await solveFlatZinc(flatZinc)).values).toEqual({ n: 3 });
  });

  test('would show a wrong name', async () => {
    const renamed = { 'lib/fzn_nvalue.mzn': 'predicate fzn_nvalue(var int: wrong, array[int] of var int: xs);' };
    expect((await compile(MODEL, CHECK_NAMES, renamed)).stderr).toContain('fzn_nvalue');
  });
});

test.each(FORMATS)('search annotations come through in %s', async (format) => {
  const model = `var 0..9: p; var 0..9: q; var set of 1..2: s; constraint (p != q) :: "apart";
    solve :: seq_search([warm_start([p], [4]), int_search([q], first_fail, indomain_max), set_search([s], input_order, indomain_min)])
      :: restart_geometric(2.0, 10) :: "goal" satisfy;`;
  const { flatZinc } = await compile(model, ['--fzn-format', format]);
  const { solverOptions, warnings } = readFlatZinc(flatZinc);
  expect(warnings).toEqual([]);
  expect(solverOptions).toMatchObject({ search: [{ order: 'firstFail' }, {}], restarts: { base: 2, scale: 10 } });
  expect((await solveFlatZinc(flatZinc, { learning: false })).values).toMatchObject({ p: 4, q: 9 });
});

/**
 * Makes a model print its variables as one array of integers, which reads the same with and without MiniZinc's output
 * stage. The last item is free, since MiniZinc leaves a fixed array out of the FlatZinc.
 */
function showing(model, variables) {
  const items = variables.map(({ name, type }) => {
    if (type.startsWith('set')) return `sum(i in ub(${name}))(pow(2, i) * (i in ${name}))`;
    return type.startsWith('opt') ? `(${name} default 99)` : name;
  });
  const equations = items.map((item, i) => `constraint shown[${i + 1}] = ${item};\n`).join('');
  const last = items.length + 1;
  return `${model}array[1..${last}] of var -99..99: shown;\n${equations}constraint shown[${last}] in 0..1;\noutput [show(shown)];\n`;
}

/** The shown arrays, less their free item. */
function rowsOf(output) {
  expect(output).toMatch(/(==========|=====UNSATISFIABLE=====)\n$/);
  return [...output.matchAll(/\[([^\]]*)0\]/g)].map(([, row]) => row).sort();
}

async function gecodeRows(model) {
  const args = ['--solver', 'gecode', '-G', 'std', '--all-solutions', 'model.mzn'];
  return rowsOf((await minizinc.run(args, { 'model.mzn': model })).stdout);
}

describe('the globals', () => {
  /** The library's files that some compiled model has gone through. */
  const reached = new Set();

  async function solve(model, seed) {
    const { flatZinc } = await compile(model, ['--keep-paths', '--fzn-format', FORMATS[seed % 2]]);
    const predicates = [...flatZinc.matchAll(/(?:^constraint |^ *\{ "id" : ")(\w+)/gm)].map(([, name]) => name);
    for (const name of [...predicates, ...(flatZinc.match(/(?<=lib\/)\w+(?=\.mzn)/g) ?? [])]) reached.add(name);
    return { predicates, rows: rowsOf(await printed(flatZinc, { allSolutions: true })) };
  }

  // Seeds are drawn until both formats have had a model with solutions, and the solver has been handed the global.
  test.each([...Object.keys(NATIVE), ...Object.keys(TRANSLATED)])("%s has Gecode's solutions", async (name) => {
    const predicate = NATIVE[name]?.[0];
    let isHandedOver = predicate === undefined || predicate === NEVER_CALLED;
    for (let seed = 0, satisfiable = 0; satisfiable < seedCount(2) || !isHandedOver; seed++) {
      expect(seed).toBeLessThan(seedCount(30));
      const { plain, variables } = globalCase(name, seed, STANDARD_FILES);
      const model = showing(plain, variables);
      const { rows, predicates } = await solve(model, satisfiable);
      expect(rows, model).toEqual(await gecodeRows(model));
      if (rows.length > 0) satisfiable++;
      isHandedOver ||= predicates.includes(predicate);
    }
  });

  // The standard library cannot reify them all, so Gecode tells only where they hold.
  test.each(REIFIABLE)('%s can be reified', async (name) => {
    for (let seed = 0; seed < seedCount(2); seed++) {
      const { plain, reified, variables, assignments } = globalCase(name, seed, STANDARD_FILES);
      const { rows } = await solve(showing(reified, [{ name: 'holds', type: 'bool' }, ...variables]), seed);
      const withoutTruth = (row) => row.slice('1, '.length);
      const holding = rows.filter((row) => row.startsWith('1')).map(withoutTruth);
      expect(holding, reified).toEqual(await gecodeRows(showing(plain, variables)));
      expect(rows, reified).toHaveLength(assignments);
      expect(new Set(rows.map(withoutTruth)).size, reified).toBe(assignments);
    }
  });

  test('above have gone through every file that the library overrides', () => {
    const overridden = Object.keys(solverFiles()).flatMap((path) => path.match(/fzn_\w+/) ?? []);
    expect(overridden.length).toBeGreaterThan(40);
    expect(overridden.filter((name) => !reached.has(name))).toEqual([NEVER_CALLED]);
  });
});
