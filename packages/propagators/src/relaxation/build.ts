import { type Clock, NONE, type Steps, type Store, type Var } from '@tautline/core';
import { type Column, Program, Row, type RowData } from './program';

const EXACT = 2 ** 52;

/** What a program is made from. Its rows' columns count in `columns`, and none comes twice in a row. */
export interface ProgramData {
  readonly columns: readonly Column[];
  readonly rows: readonly (RowData & { readonly isCut?: boolean; readonly isActive?: boolean })[];
  readonly objective: Var;
  readonly constant: number;
}

/** At the base level: the program without the columns that are fixed, and the rows that their bounds satisfy. */
export function* buildProgram(store: Store, data: ProgramData, clock: Clock): Steps<Program> {
  const columns = data.columns.map((column) =>
    column.x === NONE ? column : { ...column, min: store.min(column.x), max: store.max(column.x) },
  );
  const numbers = new Int32Array(columns.length).fill(NONE);
  let { constant } = data;
  let size = 0;
  columns.forEach(({ min, max, cost }, j) => {
    if (min < max) numbers[j] = size++;
    else constant += cost * min;
  });
  const program = new Program(size, data.objective, constant);
  for (const column of columns) {
    if (column.min < column.max) program.declare(column);
    if (clock.spend(40)) yield;
  }
  for (const given of data.rows) {
    const kept = { columns: [] as number[], coefficients: [] as number[] };
    let [fixed, least, most, reach] = [0, 0, 0, 0];
    for (let k = 0; k < given.columns.length; k++) {
      const { min, max } = columns[given.columns[k]];
      const coefficient = given.coefficients[k];
      least += coefficient * (coefficient > 0 ? min : max);
      most += coefficient * (coefficient > 0 ? max : min);
      reach += Math.abs(coefficient) * Math.max(max, -min);
      if (min === max) fixed += coefficient * min;
      else {
        kept.columns.push(numbers[given.columns[k]]);
        kept.coefficients.push(coefficient);
      }
    }
    const row = new Row({ ...kept, low: given.low - fixed, high: given.high - fixed }, program, given.isCut === true);
    if ((least < given.low || most > given.high) && reach <= EXACT && row.reach <= EXACT)
      program.add(row, row.low === row.high || given.isActive === true);
    const isDue = clock.spend(40 + 4 * given.columns.length + program.ticks);
    program.ticks = 0;
    if (isDue) yield;
  }
  return program;
}

/** What a program holds, to build a smaller one from. */
export function dataOf({ vars, least, most, costs, rows, objective, constant }: Program): ProgramData {
  const columns = Array.from(vars, (x, j) => ({ x, min: least[j], max: most[j], cost: costs[j] }));
  return { columns, rows, objective, constant };
}
