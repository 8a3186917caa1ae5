import { Random } from '@tautline/core';

const dot = (weights, values) => weights.reduce((total, weight, i) => total + weight * values[i], 0);
const power = (x, y) => (y >= 0 ? x ** y : x === 0 ? undefined : Math.trunc(1 / x ** -y));
const linear = (operator) => (ws, xs, c) => `sum(i in index_set(${ws}))(${ws}[i] * ${xs}[i]) ${operator} ${c}`;
function powerMeaning(x, y, z) {
  const magnitude = [1, 2, 3, 4].map((k) => `(1 + (${k} <= abs(${y})) * (${x} - 1))`).join(' * ');
  return `(${y} >= 0 /\\ ${z} = ${magnitude}) \\/ (${y} < 0 /\\ ${z} = 1 div (${magnitude}))`;
}
const infix = (operator) => (a, b) => `${a} ${operator} ${b}`;
const result = (operator) => (a, b, c) => `${a} ${operator} ${b} = ${c}`;
const element = (signature) => [
  signature,
  (i, xs, y) => xs[i - 1] === y,
  (i, xs, y) => `exists(k in index_set(${xs}))(${i} = k /\\ ${xs}[k] = ${y})`,
];

/**
 * Each builtin's signature, its meaning in JavaScript and its meaning in MiniZinc. In a signature, i and b are an
 * integer and a Boolean, I and B arrays of them, c and C a constant and an array of constants, T an array of constant
 * Booleans, and s a set. The arrays of one call have one length, except for the second of BB.
 */
export const BUILTINS = {
  int_eq: ['ii', (a, b) => a === b, infix('=')],
  int_ne: ['ii', (a, b) => a !== b, infix('!=')],
  int_le: ['ii', (a, b) => a <= b, infix('<=')],
  int_lt: ['ii', (a, b) => a < b, infix('<')],
  int_ge: ['ii', (a, b) => a >= b, infix('>=')],
  int_gt: ['ii', (a, b) => a > b, infix('>')],
  int_lin_eq: ['CIc', (ws, xs, c) => dot(ws, xs) === c, linear('=')],
  int_lin_ne: ['CIc', (ws, xs, c) => dot(ws, xs) !== c, linear('!=')],
  int_lin_le: ['CIc', (ws, xs, c) => dot(ws, xs) <= c, linear('<=')],
  int_plus: ['iii', (a, b, c) => a + b === c, result('+')],
  int_times: ['iii', (a, b, c) => a * b === c, result('*')],
  int_div: ['iii', (a, b, c) => b !== 0 && Math.trunc(a / b) === c, result('div')],
  int_mod: ['iii', (a, b, c) => a % b === c, result('mod')],
  int_pow: ['iii', (a, b, c) => power(a, b) === c, powerMeaning],
  int_pow_fixed: ['ici', (a, b, c) => power(a, b) === c, powerMeaning],
  int_abs: ['ii', (a, b) => Math.abs(a) === b, (a, b) => `abs(${a}) = ${b}`],
  int_min: ['iii', (a, b, c) => Math.min(a, b) === c, (a, b, c) => `min(${a}, ${b}) = ${c}`],
  int_max: ['iii', (a, b, c) => Math.max(a, b) === c, (a, b, c) => `max(${a}, ${b}) = ${c}`],
  array_int_minimum: [
    'iI',
    (m, xs) => Math.min(...xs) === m,
    (m, xs) => `exists(item in ${xs})(item = ${m}) /\\ forall(item in ${xs})(item >= ${m})`,
  ],
  array_int_maximum: [
    'iI',
    (m, xs) => Math.max(...xs) === m,
    (m, xs) => `exists(item in ${xs})(item = ${m}) /\\ forall(item in ${xs})(item <= ${m})`,
  ],
  array_int_element: element('iCi'),
  array_var_int_element: element('iIi'),
  array_bool_element: element('iTb'),
  array_var_bool_element: element('iBb'),
  set_in: ['is', (x, set) => set.includes(x), infix('in')],
  bool2int: ['bi', (a, b) => a === b, (a, b) => `bool2int(${a}) = ${b}`],
  bool_eq: ['bb', (a, b) => a === b, infix('<->')],
  bool_not: ['bb', (a, b) => a !== b, infix('!=')],
  bool_ne: ['bb', (a, b) => a !== b, infix('!=')],
  bool_le: ['bb', (a, b) => a <= b, infix('->')],
  bool_lt: ['bb', (a, b) => a < b, infix('<')],
  bool_and: ['bb', (a, b) => a + b === 2, infix('/\\')],
  bool_or: ['bb', (a, b) => a + b > 0, infix('\\/')],
  bool_xor: ['bb', (a, b) => a !== b, infix('xor')],
  bool_clause: ['BB', (as, bs) => as.includes(1) || bs.includes(0), (as, bs) => `exists(${as}) \\/ not forall(${bs})`],
  bool_lin_eq: ['CBi', (ws, xs, c) => dot(ws, xs) === c, linear('=')],
  bool_lin_le: ['CBc', (ws, xs, c) => dot(ws, xs) <= c, linear('<=')],
  array_bool_and: ['B', (as) => !as.includes(0), (as) => `forall(${as})`],
  array_bool_or: ['B', (as) => as.includes(1), (as) => `exists(${as})`],
  array_bool_xor: ['B', (as) => as.filter(Boolean).length % 2 === 1, (as) => `sum(${as}) mod 2 = 1`],
};

