import { excerpt, parseDocument, printable } from '@tautline/model';
import { expect, test } from 'vitest';

test('refuses text that is past a limit before parsing it', () => {
  // None of these is valid JSON, so the complaint cannot come after the parse.
  expect(() => parseDocument(`{"a": [0, {"b": {${','.repeat(8e6)}`)).toThrow(/^a\[1\]\.b: it has too many fields/);
  expect(() => parseDocument(`{${'"":0,'.repeat(2e4)}`, 2 ** 20)).toThrow(/more than the limit of 1 MB/);
  expect(() => parseDocument(`[${'{},'.repeat(1e5)}`, 2 ** 20)).toThrow(/more than the limit of 1 MB/);
  expect(parseDocument(`[${'{},'.repeat(1e3)}0]`, 2 ** 20)).toHaveLength(1001);
});

test.each([
  ['// a model\n{}', 'a comment at line 1, column 1'],
  ['{"a": "// #",\n  /* b */ "b": 1}', 'a comment at line 2, column 3'],
  ['{"a": "\\"", # b\n}', 'a comment at line 1, column 13'],
  ['Here it is:\n```json\n{}\n```', 'a Markdown fence at line 2, column 1'],
  ['{}\n```', 'a Markdown fence at line 2, column 1'],
])('names what is not JSON in %j', (text, cause) => {
  expect(() => parseDocument(text)).toThrow(`not valid JSON: there is ${cause}`);
});

test('takes no part of a broken string for a comment', () => {
  expect(() => parseDocument('{"a": "b,\n"url": "//c"}')).toThrow(/^not valid JSON: (?!there is)/);
});

test('escapes control characters as JSON does, and nothing else', () => {
  const name = 'é\u0000\u007f\u009b\u202e\u2069\u2028 שלום 👩‍🔧';
  expect(printable(name)).toBe('é\\u0000\\u007f\\u009b\\u202e\\u2069\\u2028 שלום 👩‍🔧');
  expect(JSON.parse(printable(JSON.stringify(name)))).toBe(name);
  expect(excerpt('ab😀cdefgh\n', 6)).toBe('ab…h\\u000a');
});
