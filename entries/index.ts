export type { AddedConstraint, AddOptions, Consistency, Constraint, Objective, Operand } from '@tautline/model';
export { and, BoolVar, Domain, Expr, IntVar, Model, or, sum } from '@tautline/model';