export const FORMS = ['', '_reif', '_imp'];

/** These take the Boolean of their reification as a last argument, with no suffix. */
const REIFIED_BY_ARITY = ['bool_and', 'bool_or', 'bool_xor', 'array_bool_and', 'array_bool_or'];
/** Constraints that merge variables, drawn often so that merged variables meet every builtin. */
const MERGING = ['int_eq', 'bool_eq', 'bool_not', 'bool2int', 'int_lin_eq', 'int_lin_eq'];
const INTS = ['x', 'y', 'z'];
const BOOLS = ['p', 'q', 'r'];
export const NAMES = [...INTS, ...BOOLS];

export const listOf = (length, make) => Array.from({ length }, (_, i) => make(i));

export function randomDomain(random, min, max) {
  const low = random.between(min, max - 1);
  const range = listOf(random.between(2, Math.min(5, max - low + 1)), (i) => low + i);
  const kept = random.below(3) === 0 ? range.filter(() => random.below(3) > 0) : range;
  return kept.length > 0 ? kept : [low];
}

function randomArguments(random, signature, isMerge) {
  let length = isMerge ? 2 : random.pick([0, 1, 2, 2, 3, 3, 4]);
  const constant = () => random.between(-3, 4);
  const truth = () => random.below(2) === 0;
  const int = () => (random.below(6) === 0 ? constant() : random.pick(INTS));
  const bool = () => (random.below(8) === 0 ? truth() : random.pick(BOOLS));
  const weight = isMerge ? () => random.pick([-1, 1]) : constant;
  const makers = { i: int, b: bool, c: () => random.between(-2, 3), I: int, B: bool, C: weight, T: truth };
  return [...signature].map((type) => {
    if (type === 's') return new Set(listOf(random.below(4), constant));
    if (type === type.toLowerCase()) return makers[type]();
    if (signature === 'BB') length = random.below(3);
    return listOf(length, makers[type]);
  });
}

function randomCall(random, name, form, isMerge) {
  const args = randomArguments(random, BUILTINS[name][0], isMerge);
  const control = random.below(6) === 0 ? random.below(2) === 0 : random.pick(BOOLS);
  const advice = random.pick(['', '', ' :: domain', ' :: bounds']);
  const suffix = form === '_reif' && REIFIED_BY_ARITY.includes(name) ? '' : form;
  return { name, form, args, control, advice, suffix };
}

const show = (arg) => (arg instanceof Set ? `{${[...arg]}}` : Array.isArray(arg) ? `[${arg}]` : `${arg}`);

function callHolds({ name, form, args, control }, values) {
  const evaluate = (arg) => (typeof arg === 'object' ? [...arg].map(evaluate) : Number(values[arg] ?? arg));
  const holds = BUILTINS[name][1](...args.map(evaluate));
  if (form === '') return holds;
  return form === '_reif' ? holds === (evaluate(control) === 1) : holds || evaluate(control) === 0;
}

