// Checked by `tsc`, and never run.
import {
  type BoolVar,
  type Choice,
  type Constraint,
  type Domains,
  type Expr,
  element,
  exactlyOne,
  type IntVar,
  ifThenElse,
  type Model,
  type Operand,
  type Solution,
  type SolveResult,
  type Solver,
  sum,
  table,
} from 'tautline';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Found>(value: Found): {
  is<Expected>(...proof: Same<Found, Expected> extends true ? [] : [never]): void;
};

declare const model: Model;
declare const solver: Solver;
declare const solution: Solution;
declare const domains: Domains;
declare const size: number;
declare const shape: number[];

const x = model.int(0, 9);
const b = model.bool();
const grid = model.ints([size, 3], 0, 9);
typeOf(grid).is<IntVar[][]>();
typeOf(model.ints(size, 0, 9)).is<IntVar[]>();
typeOf(model.bools([size])).is<BoolVar[]>();
typeOf(model.bools([2, 3, 4, 5] as const)).is<BoolVar[][][][]>();
typeOf(solution.value(grid)).is<number[][]>();
typeOf(solution.value([x, b] as const)).is<[number, number]>();
exactlyOne(model.bools(shape));
solution.value(model.bools(shape));
sum(grid, [[1, 2, 3]]);
element(grid, [x, 1]);
// @ts-expect-error a grid needs an index for each dimension
element(grid, x);
// @ts-expect-error integers are not constraints
exactlyOne(grid);
// @ts-expect-error
sum(['3']);

typeOf(ifThenElse(b, x.eq(1), b)).is<Constraint>();
typeOf(ifThenElse(b, x, 0)).is<Expr>();

const colour = model.choice(['red', 'green'], 'colour');
const inches = model.choice([13, 15]);
typeOf(colour).is<Choice<'red' | 'green'>>();
typeOf(solution.value(colour)).is<'red' | 'green'>();
typeOf(solution.value({ colour, parts: [{ inches, x }] })).is<{
  colour: 'red' | 'green';
  parts: { inches: 13 | 15; x: number }[];
}>();
typeOf(colour.labelsIn(solver.propagate())).is<('red' | 'green')[]>();
table(
  [colour, x],
  [
    ['red', '*'],
    [null, 1],
  ],
);
model.hint(colour, 'red');
model.hint(solution);
// @ts-expect-error
colour.is('blue');
// @ts-expect-error
colour.ne('blue');
// @ts-expect-error
model.hint(colour, 'blue');
// @ts-expect-error only variables have domains
domains.get(x.plus(1));

interface Order {
  readonly colour: typeof colour;
  readonly amounts: IntVar[];
}
declare const order: Order;
typeOf(solution.value(order)).is<{ colour: 'red' | 'green'; amounts: number[] }>();
// @ts-expect-error
solution.value({ name: 'chair' });

// What programs do with the released types.
export interface Timed extends SolveResult {
  readonly label: string;
}
export function latest(stored: SolveResult[]): SolveResult {
  let result = solver.solveSync();
  for (const each of stored) result = each;
  return result;
}
export const valueOfAny = <E extends Expr>(expression: E): number => solution.value(expression);
export const valuesOfAny = (operands: readonly Operand[]): number[] => solution.value(operands);
typeOf(solution.value(model.variables)).is<number[]>();
export const valuesOfEach = <E extends IntVar>(list: E[]): number[] => solution.value(list);
export const valuesOfList = <List extends IntVar[]>(list: List): number[] => solution.value(list);
