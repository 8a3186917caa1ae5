import { allDifferent, type IntVar, Model, Solver } from 'tautline';
import { Schedule } from 'tautline/scheduling';

export type * as cluster from 'tautline/cluster';
export type * as flatzinc from 'tautline/flatzinc';
export type * as parallel from 'tautline/parallel';
export type * as testing from 'tautline/testing';

const model = new Model();
const rows: IntVar[] = model.ints(4, 0, 3);
model.add(allDifferent(rows));
export const values: number[] | undefined = new Solver(model).solveSync().solution?.value(rows);

// The entries share one declaration of each class.
export const shared: Model = new Schedule().model;

// @ts-expect-error A constraint is not a string, which shows that the types are not `any`.
model.add('x < y');
