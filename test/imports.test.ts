import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The packages behind the `tautline` entry, each with those that it may import. All others stand above them. */
const ENGINE = {
  core: [],
  lp: [],
  propagators: ['core', 'lp'],
  flat: ['core'],
  search: ['core', 'flat', 'lp', 'propagators'],
  model: ['core', 'flat', 'lp', 'propagators', 'search'],
};
const ENGINE_DEPENDENCIES = ['immutable', 'eventemitter3'];

const packageOf = (path) => /^packages\/([^/]+)\//.exec(path)?.[1];
const importedPackage = (specifier) => /^@tautline\/([^/]+)/.exec(specifier)?.[1];

/** Says which rule an import in a source file breaks, if any. */
function violation(file, specifier) {
  const from = packageOf(file);
  const to = importedPackage(specifier);
  if (specifier.startsWith('.')) {
    if (posix.join(posix.dirname(file), specifier) === 'package.json') return undefined;
    const target = packageOf(`${posix.join(posix.dirname(file), specifier)}/`);
    return target === from ? undefined : 'a package is reached only through its index';
  }
  if (to !== undefined) {
    if (file.startsWith('examples/')) return 'an example uses only the public entries';
    if (specifier !== `@tautline/${to}`) return 'a package is reached only through its index';
    if (to === from) return 'a package does not import its own index';
    if (to === 'bench' || (from in ENGINE && !ENGINE[from].includes(to))) return 'imports point one way';
    return undefined;
  }
  if (/^tautline(\/|$)/.test(specifier) && from !== undefined && from !== 'bench') return 'imports point one way';
  if (!(from in ENGINE) || ENGINE_DEPENDENCIES.includes(specifier)) return undefined;
  return isBuiltin(specifier) ? 'the engine runs in a browser' : 'the engine has no other dependency';
}

/** A cycle in a graph given as [from, to] pairs, if there is one. */
function findCycle(edges) {
  const cleared = new Set();
  const search = (path, node) => {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const [from, to] of edges) {
      const cycle = from === node && search([...path, node], to);
      if (cycle) return cycle;
    }
    cleared.add(node);
    return undefined;
  };
  return edges.reduce((cycle, [from]) => cycle ?? search([], from), undefined);
}

/** The [file, file] pairs of the relative imports that a source file has at run time: all but `import type`. */
function runTimeEdges(file, text) {
  return ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest)
    .statements.filter((each) => each.moduleSpecifier && !each.isTypeOnly && !each.importClause?.isTypeOnly)
    .map(({ moduleSpecifier }) => moduleSpecifier.text)
    .filter((specifier) => specifier.startsWith('.') && !specifier.endsWith('.json'))
    .map((specifier) => posix.join(posix.dirname(file), specifier))
    .map((path) => [
      file,
      existsSync(`${root}${path}/index.ts`) && !existsSync(`${root}${path}.ts`) ? `${path}/index.ts` : `${path}.ts`,
    ]);
}

