export type { AddedConstraint, AddOptions, Consistency, Constraint, Objective, Operand } from '@tautline/model';
export { and, BoolVar, Domain, Expr, IntVar, Model, or, sum } from '@tautline/model';
export type { Automaton, TableOptions } from '@tautline/model';
export { element, lexLess, lexLessEq, max, min, regular, table, xor } from '@tautline/model';
export type { AllDifferentOptions, CardinalityOptions, PackedItem } from '@tautline/model';
export { allDifferent, binPacking, circuit, count, globalCardinality, inverse, nValues, subcircuit } from '@tautline/model';
export type { CumulativeTask, DisjunctiveOptions, DisjunctiveTask, NonOverlappingOptions, Rectangle } from '@tautline/model';
export { cumulative, disjunctive, nonOverlapping } from '@tautline/model';
