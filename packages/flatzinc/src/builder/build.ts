import { type IntVar, Model, type Operand, type SolverOptions } from '@tautline/model';
import { Call } from '../reader/call';
import { gapsIn } from '../reader/int-set';
import { Advice, type Program, type Term } from '../reader/program';
import { Pace, type Steps } from '../steps';
import { Adviser } from './advice';
import { Aliases } from './aliases';
import { Arguments } from './arguments';
import { findInlined } from './inlining';
import { never } from './operands';
import { Predicates } from './predicates';
import { SearchPlan } from './search';
import { Variables } from './variables';

/** A program as a model. */
export interface Built {
  readonly program: Program;
  readonly model: Model;
  readonly variables: Variables;
  readonly solverOptions: SolverOptions;
  /** The values of each of the program's outputs. */
  readonly outputs: readonly (readonly Operand[])[];
  /** The variables behind the outputs, each once. */
  readonly shown: readonly IntVar[];
  /** By constraint of the model: the place of the call that it came from. */
  readonly origins: readonly number[];
  readonly warnings: readonly string[];
}

/** Builds the model that a program states. Names cost time, so its variables get theirs only if `isNamed`. */
export function* build(program: Program, isNamed: boolean): Steps<Built> {
  const pace = new Pace();
  const plan = new SearchPlan();
  yield* plan.follow(program.solveAnnotations);
  const searched = yield* termsIn(plan.phases, pace);
  const printed = yield* termsIn(program.outputs, pace);
  const aliases = new Aliases(program, searched);
  yield* aliases.mergeAll();
  const hinted = plan.hints.map(([term]) => term);
  const inlined = yield* findInlined(program, aliases, searched.concat(printed, hinted, program.objective));

  const model = new Model();
  const variables = new Variables(program, aliases, model, isNamed);
  for (let variable = 0; variable < program.domains.length; variable++) {
    if (aliases.isInlined[variable] === 0) variables.declare(variable);
    if (pace.isDueAfter(1 + gapsIn(aliases.domains[variable]))) yield;
  }

  const origins = yield* addConstraints(model, new Arguments(new Call(program), variables), inlined, pace);
  if (program.isContradictory || variables.hasEmptyDomain) model.add(never());

  if (program.goal !== 'satisfy') model[program.goal](variables.operand(program.objective));
  for (const [term, value] of plan.hints) {
    variables.hint(term, value);
    if (pace.isDueAfter(1)) yield;
  }
  const phases = yield* operandsOf(plan.phases, variables, pace);
  const search = plan.phases.map(({ order, value }, i) => ({ variables: phases[i], order, value }));
  return {
    program,
    model,
    variables,
    solverOptions: { search: search.length > 0 ? search : undefined, restarts: plan.restarts },
    outputs: yield* operandsOf(program.outputs, variables, pace),
    shown: variables.behind(printed),
    origins,
    warnings: plan.warnings,
  };
}

/** Adds the constraints, once those at the `inlined` places stand for their Booleans. Returns `Built.origins`. */
function* addConstraints(model: Model, args: Arguments, inlined: readonly number[], pace: Pace): Steps<number[]> {
  const { call, variables } = args;
  const predicates = new Predicates();
  for (const place of inlined) {
    call.moveTo(place);
    variables.define(call.term(call.arity - 1), predicates.reifiedBy(args));
    if (pace.isDueAfter(call.size)) yield;
  }
  const adviser = new Adviser(model, args);
  const origins: number[] = [];
  for (call.rewind(); call.next(); ) {
    if (pace.isDueAfter(call.size)) yield;
    if (call.isAbsorbed) continue;
    const constraint = predicates.state(args);
    if (call.advice === Advice.None) model.add(constraint);
    else if (pace.isDueAfter(adviser.add(constraint))) yield;
    while (origins.length < model.constraints.length) origins.push(call.place);
  }
  return origins;
}

type TermLists = readonly { readonly terms: readonly Term[] }[];

function* termsIn(lists: TermLists, pace: Pace): Steps<Term[]> {
  const all: Term[] = [];
  for (const { terms } of lists) {
    for (const term of terms) all.push(term);
    if (pace.isDueAfter(1 + terms.length)) yield;
  }
  return all;
}

function* operandsOf(lists: TermLists, variables: Variables, pace: Pace): Steps<Operand[][]> {
  const all: Operand[][] = [];
  for (const { terms } of lists) {
    all.push(terms.map((term) => variables.operand(term)));
    if (pace.isDueAfter(1 + terms.length)) yield;
  }
  return all;
}
