import { Random } from '@tautline/core';
import { listOf, randomDomain } from '../../packages/flatzinc/test/builtin-cases';

/** Collects the variables of a random model while a generator writes a constraint over them. */
class Sketch {
  variables = [];

  constructor(seed) {
    this.random = new Random(seed);
    /** The first index of the model's arrays. */
    this.first = this.random.pick([1, 1, 0, -2, 3]);
  }

  number = (min, max) => this.random.between(min, max);
  numbers = (length, min, max) => listOf(length, () => this.number(min, max));
  array = (items, first = this.first) => `array1d(${first}..${first + items.length - 1}, [${items}])`;

  declare(type, size) {
    this.variables.push({ name: `v${this.variables.length}`, type, size });
    return this.variables.at(-1).name;
  }

  /** Mostly a new variable; at times a constant, or a variable used before. */
  int(min, max) {
    const type = `${min}..${max}`;
    const earlier = this.variables.filter((variable) => variable.type === type);
    const roll = this.random.below(12);
    if (roll === 0 || min === max) return `(${this.number(min, max)})`;
    if (roll === 1 && earlier.length > 0) return this.random.pick(earlier).name;
    if (roll > 4) return this.declare(type, max - min + 1);
    const domain = randomDomain(this.random, min, max);
    return this.declare(`{${domain}}`, domain.length);
  }

  bool = () => (this.random.below(10) === 0 ? this.random.pick(['true', 'false']) : this.declare('bool', 2));
  ints = (length, min, max, first) =>
    this.array(
      listOf(length, () => this.int(min, max)),
      first,
    );
  bools = (length) => this.array(listOf(length, this.bool));
  optionals = (length, min, max) => this.array(listOf(length, () => this.declare(`opt ${min}..${max}`, max - min + 2)));
  /** Lengths or demands: constants, but for a few. */
  amounts = (length, min, max) =>
    this.array(
      listOf(length, () => (this.random.below(4) === 0 ? this.int(min, max) : this.number(Math.max(min, 0), max))),
    );
  /** Variables whose values are indices of an array of that length, and at times one more. */
  indices = (length, first = this.first, ownFirst = this.first) =>
    this.ints(length, first - this.random.below(2), first + length - 1, ownFirst);
  set = (min, max) => this.declare(`set of ${min}..${max}`, 2 ** (max - min + 1));
}

const count = (relation) => (s) =>
  `count_${relation}(${s.ints(s.number(1, 4), 0, 2)}, ${s.int(0, 2)}, ${s.int(-1, 3)})`;
const lexInt = (name) => (s) => `${name}(${s.ints(s.number(2, 3), -1, 1)}, ${s.ints(s.number(1, 3), -1, 1, 1)})`;
const lexBool = (name) => (s) => `${name}(${s.bools(s.number(2, 4))}, ${s.bools(s.number(2, 4))})`;
const cover = (s) => s.random.pick(['[0, 1, 2]', '[2, -1, 0]', '[1, 2, 5]', '[1, 0, 1]']);
const cardinality = (name) => (s) => `${name}(${s.ints(s.number(2, 3), -1, 2)}, ${cover(s)}, ${s.ints(3, 0, 2, 1)})`;
const lowUp = (name) => (s) =>
  `${name}(${s.ints(4, -1, 2)}, ${cover(s)}, [${s.numbers(3, -1, 1)}], [${s.numbers(3, 1, 5)}])`;
const machine = (name, starts) => (s) => `${name}(${s[starts](3, -1, 3)}, ${s.amounts(3, s.number(-1, 1), 2)})`;
const resource = (starts) => (s) =>
  `cumulative(${s[starts](3, 0, 2)}, ${s.amounts(3, 0, 2)}, ${s.amounts(3, 0, 2)}, ${s.int(s.number(-1, 2), 3)})`;
const rectangles = (name) => (s) =>
  `${name}(${s.ints(3, 0, 2)}, ${s.ints(3, 0, 1)}, ${s.amounts(3, s.number(-1, 0), 2)}, ${s.amounts(3, 0, 1)})`;
const weights = (s) => s.array(s.numbers(3, 0, 3), 1);

const matrix = (cells) => `array2d(1..3, 1..2, [${cells}])`;

function table(s, variables, cell) {
  const rows = s.number(1, 6);
  return `table(${variables}, array2d(1..${rows}, ${s.first}..${s.first + 2}, [${listOf(3 * rows, cell)}]))`;
}

function regular(s, low, symbols) {
  const targets = `array2d(1..3, ${low}..${low + 1}, [${listOf(6, () => s.random.pick([0, 1, 1, 2, 2, 3, 3]))}])`;
  return `regular(${s.ints(s.number(1, 4), low, low + 2)}, 3, ${symbols}, ${targets}, ${s.number(1, 3)}, {${s.numbers(3, 1, 3)}})`;
}

