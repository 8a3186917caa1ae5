import { excerpt, parseDocument, printable } from '@tautline/model';
import { expect, test } from 'vitest';

test('refuses text that is past a limit before parsing it', () => {
  // None of these is valid JSON, so the complaint cannot come after the parse.
  expect(() => parseDocument(`{"a": [0, {"b": [${','.repeat(2e7)}`)).toThrow(/^a\[1\]\.b: it has too many items/);
  expect(() => parseDocument(`{"a": {${'"":0,'.repeat(5e5)}`)).toThrow(/^a: it has too many fields/);
  expect(() => parseDocument(`"${'x'.repeat(16_001)}",`.repeat(501))).toThrow(/longer than 16000 characters/);
  expect(parseDocument(JSON.stringify(Array.from({ length: 501 }, (_, i) => 'x'.repeat(16_001 + i))))).toHaveLength(
    501,
  );
  expect(() => parseDocument(`[${'{},'.repeat(1e5)}`, 2 ** 20)).toThrow(/more than the limit of 1 MB/);
  expect(parseDocument(`[${'{},'.repeat(1e3)}0]`, 2 ** 20)).toHaveLength(1001);
});

test('escapes control characters as JSON does, and nothing else', () => {
  const name = 'é\u0000\u007f\u009b\u202e\u2069\u2028 שלום 👩‍🔧';
  expect(printable(name)).toBe('é\\u0000\\u007f\\u009b\\u202e\\u2069\\u2028 שלום 👩‍🔧');
  expect(JSON.parse(printable(JSON.stringify(name)))).toBe(name);
  expect(excerpt('ab😀cdefgh\n', 6)).toBe('ab…h\\u000a');
});
