import {
  type Solution,
  type SolveResult,
  Solver,
  type SolverOptions,
  type Statistics,
  type Status,
} from '@tautline/model';
import { ParallelSolver, type Solving } from '@tautline/parallel';
import { type Built, build } from './builder/build';
import { errorAt, quote } from './error';
import { checkFlatZincOptions, type FlatZincOptions } from './options';
import {
  type FlatZincValues,
  formatSolution,
  formatStatistics,
  SEARCH_COMPLETE,
  UNKNOWN,
  UNSATISFIABLE,
  valuesByName,
} from './output';
import { hasWideVariable, overflowingVariable } from './overflow-check';
import { outputValues } from './problem';
import type { FlatZincSource } from './reader/encoding';
import { readProgram } from './reader/read';
import { locateRefusal } from './refusal';
import { runInSlices, type Steps } from './steps';

/** The answer to a FlatZinc model, as plain data. */
export interface FlatZincResult {
  /** What is known. */
  readonly status: Status;
  /** The output variables of the best or last solution. */
  readonly values: FlatZincValues | undefined;
  /** Its objective value. */
  readonly objective: number | undefined;
  /** No solution is better than this. */
  readonly bound: number | undefined;
  /** The work done; undefined if it was stopped while still reading. */
  readonly stats: Statistics | undefined;
}

/** How a search ended. */
interface Ending extends Omit<SolveResult, 'stopReason'> {
  /** Whether there is no further or better solution. */
  readonly isExhausted: boolean;
}

/** Solves a FlatZinc model as `fzn-tautline` does. Rejects with a `FlatZincError` for a fault in it. */
export async function solveFlatZinc(source: FlatZincSource, options: FlatZincOptions = {}): Promise<FlatZincResult> {
  checkFlatZincOptions(options);
  const start = performance.now();
  const deadline = start + (options.timeLimitMs ?? Number.POSITIVE_INFINITY);
  const shouldStop = (): boolean => options.signal?.aborted || performance.now() >= deadline;
  const built = await runInSlices(load(source), shouldStop);
  if (built === undefined) {
    options.write?.(UNKNOWN);
    return { status: 'unknown', values: undefined, objective: undefined, bound: undefined, stats: undefined };
  }
  for (const warning of built.warnings) options.warn?.(warning);
  try {
    return await new Run(built, options, start, deadline, shouldStop).solve();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const { program } = built;
    const located = await runInSlices(locateRefusal(program.text), shouldStop);
    throw located ?? errorAt(program.text, program.solvePosition, error.message);
  }
}

function* load(source: FlatZincSource): Steps<Built> {
  const program = yield* readProgram(source);
  const built = yield* build(program, false);
  // These take about as much memory as the file.
  if (!hasWideVariable(program)) for (const list of [program.calls, program.lists]) list.release();
  return built;
}

/** One search of a built model, and its output. */
class Run {
  private readonly loadedAt = performance.now();
  private readonly isOptimisation: boolean;
  private lastWritten: Solution | undefined;

  constructor(
    private readonly built: Built,
    private readonly options: FlatZincOptions,
    private readonly start: number,
    private readonly deadline: number,
    private readonly shouldStop: () => boolean,
  ) {
    this.isOptimisation = built.program.goal !== 'satisfy';
  }

  async solve(): Promise<FlatZincResult> {
    const { built, options } = this;
    const { model, program } = built;
    this.log(`read ${model.variables.length} variables and ${model.constraints.length} constraints`);
    const wanted = options.solutionLimit ?? (options.allSolutions ? Number.POSITIVE_INFINITY : 1);
    const search = this.isOptimisation || wanted === 1 ? this.findBest() : this.enumerate(wanted);
    const ending = await this.withinLimit(await search);
    const { status, solution, objective, bound, stats } = ending;
    if (solution !== undefined && solution !== this.lastWritten) this.write(solution);
    if (solution === undefined) options.write?.(ending.isExhausted ? UNSATISFIABLE : UNKNOWN);
    else if (ending.isExhausted) options.write?.(SEARCH_COMPLETE);
    if (options.statistics) options.write?.(this.statisticsOf(ending));
    const values = solution && valuesByName(program.outputs, outputValues(built, solution));
    return { status, values, objective, bound, stats };
  }

