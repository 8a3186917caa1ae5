// The nodes come first: the operators that their methods use are in a cycle of imports with them.

export { type Consistency, Domain } from '@tautline/core';

export { Compiler, type Note } from './compile/compiler';
export { SUM, sum } from './constraints/linear/sum';
export { AND, and, IFF, IMPLIES, NOT, OR, or } from './constraints/logic/connectives';
export { Evaluator } from './expressions/evaluate';
export * from './expressions/nodes';
export * from './expressions/operands';
export type { RelationOperator, TermOperator, Value } from './expressions/operator';
export { postOrder, variablesOf } from './expressions/walk';
export { type AddedConstraint, type AddOptions, Model, type Objective } from './model';
export type * from './solver/options';
export type * from './solver/result';
export { ELEMENT, element } from './constraints/arithmetic/element';
export { MAX, MIN, max, min } from './constraints/arithmetic/extremum';
export { ABS, DIV, MOD, POW, TIMES } from './constraints/arithmetic/index';
export { LEX_LESS, LEX_LESS_EQ, lexLess, lexLessEq } from './constraints/arithmetic/lex';
export { XOR, xor } from './constraints/arithmetic/xor';
export { type Automaton, REGULAR, regular } from './constraints/extensional/regular';
export { TABLE, type TableData, type TableOptions, table } from './constraints/extensional/table';
export { ALL_DIFFERENT, type AllDifferentOptions, allDifferent } from './constraints/all-different/all-different';
export { BIN_PACKING, binPacking, type PackedItem } from './constraints/counting/bin-packing';
export { COUNT, count } from './constraints/counting/count';
export { type CardinalityOptions, GLOBAL_CARDINALITY, globalCardinality } from './constraints/counting/global-cardinality';
export { N_VALUES, nValues } from './constraints/counting/n-values';
export { CIRCUIT, circuit, SUBCIRCUIT, subcircuit } from './constraints/graph/circuit';
export { INVERSE, inverse } from './constraints/graph/inverse';
export { acceptsLevel, postAtLevel } from './levels/index';
export * from './constraints/resources/index';
export { WORKING_TIME, workingTime } from './constraints/calendar/working-time';
export * from './document/index';
export { PREDICATE, predicate } from './constraints/predicate';
export { dbnd, dom, domainsOf, isConsistent, type Narrowing, rbnd, solv, zbnd } from './paper/operators';
export type { Domains } from './solver/domains';
export { CUSTOM, custom } from './custom/custom';
export type * from './custom/types';