const nondeterministic = (symbols) => (s) =>
  `regular_nfa(${s.ints(3, 0, 2)}, 3, ${symbols}, ${matrix(listOf(6, () => `{${s.numbers(s.number(0, 2), 1, 3)}}`))}, 1, {3})`;

/** Globals that the solver takes whole: the predicate that FlatZinc should hold, and a generator. */
export const NATIVE = {
  all_different: ['fzn_all_different_int', (s) => `all_different(${s.ints(s.number(2, 4), -1, 3)})`],
  'all_different with offsets': [
    'fzn_all_different_int',
    (s) => `all_different([${listOf(4, (i) => `${s.int(0, 3)} + ${i}`)}])`,
  ],
  'all_different :: domain': ['fzn_all_different_int', (s) => `all_different(${s.ints(4, 0, 3)}) :: domain`],
  'all_different :: bounds': ['fzn_all_different_int', (s) => `all_different(${s.ints(4, 0, 3)}) :: bounds`],
  all_different_except_0: ['fzn_alldifferent_except_0', (s) => `all_different_except_0(${s.ints(4, -1, 2)})`],
  all_different_except: [
    'fzn_alldifferent_except',
    (s) => `all_different_except(${s.ints(4, -1, 2)}, {${s.numbers(s.number(0, 2), -1, 2)}})`,
  ],
  'table of integers': ['tautline_table_int', (s) => table(s, s.ints(3, -1, 1), () => s.number(-1, 2))],
  'table of Booleans': ['tautline_table_bool', (s) => table(s, s.bools(3), () => s.number(0, 1) === 1)],
  regular: ['tautline_regular', (s) => regular(s, 1, 2)],
  'regular over a set': ['tautline_regular', (s) => regular(s, -1, '-1..0')],
  ...Object.fromEntries(
    ['eq', 'neq', 'leq', 'lt', 'geq', 'gt'].map((name) => [`count_${name}`, [`fzn_count_${name}`, count(name)]]),
  ),
  global_cardinality: ['fzn_global_cardinality', cardinality('global_cardinality')],
  global_cardinality_closed: ['fzn_global_cardinality_closed', cardinality('global_cardinality_closed')],
  'global_cardinality with bounds': ['fzn_global_cardinality', lowUp('global_cardinality')],
  'global_cardinality_closed with bounds': ['fzn_global_cardinality', lowUp('global_cardinality_closed')],
  nvalue: ['fzn_nvalue', (s) => `nvalue(${s.int(0, 4)}, ${s.ints(s.number(1, 4), -1, 1)})`],
  'member of integers': ['fzn_member_int', (s) => `member(${s.ints(3, 0, 2)}, ${s.int(-1, 2)})`],
  'member of Booleans': ['fzn_member_bool', (s) => `member(${s.bools(3)}, ${s.bool()})`],
  inverse: ['tautline_inverse', (s) => `inverse(${s.indices(3, -1)}, ${s.indices(3, s.first, -1)})`],
  symmetric_all_different: ['tautline_inverse', (s) => `symmetric_all_different(${s.indices(4)})`],
  circuit: ['tautline_circuit', (s) => `circuit(${s.indices(s.random.pick([1, 2, 3, 4, 4, 4]))})`],
  subcircuit: ['tautline_subcircuit', (s) => `subcircuit(${s.indices(s.random.pick([1, 2, 3, 4, 4, 4]))})`],
  'lex_less of integers': ['fzn_lex_less_int', lexInt('lex_less')],
  'lex_lesseq of integers': ['fzn_lex_lesseq_int', lexInt('lex_lesseq')],
  'lex_less of Booleans': ['fzn_lex_less_bool', lexBool('lex_less')],
  'lex_lesseq of Booleans': ['fzn_lex_lesseq_bool', lexBool('lex_lesseq')],
  cumulative: ['fzn_cumulative', resource('ints')],
  'cumulative of optional tasks': ['tautline_cumulative_opt', resource('optionals')],
  disjunctive: ['tautline_disjunctive', machine('disjunctive', 'ints')],
  disjunctive_strict: ['tautline_disjunctive_strict', machine('disjunctive_strict', 'ints')],
  'disjunctive of optional tasks': ['tautline_disjunctive_opt', machine('disjunctive', 'optionals')],
  'disjunctive_strict of optional tasks': [
    'tautline_disjunctive_strict_opt',
    machine('disjunctive_strict', 'optionals'),
  ],
  diffn: ['tautline_diffn', rectangles('diffn')],
  diffn_nonstrict: ['tautline_diffn_nonstrict', rectangles('diffn_nonstrict')],
  bin_packing: [
    'tautline_bin_packing_load',
    (s) => `bin_packing(${s.number(2, 4)}, ${s.indices(3, s.first, 1)}, ${weights(s)})`,
  ],
  bin_packing_capa: [
    'tautline_bin_packing_load',
    (s) => `bin_packing_capa(${s.array(s.numbers(3, 1, 4))}, ${s.indices(3, s.first, 1)}, ${weights(s)})`,
  ],
  bin_packing_load: [
    'tautline_bin_packing_load',
    (s) => `bin_packing_load(${s.ints(2, -1, 5)}, ${s.indices(3, s.first, 1)}, ${weights(s)})`,
  ],
  maximum: ['array_int_maximum', (s) => `max(${s.ints(3, -2, 1)}) = ${s.int(-2, 2)}`],
  minimum: ['array_int_minimum', (s) => `min(${s.ints(3, -2, 1)}) = ${s.int(-2, 2)}`],
  element: ['array_var_int_element', (s) => `${s.ints(3, 0, 2)}[${s.int(s.first - 1, s.first + 3)}] = ${s.int(0, 2)}`],
  'element of a matrix': [
    'array_int_element',
    (s) =>
      `array2d(${s.first}..${s.first + 1}, -1..1, [${s.numbers(6, 0, 3)}])[${s.int(s.first, s.first + 2)}, ${s.int(-2, 1)}] = ${s.int(0, 3)}`,
  ],
};

