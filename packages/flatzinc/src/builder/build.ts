import { type IntVar, Model, type Operand, type SolverOptions } from '@tautline/model';
import { Call } from '../reader/call';
import { Advice, type Program } from '../reader/program';
import { ITEMS_PER_STEP, type Steps } from '../steps';
import { addAdvised } from './advice';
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
}

/** Builds the model that a program states. Names cost time, so its variables get theirs only if `isNamed`. */
export function* build(program: Program, isNamed: boolean): Steps<Built> {
  const plan = new SearchPlan(program.solveAnnotations);
  const searched = plan.phases.flatMap(({ terms }) => terms);
  const printed = program.outputs.flatMap(({ terms }) => terms);
  const aliases = new Aliases(program, searched);
  yield;
  const hinted = plan.hints.map(([term]) => term);
  const inlined = findInlined(program, aliases, searched.concat(printed, hinted, program.objective));
  yield;

  const model = new Model();
  const variables = new Variables(program, aliases, model, isNamed);
  for (let variable = 0; variable < program.domains.length; variable++) {
    if (aliases.isInlined[variable] === 0) variables.declare(variable);
    if (variable % ITEMS_PER_STEP === 0) yield;
  }

  const call = new Call(program);
  const args = new Arguments(call, variables);
  const predicates = new Predicates();
  for (const place of inlined) {
    call.moveTo(place);
    variables.define(call.term(call.arity - 1), predicates.reifiedBy(args));
  }
  const origins: number[] = [];
  call.rewind();
  while (addConstraints(model, predicates, args, origins)) yield;
  if (program.isContradictory || variables.hasEmptyDomain) model.add(never());

  if (program.goal !== 'satisfy') model[program.goal](variables.operand(program.objective));
  for (const [term, value] of plan.hints) variables.hint(term, value);
  const operandsOf = (terms: readonly number[]): Operand[] => terms.map((term) => variables.operand(term));
  const search = plan.phases.map(({ terms, order, value }) => ({ variables: operandsOf(terms), order, value }));
  return {
    program,
    model,
    variables,
    solverOptions: { search: search.length > 0 ? search : undefined, restarts: plan.restarts },
    outputs: program.outputs.map(({ terms }) => operandsOf(terms)),
    shown: variables.behind(printed),
    origins,
  };
}

/** Adds the next few constraints. Returns false after the last. */
function addConstraints(model: Model, predicates: Predicates, args: Arguments, origins: number[]): boolean {
  const { call } = args;
  for (let i = 0; i < ITEMS_PER_STEP; i++) {
    if (!call.next()) return false;
    if (call.isAbsorbed) continue;
    const constraint = predicates.state(args);
    if (call.advice === Advice.None) model.add(constraint);
    else addAdvised(model, constraint, args);
    while (origins.length < model.constraints.length) origins.push(call.place);
  }
  return true;
}
