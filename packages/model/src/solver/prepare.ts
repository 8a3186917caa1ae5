import { NONE, Random } from '@tautline/core';
import type { Problem, Steps } from '@tautline/search';
import { tightenDistances } from '../compile/distances';
import { LinearForm } from '../expressions/linear-form';
import { type Constraint, type IntVar, isCompound } from '../expressions/nodes';
import type { Objective } from '../objectives';
import type { Engines } from './engines';
import type { SolverOptions } from './options';
import { compilePhase } from './phases';
import type { Question } from './question';
import { valuesIn } from './run';

/** What every search of one call shares. */
export interface Setting {
  readonly question: Question;
  readonly engines: Engines;
  readonly options: SolverOptions;
}

/** What differs between them. */
export interface Goal {
  readonly objective: Objective | undefined;
  /** The question's assumptions, and what earlier objectives have settled. */
  readonly assumptions: readonly Constraint[];
  readonly hints: Iterable<readonly [IntVar, number]>;
}

/** Brings an engine up to date and opens a frame for a search in it. Returns nothing if propagation alone fails. */
export function* prepare(
  { question, engines, options }: Setting,
  goal: Goal,
  learning: boolean,
): Steps<Problem | undefined> {
  const runtime = engines.get(learning);
  const { engine, compiler } = runtime;
  const { objective, assumptions } = goal;
  const search = options.search ?? [];
  yield* runtime.catchUp(question.extent);
  if (!(yield* runtime.settle())) return undefined;
  const expressions = question.objectives.map(({ expression }) => expression);
  const compilesSomething =
    assumptions.length > 0 ||
    expressions.some(isCompound) ||
    search.some(({ variables }) => variables.some(isCompound));
  // A frame between lets the search keep the clauses that do not rest on this call.
  if (compilesSomething) engine.push();
  for (const assumption of assumptions) if (!engine.infeasible) compiler.require(assumption);
  for (const expression of expressions) if (!engine.infeasible) compiler.requireDefined(expression);
  if (!(yield* runtime.settle())) return undefined;
  if (objective) compiler.defer(compiler.prepare([objective.expression]));
  yield* compiler.finish();
  const sign = Number(objective?.sense === 'maximize');
  const minimised = objective ? compiler.variable(objective.expression) ^ sign : NONE;
  const costs = objective ? compiler.linear(new LinearForm(objective.expression)).vars : [];
  const phases = search.map((phase) => compilePhase(compiler, question.model, phase));
  if (!(yield* runtime.settle())) return undefined;
  engine.push();
  if (!tightenDistances(compiler)) return undefined;
  if (!(yield* runtime.settle())) return undefined;
  return {
    engine,
    variables: compiler.vars,
    objective: minimised,
    advice: compiler.advice,
    hints: Array.from(goal.hints, ([{ index }, value]) => ({ x: compiler.vars[index], value })),
    preferences: costs.map((x) => ({ x: x ^ sign, value: -Infinity })),
    phases,
    isFree: options.freeSearch === true,
    restarts: options.restarts,
    lemmas: runtime.lemmas,
    counters: engines.counters,
    random: new Random(options.seed ?? 0),
    solutionOf: (values) => valuesIn(compiler.vars, (x) => values[x >> 1]),
    writeValues(solution, values): void {
      for (let i = 0; i < solution.length; i++) values[compiler.vars[i] >> 1] = solution[i];
    },
  };
}
