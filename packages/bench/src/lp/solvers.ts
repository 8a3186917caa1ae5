import { LinearProgram, LpStatus } from '@tautline/lp';
import type { Highs } from 'highs';
import type { Relaxation, Row } from './generate';

/** A solver that holds one relaxation, and keeps its basis through edits. */
export interface LpSolver {
  setBounds(column: number, lower: number, upper: number): void;
  addRow(row: Row): void;
  /** The optimum, Infinity if there is no solution, or NaN if the solver gave up. */
  solve(): number;
  point(): ArrayLike<number>;
  pivots(): number;
  ticks(): number;
}

export function ourSolver({ columns, rows }: Relaxation): LpSolver {
  const lp = new LinearProgram();
  const addRow = (row: Row): number => lp.addRow(row.columns, row.coefficients, row.low, row.high);
  for (const { lower, upper, cost } of columns) lp.addColumn(lower, upper, cost);
  for (const row of rows) addRow(row);
  return {
    addRow,
    setBounds: (column, lower, upper) => lp.setBounds(column, lower, upper),
    solve() {
      const status = lp.solve();
      if (status === LpStatus.Optimal) return lp.objective;
      return status === LpStatus.Infeasible ? Infinity : NaN;
    },
    point: () => columns.map((_, column) => lp.value(column)),
    pivots: () => lp.pivots,
    ticks: () => lp.ticks,
  };
}

/** HiGHS's dual simplex with no presolve, as a search would use it. */
export function highsSolver(highs: Highs, { columns, rows }: Relaxation): LpSolver {
  const starts = [0];
  for (const row of rows) starts.push(starts[starts.length - 1] + row.columns.length);
  const size = { numCols: columns.length, numRows: rows.length };
  const model = highs.createModel({
    ...size,
    colCost: columns.map(({ cost }) => cost),
    colLower: columns.map(({ lower }) => lower),
    colUpper: columns.map(({ upper }) => upper),
    rowLower: rows.map(({ low }) => low),
    rowUpper: rows.map(({ high }) => high),
    matrix: {
      ...size,
      format: 'csr',
      starts,
      indices: rows.flatMap((row) => row.columns),
      values: rows.flatMap((row) => row.coefficients),
    },
  });
  model.options.set({ output_flag: false, presolve: 'off', solver: 'simplex' });
  const { optimal, infeasible } = highs.constants.modelStatus;
  let pivots = 0;
  return {
    addRow: (row) => model.addRow(row.low, row.high, { indices: row.columns, values: row.coefficients }),
    setBounds: (column, lower, upper) => model.changeColBounds(column, lower, upper),
    solve() {
      const { modelStatus } = model.run();
      pivots += Number(model.info.get('simplex_iteration_count'));
      if (modelStatus === optimal) return model.getObjectiveValue();
      return modelStatus === infeasible ? Infinity : NaN;
    },
    point: () => model.getSolution().colValue,
    pivots: () => pivots,
    ticks: () => NaN,
  };
}
