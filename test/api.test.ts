import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { apiPage, ROOT, readApi } from '../scripts/api';

const entries = readApi();

test('docs/api.md is what `npm run docs` writes', () => {
  expect(readFileSync(join(ROOT, 'docs/api.md'), 'utf8').replaceAll('\r\n', '\n')).toBe(apiPage(entries));
});

test('every export and public member has a doc comment', () => {
  const isBare = ({ forms }) => forms.length === 0 || forms.some(({ doc }) => doc === '');
  const bare = entries
    .flatMap(({ exports }) => exports)
    .flatMap((each) => [
      ...(isBare(each) ? [each.name] : []),
      // A constructor is described by its class.
      ...each.members
        .filter((member) => member.name !== 'constructor' && isBare(member))
        .map(({ name }) => `${each.name}.${name}`),
    ]);
  expect(bare).toEqual([]);
});

// A name in the list is a promise to users. To add one on purpose: npx vitest run test/api.test.ts --update
test('the public names are those in public-api.txt', async () => {
  const lines = entries.flatMap(({ name, exports }) => [
    name,
    ...exports.map(
      ({ name, members }) =>
        `  ${name}${members.length > 0 ? `: ${members.map((member) => member.name).join(', ')}` : ''}`,
    ),
  ]);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('public-api.txt');
});