  private async findBest(): Promise<Ending> {
    const { allSolutions, intermediate, workers = 1 } = this.options;
    const { model } = this.built;
    const solver = this.logging<Solving>(
      workers > 1 ? new ParallelSolver(model, { ...this.solverOptions(), workers }) : this.newSolver(),
    );
    // The solver checks every solution that a listener sees, so there is none unless it is needed.
    if (allSolutions || intermediate) solver.on('solution', (solution) => this.write(solution));
    if (this.options.log !== undefined) {
      solver.on('solution', ({ objective }) =>
        this.log(objective === undefined ? 'solution' : `solution with objective ${objective}`),
      );
    }
    const result = await solver.solve(this.limits());
    return { ...result, isExhausted: result.status === 'optimal' || result.status === 'infeasible' };
  }

  private async enumerate(wanted: number): Promise<Ending> {
    const solutionLimit = Number.isFinite(wanted) ? wanted : undefined;
    const solutions = this.logging(this.newSolver()).solutions({
      ...this.limits(),
      solutionLimit,
      over: this.built.shown,
    });
    let last: Solution | undefined;
    for await (last of solutions) this.write(last);
    const result = solutions.result as SolveResult;
    return { ...result, solution: last, isExhausted: result.stopReason === 'complete' };
  }

  private newSolver(): Solver {
    return new Solver(this.built.model, this.solverOptions());
  }

  private solverOptions(): SolverOptions {
    const { seed, learning, freeSearch } = this.options;
    return { ...this.built.solverOptions, seed, learning, freeSearch };
  }

  private logging<S extends Solving>(solver: S): S {
    if (this.options.log === undefined) return solver;
    solver.on('progress', ({ objective, bound, stats }) => {
      const gap = this.isOptimisation ? `, best ${objective ?? 'none'}, bound ${bound ?? 'none'}` : '';
      this.log(`${stats.decisions} decisions, ${stats.conflicts} conflicts${gap}`);
    });
    return solver;
  }

  private limits(): { timeLimitMs: number | undefined; signal: AbortSignal | undefined } {
    const remaining = Math.max(0, this.deadline - performance.now());
    return { timeLimitMs: Number.isFinite(remaining) ? remaining : undefined, signal: this.options.signal };
  }

  /** Holds back a claim that rests on the limit on integers and not on the model. */
  private async withinLimit(ending: Ending): Promise<Ending> {
    const { solution, isExhausted } = ending;
    if (!isExhausted) return ending;
    const check = overflowingVariable(this.built.program, solution && ((term) => this.valueOf(term, solution)));
    const name = await runInSlices(check, this.shouldStop);
    if (name === null) return ending;
    const consequence =
      name === undefined
        ? 'was stopped before it could tell whether that matters'
        : `${quote(name)} may go beyond them`;
    this.options.warn?.(`the search covered only values within ±10^15, and ${consequence}`);
    return { ...ending, status: solution ? 'feasible' : 'unknown', bound: undefined, isExhausted: false };
  }

  private valueOf(term: number, solution: Solution): number {
    return solution.value(this.built.variables.operand(term));
  }

  private write(solution: Solution): void {
    this.lastWritten = solution;
    this.options.write?.(formatSolution(this.built.program.outputs, outputValues(this.built, solution)));
  }

  private log(line: string): void {
    this.options.log?.(`${seconds(performance.now() - this.start).toFixed(2)} s: ${line}`);
  }

  private statisticsOf({ objective, bound, stats }: Ending): string {
    return formatStatistics({
      initTime: seconds(this.loadedAt - this.start),
      solveTime: seconds(performance.now() - this.loadedAt),
      variables: this.built.model.variables.length,
      nSolutions: stats.solutions,
      nodes: stats.decisions,
      failures: stats.conflicts,
      restarts: stats.restarts,
      nogoods: stats.learnedClauses,
      propagations: stats.propagations,
      objective,
      objectiveBound: bound,
    });
  }
}

const seconds = (milliseconds: number): number => Math.round(milliseconds) / 1000;