function meaningOf({ name, form, args, control }, index) {
  const [signature, , meaning] = BUILTINS[name];
  const types = { I: 'var int', B: 'var bool', C: 'int', T: 'bool' };
  const isArray = (i) => signature[i] in types;
  const arrays = args.map((arg, i) =>
    isArray(i)
      ? `array[int] of ${types[signature[i]]}: a${index}_${i} = ${arg.length > 0 ? show(arg) : `[${/[BT]/.test(signature[i]) ? 'true' : 0} | k in 1..0]`};\n`
      : '',
  );
  const text = meaning(...args.map((arg, i) => (isArray(i) ? `a${index}_${i}` : `(${show(arg)})`)));
  const connective = { '': '', _reif: `${control} <-> `, _imp: `${control} -> ` }[form];
  return `${arrays.join('')}constraint ${connective}(${text});`;
}

/** A small model around one builtin: as FlatZinc, as MiniZinc, and as the set of its solutions by brute force. */
export function builtinCase(name, form, seed) {
  const random = new Random(
    [...name, ...form].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, seed * 7919),
  );
  const domains = INTS.map(() => randomDomain(random, -3, 4));
  const calls = [randomCall(random, name, form, false)];
  while (calls.length < 4 && random.below(3) === 0) calls.push(randomCall(random, random.pick(MERGING), '', true));
  if (random.below(3) === 0)
    calls.push(randomCall(random, random.pick(Object.keys(BUILTINS)), random.pick(FORMS), false));

  return caseOf(domains, calls, NAMES);
}

const COMPARISONS = ['int_eq', 'int_ne', 'int_le', 'int_lt', 'int_lin_eq', 'int_lin_le', 'int_lin_ne', 'set_in'];
const USERS = [
  'bool_clause',
  'bool_clause',
  'bool_clause',
  'array_bool_or',
  'bool_not',
  'bool_lin_le',
  'bool2int',
  'array_var_bool_element',
  'bool_xor',
];

/** A model whose Booleans are defined by comparisons and mostly not printed, so that the builder may do without them. */
export function hiddenBooleansCase(seed) {
  const random = new Random(seed);
  const domains = INTS.map(() => (random.below(5) === 0 ? [0, 1] : randomDomain(random, -3, 4)));
  const definitions = BOOLS.map((control) => {
    const call = randomCall(random, random.pick(COMPARISONS), '_reif', false);
    if (BUILTINS[call.name][0] === 'ii' && random.below(2) === 0) call.args[random.below(2)] = random.between(0, 1);
    return random.below(6) === 0 ? call : { ...call, control };
  });
  const uses = listOf(random.between(1, 2), () =>
    randomCall(random, random.pick(USERS), random.pick(['', '', ...FORMS]), false),
  );
  const calls = random.below(2) === 0 ? [...definitions, ...uses] : [...uses, ...definitions];
  return caseOf(domains, calls, [...INTS, ...BOOLS.filter(() => random.below(6) === 0)]);
}

function caseOf(domains, calls, shown) {
  const types = [...domains.map((domain) => `{${domain}}`), ...BOOLS.map(() => 'bool')];
  const declare = (annotation) =>
    NAMES.map((name, i) => `var ${types[i]}: ${name}${shown.includes(name) ? annotation : ''};`);
  const constraints = calls.map((call) => {
    const args = call.form === '' ? call.args : [...call.args, call.control];
    return `constraint ${call.name}${call.suffix}(${args.map(show)})${call.advice};`;
  });
  const print = (values) =>
    shown
      .map((name) => `${name}=${BOOLS.includes(name) ? values[name] === 1 : values[name]}`)
      .sort()
      .join(';');
  const solutions = () => {
    const holding = [...domains, ...BOOLS.map(() => [0, 1])]
      .reduce((rows, domain) => rows.flatMap((row) => domain.map((value) => [...row, value])), [[]])
      .map((row) => Object.fromEntries(NAMES.map((name, i) => [name, row[i]])))
      .filter((values) => calls.every((call) => callHolds(call, values)));
    return [...new Set(holding.map(print))].sort();
  };
  return {
    flatZinc: [...declare(' :: output_var'), ...constraints, 'solve satisfy;'].join('\n'),
    miniZinc: [...declare(''), ...calls.map(meaningOf), 'solve satisfy;'].join('\n'),
    solutions,
  };
}
