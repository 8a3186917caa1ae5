export type Status = 'optimal' | 'sat' | 'unsat' | 'unknown';

/** What a FlatZinc solver, or MiniZinc in its stead, printed. */
export interface SolverOutput {
  /** 'optimal' stands for any complete search that found a solution. */
  readonly status: Status;
  readonly solutions: number;
  /** The assignments of the last solution. */
  readonly last: string | undefined;
  readonly statistics: ReadonlyMap<string, number>;
}

export function parseOutput(text: string): SolverOutput {
  const statistics = new Map<string, number>();
  let status: Status = 'unknown';
  let solutions = 0;
  let last: string | undefined;
  let pending = '';
  for (const line of text.split('\n')) {
    const statistic = /^%%%mzn-stat:? (\w+)=(.*)/.exec(line);
    if (statistic) statistics.set(statistic[1], Number(statistic[2]));
    else if (line === '----------') {
      status = 'sat';
      solutions++;
      last = pending;
      pending = '';
    } else if (line === '==========') status = 'optimal';
    else if (line === '=====UNSATISFIABLE=====') status = 'unsat';
    else if (line !== '' && !/^(%|=====)/.test(line)) pending += `${line}\n`;
  }
  return { status, solutions, last, statistics };
}

const OBJECTIVE = /^_objective = (-?\d+);\n/m;

/** Splits a solution in MiniZinc's data format into the model's own assignments and the objective value. */
export function splitObjective(solution: string): { assignments: string; objective: number | undefined } {
  const match = OBJECTIVE.exec(solution);
  return { assignments: solution.replace(OBJECTIVE, ''), objective: match ? Number(match[1]) : undefined };
}