/** Folders of `model`. At run time each imports, of these, only those before it. */
const MODEL_LAYERS = ['expressions', 'constraints', 'compile', 'levels', 'solver'];
const layerOf = (file) => MODEL_LAYERS.indexOf(/^packages\/model\/src\/([^/]+)\//.exec(file)?.[1]);

/** Below `solver`, a layer does not import the rest of the package either. */
function pointsUp([from, to]) {
  if (layerOf(from) < 0 || MODEL_LAYERS[layerOf(from)] === 'solver') return false;
  return layerOf(to) < 0 || layerOf(to) > layerOf(from);
}

function sourceFiles(folder) {
  return readdirSync(root + folder, { withFileTypes: true }).flatMap((entry) => {
    if (['node_modules', 'dist', 'test'].includes(entry.name)) return [];
    if (entry.isDirectory()) return sourceFiles(`${folder}/${entry.name}`);
    return entry.name.endsWith('.ts') ? [`${folder}/${entry.name}`] : [];
  });
}

const sources = ['packages', 'entries', 'examples']
  .flatMap(sourceFiles)
  .map((file) => [file, readFileSync(root + file, 'utf8')]);
const imports = sources.flatMap(([file, text]) =>
  ts.preProcessFile(text).importedFiles.map(({ fileName }) => [file, fileName]),
);
const fileEdges = sources.filter(([file]) => packageOf(file)).flatMap(([file, text]) => runTimeEdges(file, text));

describe('the source', () => {
  test('keeps to the rules of importing', () => {
    expect(imports).toContainEqual([expect.stringMatching(/^packages\/model\//), '@tautline/core']);
    const broken = imports.filter(([file, specifier]) => violation(file, specifier));
    expect(broken.map(([file, name]) => `${file} imports ${name}: ${violation(file, name)}`)).toEqual([]);
  });

  test('has no cycle of packages', () => {
    const edges = imports.map(([file, specifier]) => [packageOf(file), importedPackage(specifier)]);
    const distinct = new Map(edges.filter(([from, to]) => from && to).map((edge) => [edge.join(), edge]));
    expect(findCycle([...distinct.values()])).toBeUndefined();
  });

  test('has no cycle of files at run time', () => {
    // An import that is not resolved would hide a cycle.
    const files = new Set(sources.map(([file]) => file));
    expect(fileEdges.filter(([, to]) => !files.has(to))).toEqual([]);
    expect(fileEdges).toContainEqual(['packages/model/src/model.ts', 'packages/model/src/expressions/nodes.ts']);
    expect(findCycle(fileEdges)).toBeUndefined();
  });

  test('has the folders of model point one way', () => {
    expect(fileEdges.filter(pointsUp)).toEqual([]);
  });
});

describe('the check', () => {
  test.each([
    ['packages/core/src/a.ts', '@tautline/model', /one way/],
    ['packages/propagators/src/b.ts', '@tautline/flat', /one way/],
    ['packages/model/src/a.ts', '@tautline/scheduling', /one way/],
    ['packages/cli/src/a.ts', 'tautline/scheduling', /one way/],
    ['packages/cli/src/a.ts', '@tautline/model/src/model', /index/],
    ['packages/cli/src/a.ts', '../../model/src/model', /index/],
    ['entries/index.ts', '../packages/model/src/model', /index/],
    ['examples/a.ts', '@tautline/model', /public/],
    ['packages/model/src/a.ts', 'node:fs', /browser/],
    ['packages/core/src/a.ts', 'fs', /browser/],
    ['packages/model/src/a.ts', 'fast-check', /dependency/],
  ])('refuses %s importing %s', (file, specifier, rule) => {
    expect(violation(file, specifier)).toMatch(rule);
  });

  test.each([
    ["import { a } from '../a';", true],
    ["import { type A, a } from '../a';", true],
    ["export * from '../a';", true],
    ["import '../a';", true],
    ["import type { A } from '../a';", false],
    ["export type * from '../a';", false],
  ])('takes %s for a cycle of files: %s', (text, isCycle) => {
    const edges = [...runTimeEdges('src/a.ts', "import { b } from './in/b';"), ...runTimeEdges('src/in/b.ts', text)];
    expect(findCycle(edges)).toEqual(isCycle ? ['src/a.ts', 'src/in/b.ts', 'src/a.ts'] : undefined);
  });

  test.each([
    ['expressions/a.ts', 'constraints/linear/b.ts', true],
    ['constraints/linear/a.ts', 'compile/b.ts', true],
    ['compile/a.ts', 'solver/b.ts', true],
    ['compile/a.ts', 'model.ts', true],
    ['compile/a.ts', 'expressions/b.ts', false],
  ])('takes %s importing %s for the wrong way: %s', (from, to, isWrong) => {
    expect(pointsUp([from, to].map((file) => `packages/model/src/${file}`))).toBe(isWrong);
  });

  test('finds a cycle', () => {
    expect(findCycle(['ab', 'bc', 'ca'])).toEqual(['a', 'b', 'c', 'a']);
    expect(findCycle(['ab', 'bc', 'ac'])).toBeUndefined();
  });
});
