import { describe, expect, test } from 'vitest';
import { FlatZincError, isFlatZinc, readFlatZinc } from '../src';
import { MAX_FILE_BYTES, MAX_NESTING } from '../src/limits';
import { allSolutions, complete, printed } from './run';

const MODEL = `% größer
predicate fzn_all_different_int(array [int] of var int: xs);
array [1..2] of int: weights = [1, -1];
var 1..2: x :: output_var; % first
var 1..2: y :: output_var :: mzn_path("a;b\\"%)");
constraint int_lin_le(weights, [x, y], -1);
solve satisfy;
`;

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a file as people save it', () => {
  test.each([
    ['text', MODEL],
    ['text with a mark', `\uFEFF${MODEL}`],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${MODEL}`)],
    ['Latin-1', Buffer.from(MODEL, 'latin1')],
    ['UTF-16 LE', utf16(`\uFEFF${MODEL}`)],
    ['UTF-16 BE', utf16(`\uFEFF${MODEL}`).swap16()],
    ['UTF-16 LE with no mark', utf16(MODEL)],
    ['UTF-16 BE with no mark', utf16(MODEL).swap16()],
    ['CRLF', MODEL.replaceAll('\n', '\r\n')],
    ['CR', MODEL.replaceAll('\n', '\r')],
    ['tabs and blank lines', `\n\n${MODEL.replaceAll(' ', '\t').replaceAll('\n', '\n\n')}`],
    ['a last comment with no line end', `${MODEL}% end`],
  ])('reads as %s', async (_, source) => {
    expect(isFlatZinc(source)).toBe(true);
    expect(await printed(source)).toBe('x = 1;\ny = 2;\n----------\n');
  });

  test.each(['', '6 6\n2 1 0 3', '# ft06', '{"version": 1}', '*****\nfile with basedata', 'set one\n2 2', 'solve me'])(
    '%j is not taken for FlatZinc',
    (text) => expect(isFlatZinc(text)).toBe(false),
  );
});

describe('an item that is read in one go only while it is short', () => {
  test.each([255, 256, 257, 40_000])('keeps all of an array of %i terms', async (length) => {
    const sum = `int_lin_eq([${Array(length).fill(1)}], [${Array(length).fill('x')}], ${2 * length})`;
    const source = `var 1..3: x :: output_var; constraint ${sum} :: defines_var(x) :: note(x, 1); solve satisfy;`;
    expect(await printed(source)).toBe('x = 2;\n----------\n');
  });

  test('is read the same wherever a pause falls in it', async () => {
    const items = 'var 1..3: y :: a(b); var 1..3: x :: a :: output_var; constraint int_lin_eq([1,1],[x,y],6) :: a(x);';
    for (let before = 0; before < items.length; before++) {
      const source = `${' '.repeat(2 ** 16 - before)}${items} solve satisfy;`;
      expect(await printed(source)).toBe('x = 3;\n----------\n');
    }
  });
});

describe('the grammar', () => {
  test.each([
    [
      'hexadecimal and octal',
      'var -0x1E..0o17: x :: output_var; constraint set_in(x, {-0x1e, 0o17});',
      ['x=-30', 'x=15'],
    ],
    ['a domain out of order', 'var {3, 1, 3, -0}: x :: output_var;', ['x=0', 'x=1', 'x=3']],
    [
      'unions and endless ranges',
      'var -2..9: x :: output_var; constraint set_in(x, -infinity..-2 union {7, 4} union 8..infinity);',
      ['x=-2', 'x=4', 'x=7', 'x=8', 'x=9'],
    ],
    [
      'parameters',
      'int: n = 2; bool: t = true; set of int: s = 2..3; var 1..3: x :: output_var; constraint set_in_reif(x, s, t); constraint int_ne(x, n);',
      ['x=3'],
    ],
    [
      'unused floats and sets',
      'float: f = 1.5e-3; array [1..2] of float: g = [1.0, -2E2]; array [1..2] of set of int: s = [{}, 1..2];',
      [''],
    ],
    [
      'subscripts',
      'array [1..2] of var 1..2: a :: output_array([1..2]); constraint int_lt(a[1], a[2]);',
      ['a=array1d(1..2,[1,2])'],
    ],
    ['a variable with a value', 'var 1..3: x :: output_var = 2; var bool: b :: output_var = true;', ['b=true;x=2']],
    ['a value outside the domain', 'var 1..3: x = 4;', []],
    [
      'another name with a narrower domain',
      'var 1..5: x :: output_var; var 4..9: y :: output_var = x;',
      ['x=4;y=4', 'x=5;y=5'],
    ],
    ['a domain on an array', 'var 1..5: x :: output_var; array [1..1] of var {2, 7}: a = [x];', ['x=2']],
    [
      'literals among variables',
      'var 1..2: x; array [1..2] of var int: a :: output_array([0..1]) = [x, 1]; constraint fzn_all_different_int(a);',
      ['a=array1d(0..1,[2,1])'],
    ],
    ['an empty array', 'array [1..0] of var int: a :: output_array([1..0]) = [];', ['a=array1d(1..0,[])']],
    [
      'a matrix of Booleans',
      'array [1..2] of var bool: a :: output_array([1..1, -1..0]) = [true, false];',
      ['a=array2d(1..1,-1..0,[true,false])'],
    ],
    ['an empty range', 'var 1..0: x :: output_var;', []],
    ['an empty set', 'var {}: x; constraint int_le(x, 3);', []],
    [
      'unknown annotations',
      'var 1..1: x :: a(b([c, {1}, 1.5, "s"], [])) :: output_var; constraint int_le(x, 1) :: "n" :: priority(3);',
      ['x=1'],
    ],
    [
      'names that JavaScript reserves',
      'var 1..1: __proto__ :: output_var; var 2..2: domain :: output_var;',
      ['__proto__=1;domain=2'],
    ],
  ])('takes %s', async (_, items, solutions) => {
    expect(await allSolutions(`${items} solve satisfy;`)).toEqual(complete(solutions));
  });

  test('keeps many names apart', async () => {
    const names = Array.from({ length: 5000 }, (_, i) => `X_INTRODUCED_${i}_`);
    const declarations = names.map((name, i) => `var ${i}..${i}: ${name};`).join('\n');
    const text = await printed(
      `${declarations} array [1..5000] of var int: a :: output_array([1..5000]) = [${names}]; solve satisfy;`,
    );
    expect(text).toContain(`[${names.map((_, i) => i).join(', ')}]`);
  });
});

function errorOf(source) {
  try {
    readFlatZinc(source);
  } catch (error) {
    expect(error).toBeInstanceOf(FlatZincError);
    return error;
  }
  throw new Error('the model was accepted');
}

describe('an error', () => {
  // The arrow marks the place that the error must name.
  test.each([
    ['var 1..3: y →var', /expected ';' but found 'var'/],
    ['var 1..3: →x;', /'x' is declared twice/],
    ['var 1..3: →true;', /expected a name/],
    ['var →foo: y;', /expected a type/],
    ['→include "globals.mzn";', /expected a declaration, 'constraint' or 'solve'/],
    ['var →1x..3: y;', /'1x' is not a number/],
    ['var 1..3: y :: a("é") →§;', /unexpected character '§'/],
    ['var 1..3: y →"\u001b[2J\u009b\u202e";', /found '"\?\[2J\?\?"'$/],
    ['var 1..3: y →\u001b;', /character U\+001B$/],
    [`constraint int_le(x, →${'y'.repeat(100)});`, /^'y{60}\.\.\.' is not declared$/],
    ['constraint int_le(x, →-infinity);', /beyond the limit/],
    ['var 1..3: y :: a(→"open);', /string is not closed/],
    ['var 1..3: y :: a([1→);', /expected '\]'/],
    ['var float: →f;', /'f' is a float variable/],
    ['var 0.0..1.0: →f;', /'f' is a float variable/],
    ['array [1..1] of var float: →f = [1.0];', /'f' is a float variable/],
    ['var set of 1..3: →s;', /'s' is a set variable/],
    ['var 2000000000000000..3000000000000000: →y;', /'y' needs a value beyond the limit/],
    ['array [1..3] of int: a = →[1, 2];', /declared with 3 items but has 2/],
    ['array [→0..1] of int: a = [1, 2];', /must be 1\.\.n/],
    ['array [1..1] of int: a = →[x];', /cannot be a variable/],
    ['array [1..2] of int: a = [1, →{2}];', /one type/],
    ['array [1..1] of var int: →a :: output_array([1..2]) = [x];', /output_array/],
    ['array [1..9999999999] of var int: →a;', /limit of 100000 variables/],
    ['int: n = →{1};', /declared type/],
    ['constraint int_le(x, →y);', /'y' is not declared/],
    ['constraint int_le(x, →1000000000000001);', /beyond the limit/],
    ['constraint int_le(→x[1], 1);', /only an array takes an index/],
    ['constraint int_lin_le([→[1]], [x], 1);', /expected a value/],
    ['constraint →int_le(x);', /int_le takes 2 arguments, not 1/],
    ['constraint →int_le_reif(x, 2);', /takes 3 arguments, not 2/],
    ['constraint →int_le(x, [1]);', /argument 2 of int_le must be an integer/],
    ['constraint →int_le_reif(x, 2, x);', /argument 3 of int_le_reif must be a Boolean/],
    ['constraint →int_lin_le([1, 2], [x], 1);', /argument 2 .* as long as argument 1/],
    ['constraint →int_lin_le([x], [x], 1);', /array of constants/],
    ['constraint →tautline_table_int([x, x], [1, 2, 3]);', /whole rows of 2/],
    ['constraint →constructor(x);', /unknown constraint 'constructor'/],
    ['constraint →float_le(1.0, 2.0);', /constraint on floats/],
    ['solve minimize →1.5;', /objective must be an integer/],
    ['solve satisfy; →solve', /nothing after the solve item/],
  ])('in %s names its cause and place', (line, reason) => {
    const error = errorOf(`var 1..3: x;\r\n% note\r\n${line.replace('→', '')}\nsolve satisfy;`);
    expect(error.reason).toMatch(reason);
    expect(error.message).toBe(`line 3, column ${line.indexOf('→') + 1}: ${error.reason}`);
  });

  test('tells of a file that was cut short', () => {
    expect(errorOf('').reason).toMatch(/no solve item/);
    expect(errorOf('var 1..3: x;\nconstraint int_le(x,').message).toMatch(/^line 2, column 21: .*end of the file/);
    expect(errorOf('var 1..3: x;\nsolve minimize x').reason).toMatch(/expected ';'/);
  });

  test.each([(inner) => `var 1..2: x :: ${inner}; solve satisfy;`, (inner) => `solve :: ${inner} satisfy;`])(
    'refuses nesting past the limit',
    (model) => {
      const nested = (depth) => model(`${'a('.repeat(depth)}1${')'.repeat(depth)}`);
      expect(() => readFlatZinc(nested(MAX_NESTING))).not.toThrow();
      for (const depth of [MAX_NESTING + 1, 100_000]) expect(errorOf(nested(depth)).reason).toMatch(/nest deeper/);
    },
  );

  test('refuses a file past the limit', () => {
    expect(errorOf(new Uint8Array(MAX_FILE_BYTES + 1)).reason).toMatch(/larger than the limit of 256 MiB/);
  });
});
