import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadCompiled, scriptOf, writeCodeCache } from '../src/command/code-cache';

test('a bundle loads without its bytecode, with it, and with a damaged copy', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tautline-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'main.cjs');
  writeFileSync(file, "module.exports = { name: () => require('node:path').basename(__filename) }; // the end");
  expect(loadCompiled(file).name()).toBe('main.cjs');
  expect(scriptOf(file).cachedDataRejected).toBeUndefined();

  writeCodeCache(file);
  expect(scriptOf(file).cachedDataRejected).toBe(false);
  expect(loadCompiled(file).name()).toBe('main.cjs');

  const cache = readdirSync(folder).find((name) => name.endsWith('.cache'));
  writeFileSync(join(folder, cache), 'not bytecode');
  writeFileSync(file, "module.exports = { name: () => 'edited' };");
  expect(scriptOf(file).cachedDataRejected).toBe(true);
  expect(loadCompiled(file).name()).toBe('edited');
});
