import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The packages behind the `tautline` entry, each with those that it may import. All others stand above them. */
const ENGINE = {
  core: [],
  propagators: ['core'],
  search: ['core'],
  model: ['core', 'propagators', 'search'],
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
function findCycle(edges, path = []) {
  for (const [from, to] of edges) {
    if (path.length > 0 && from !== path.at(-1)) continue;
    const walked = path.length > 0 ? path : [from];
    const cycle = walked.includes(to) ? [...walked, to] : findCycle(edges, [...walked, to]);
    if (cycle) return cycle;
  }
  return undefined;
}

function sourceFiles(folder) {
  return readdirSync(root + folder, { withFileTypes: true }).flatMap((entry) => {
    if (['node_modules', 'dist', 'test'].includes(entry.name)) return [];
    if (entry.isDirectory()) return sourceFiles(`${folder}/${entry.name}`);
    return entry.name.endsWith('.ts') ? [`${folder}/${entry.name}`] : [];
  });
}

const imports = ['packages', 'entries', 'examples']
  .flatMap(sourceFiles)
  .flatMap((file) =>
    ts.preProcessFile(readFileSync(root + file, 'utf8')).importedFiles.map(({ fileName }) => [file, fileName]),
  );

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
});

describe('the check', () => {
  test.each([
    ['packages/core/src/a.ts', '@tautline/model', /one way/],
    ['packages/search/src/a.ts', '@tautline/propagators', /one way/],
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

  test('finds a cycle', () => {
    expect(findCycle(['ab', 'bc', 'ca'])).toEqual(['a', 'b', 'c', 'a']);
    expect(findCycle(['ab', 'bc', 'ac'])).toBeUndefined();
  });
});
