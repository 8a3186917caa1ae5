import {
  allDifferent,
  and,
  binPacking,
  type Constraint,
  circuit,
  condition,
  count,
  element,
  globalCardinality,
  inverse,
  lexLess,
  lexLessEq,
  nValues,
  type Operand,
  or,
  regular,
  subcircuit,
  sum,
  TABLE,
  type TableData,
} from '@tautline/model';
import { contains, sizeOf } from '../reader/int-set';
import type { Arguments, Definition } from './arguments';
import { always, asExpr, atMost, below, differ, equal, never } from './operands';
import { toDomain } from './variables';

/** Excepted values are listed one by one while they outnumber the entries by no more than this. */
const MOST_LISTED = 100;

/** The array at `index`, whose values are indices of the first argument that count from the constant at `firstAt`. */
function indices(args: Arguments, index: number, firstAt: number): Operand[] {
  const first = args.constant(firstAt);
  const { length } = args.ints(0);
  return args.call.terms(index).map((term) => args.fromZero(term, first, length));
}

/** MiniZinc puts the number on the left: `count_leq` says that it is at most the count. */
function counted(compare: (number: Operand, count: Operand) => Constraint): Definition {
  return [3, (args) => compare(args.int(2), count(args.ints(0), args.int(1)))];
}

function allDifferentExcept(args: Arguments): Constraint {
  const list = args.ints(0);
  const exempt = args.call.set(1);
  const domain = toDomain(exempt);
  if (domain.size <= MOST_LISTED + list.length) return allDifferent(list, { except: [...domain] });
  // Each excepted value stands for the least of them, which is then the only one to list.
  const { min } = domain;
  const standIns = list.map((operand) => element([operand, min], asExpr(operand).in(domain)));
  return allDifferent(standIns, { except: min });
}

function cardinality(args: Arguments, closed: boolean): Constraint {
  args.sameLength(1, 2);
  const list = args.ints(0);
  const cover = args.constants(1);
  const counts = args.ints(2);
  const countOf = new Map(cover.map((value, i) => [value, counts[i]]));
  const core = globalCardinality(list, [...countOf.keys()], [...countOf.values()], { closed });
  if (countOf.size === cover.length) return core;
  // MiniZinc bounds the total even where a value is listed, and so counted, twice.
  const repeats = cover.map((value, i) => equal(counts[i], countOf.get(value) ?? 0));
  return and([core, ...repeats, sum(counts).le(list.length)]);
}

function inversePair(args: Arguments): Constraint {
  const f = indices(args, 0, 3);
  const g = indices(args, 2, 1);
  return f.length === g.length ? inverse(f, g) : never();
}

/** Where the common part is equal, the shorter array comes first. */
function lexOrder(args: Arguments, isStrict: boolean): Constraint {
  const a = args.ints(0);
  const b = args.ints(1);
  const length = Math.min(a.length, b.length);
  const allowsTie = isStrict ? a.length < b.length : a.length <= b.length;
  return (allowsTie ? lexLessEq : lexLess)(a.slice(0, length), b.slice(0, length));
}

function rowsOf(args: Arguments, index: number, width: number): number[][] {
  const cells = args.constants(index);
  if (cells.length % width !== 0) throw args.call.wrongArgument(index, `whole rows of ${width} values`);
  return Array.from({ length: cells.length / width }, (_, row) => cells.slice(row * width, (row + 1) * width));
}

/** Many constraints often share one large table, which is then cut into rows once. */
function tables(): Definition {
  const known = new Map<string, TableData>();
  const state = (args: Arguments): Constraint => {
    const list = args.ints(0);
    if (list.length === 0) return always();
    const key = `${args.call.list(1)} ${list.length}`;
    // Each use counts towards the limit on shared arrays.
    args.ints(1);
    const data = known.get(key) ?? { rows: rowsOf(args, 1, list.length), forbidden: false };
    known.set(key, data);
    return condition(TABLE, list, data);
  };
  return [2, state];
}

function automaton(args: Arguments): Constraint {
  const symbols = args.call.set(1);
  if (symbols.edges !== undefined || sizeOf(symbols) === 0) throw args.call.wrongArgument(1, 'a range of symbols');
  const rows = rowsOf(args, 2, sizeOf(symbols));
  const transitions: [number, number, number][] = [];
  rows.forEach((targets, row) => {
    targets.forEach((target, column) => {
      if (target !== 0) transitions.push([row + 1, symbols.min + column, target]);
    });
  });
  const accepting = rows.map((_, row) => row + 1).filter((state) => contains(args.call.set(4), state));
  return regular(args.ints(0), { start: args.constant(3), accepting, transitions });
}

function packing(args: Arguments): Constraint {
  args.sameLength(2, 3);
  const sizes = args.constants(3);
  const items = indices(args, 2, 1).map((bin, i) => ({ bin, size: sizes[i] }));
  return binPacking(items, args.ints(0));
}

function member(args: Arguments): Constraint {
  const value = args.int(1);
  return or(args.ints(0).map((item) => equal(item, value)));
}

/** The globals on values that the MiniZinc library passes on, with MiniZinc's meaning. */
export const globals = (): Record<string, Definition> => ({
  fzn_all_different_int: [1, (args) => allDifferent(args.ints(0))],
  fzn_alldifferent_except_0: [1, (args) => allDifferent(args.ints(0), { except: 0 })],
  fzn_alldifferent_except: [2, allDifferentExcept],
  fzn_count_eq: counted(equal),
  fzn_count_neq: counted(differ),
  fzn_count_leq: counted(atMost),
  fzn_count_lt: counted(below),
  fzn_count_geq: counted((number, total) => atMost(total, number)),
  fzn_count_gt: counted((number, total) => below(total, number)),
  fzn_global_cardinality: [3, (args) => cardinality(args, false)],
  fzn_global_cardinality_closed: [3, (args) => cardinality(args, true)],
  fzn_nvalue: [2, (args) => equal(args.int(0), nValues(args.ints(1)))],
  fzn_member_int: [2, member],
  fzn_member_bool: [2, member],
  fzn_lex_less_int: [2, (args) => lexOrder(args, true)],
  fzn_lex_less_bool: [2, (args) => lexOrder(args, true)],
  fzn_lex_lesseq_int: [2, (args) => lexOrder(args, false)],
  fzn_lex_lesseq_bool: [2, (args) => lexOrder(args, false)],
  tautline_inverse: [4, inversePair],
  // MiniZinc's circuit forbids a node to follow itself, even the only one.
  tautline_circuit: [2, (args) => (args.ints(0).length === 1 ? never() : circuit(indices(args, 0, 1)))],
  tautline_subcircuit: [2, (args) => subcircuit(indices(args, 0, 1))],
  tautline_table_int: tables(),
  tautline_table_bool: tables(),
  tautline_regular: [5, automaton],
  tautline_bin_packing_load: [4, packing],
});