/** Those of them that it takes whole when reified, too. */
export const REIFIABLE = [
  'circuit',
  'subcircuit',
  'regular',
  'regular over a set',
  'table of integers',
  'table of Booleans',
];

/** What reaches the solver through MiniZinc's own translations. */
export const TRANSLATED = {
  'set operations': (s) =>
    `card(${s.set(1, 3)} union ${s.set(0, 2)}) = ${s.int(1, 3)} /\\ ${s.int(0, 3)} in ${s.set(1, 2)}`,
  'set order': (s) => `${s.set(1, 3)} subset ${s.set(0, 3)} \\/ ${s.set(1, 2)} = {1}`,
  'optional values': (s) => `all_different(${s.optionals(3, 0, 2)})`,
  conditionals: (s) =>
    `if ${s.bool()} then ${s.int(0, 2)} else ${s.int(1, 3)} endif > ${s.int(-2, 2)} * ${s.int(-1, 1)}`,
  'half-reified sums': (s) =>
    ['<=', '=', '!=']
      .map((relation) => `(${s.bool()} \\/ ${s.int(0, 2)} + 2 * ${s.int(-1, 0)} ${relation} 1)`)
      .join(' /\\ '),
  'undefined terms': (s) =>
    `not (${s.int(-2, 2)} div ${s.int(-1, 1)} = 1) /\\ ${s.int(-3, 3)} mod ${s.int(-2, 2)} <= 0`,
  arg_max: (s) => `arg_max(${s.ints(3, -1, 1)}) = ${s.int(s.first - 1, s.first + 2)}`,
  arg_min: (s) => `arg_min(${s.ints(3, -1, 1)}) = ${s.int(s.first - 1, s.first + 2)}`,
  cost_regular: (s) =>
    `cost_regular(${s.ints(3, 0, 2)}, 3, 2, ${matrix(s.numbers(6, 0, 3))}, 1, {2, 3}, ${matrix(s.numbers(6, -1, 2))}, ${s.int(-3, 5)})`,
  regular_nfa: nondeterministic('2'),
  'regular_nfa over a set': nondeterministic('1..2'),
  among: (s) => `among(${s.int(0, 3)}, ${s.ints(3, 0, 3)}, {0, 2})`,
  sort: (s) => `sort(${s.ints(3, 0, 2, 1)}, ${s.ints(3, 0, 2, 1)})`,
  value_precede: (s) => `value_precede(0, 2, ${s.ints(4, 0, 2)})`,
};

/** The `include` items for the globals that a constraint calls. Reading all of globals.mzn doubles MiniZinc's time. */
function includesFor(constraint, standardFiles) {
  const names = new Set(constraint.match(/\w+(?=\()/g));
  // arg_min.mzn uses arg_max.mzn without including it.
  if (names.has('arg_min')) names.add('arg_max');
  const files = [...names].flatMap((name) => ['', '_opt', '_set'].map((kind) => `${name}${kind}.mzn`));
  return files
    .filter((file) => standardFiles.includes(file))
    .map((file) => `include "${file}";\n`)
    .join('');
}

/** A model of one constraint. In `reified`, the Boolean `holds` equals that constraint. */
export function globalCase(name, seed, standardFiles) {
  const sketch = new Sketch([...name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, seed * 7919));
  const constraint = (NATIVE[name]?.[1] ?? TRANSLATED[name])(sketch);
  const declarations = sketch.variables.map(({ name, type }) => `var ${type}: ${name};\n`).join('');
  const model = (body) => `${includesFor(constraint, standardFiles)}${declarations}${body};\nsolve satisfy;\n`;
  return {
    plain: model(`constraint ${constraint}`),
    reified: model(`var bool: holds;\nconstraint holds <-> (${constraint})`),
    variables: sketch.variables,
    assignments: sketch.variables.reduce((product, { size }) => product * size, 1),
  };
}
