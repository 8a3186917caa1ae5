import { fromDocument, toDocument } from 'tautline';
import { readFlatZinc } from 'tautline/flatzinc';
import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { BUILTINS, builtinCase, FORMS } from './builtin-cases';

// The builder makes some nodes without the public functions, and -p sends them all through a document.
test.each(Object.keys(BUILTINS))('%s survives the way to a worker', (name) => {
  for (const form of FORMS) {
    for (let seed = 0; seed < seedCount(8); seed++) {
      const { flatZinc } = builtinCase(name, form, seed);
      const document = toDocument(readFlatZinc(flatZinc).model);
      expect(toDocument(fromDocument(JSON.stringify(document))), flatZinc).toEqual(document);
    }
  }
});
