import { checkInteger, describeValue } from '@tautline/core';
import { type Restarts, SCORES, VALUE_CHOICES, type ValueOrder, type VariableOrder } from '@tautline/search';
import type { Constraint, IntVar, Operand } from '../expressions/nodes';
import {
  checkChoice,
  checkConstraint,
  checkList,
  checkOperand,
  checkOptions,
  checkOwner,
  checkVariable,
} from '../expressions/operands';
import type { Model } from '../model';
import type { SearchPhase, SolutionsOptions, SolveOptions, SolverOptions } from './options';

const SHARED_LIMITS = ['timeLimitMs', 'conflictLimit', 'solutionLimit'] as const;
const SOLVE_LIMITS = [...SHARED_LIMITS, 'gap', 'stallMs'] as const;

function checkAtLeast(value: unknown, least: number, place: string): void {
  if (typeof value === 'number' && value >= least) return;
  const ErrorType = typeof value === 'number' ? RangeError : TypeError;
  throw new ErrorType(`${place} must be a number from ${least} up, but is ${describeValue(value)}`);
}

function checkFlag(value: unknown, name: string): void {
  if (value === undefined || typeof value === 'boolean') return;
  throw new TypeError(`The option ${name} must be true or false, but is ${describeValue(value)}`);
}

function checkPhase(model: Model, phase: unknown, place: string): SearchPhase {
  checkOptions(phase ?? null, place, ['variables', 'order', 'value']);
  const { variables, order = 'input', value = 'min' } = phase as SearchPhase;
  if (typeof order !== 'function') checkChoice(order, `The order of ${place}`, Object.keys(SCORES) as VariableOrder[]);
  if (typeof value !== 'function')
    checkChoice(value, `The value of ${place}`, Object.keys(VALUE_CHOICES) as ValueOrder[]);
  const needsVariables = typeof order === 'function' || typeof value === 'function';
  const checkItem = (item: unknown, itemPlace: string): Operand => {
    const operand = checkOperand(item, itemPlace);
    if (typeof operand === 'number') return operand;
    return checkOwner(model, needsVariables ? checkVariable(operand, itemPlace) : operand);
  };
  return { variables: checkList(variables, `the variables of ${place}`, checkItem), order, value };
}

function checkRestarts(restarts: Restarts): Restarts {
  checkOptions(restarts, 'restarts', ['kind', 'scale', 'base']);
  checkChoice(restarts.kind, 'The kind of restarts', ['constant', 'linear', 'geometric', 'luby']);
  checkAtLeast(restarts.scale, 1, 'The scale of restarts');
  if (restarts.base !== undefined) checkAtLeast(restarts.base, 1, 'The base of restarts');
  return { ...restarts };
}

/** A checked copy of a solver's options. */
export function checkSolverOptions(model: Model, options: SolverOptions = {}): SolverOptions {
  const isShared = typeof options === 'object' && options?.exchange !== undefined;
  checkOptions(options, 'Solver', [
    'seed',
    'learning',
    'search',
    'freeSearch',
    'restarts',
    ...(isShared ? ['exchange'] : []),
  ]);
  if (options.seed !== undefined) checkInteger(options.seed, 'The seed');
  checkFlag(options.learning, 'learning');
  checkFlag(options.freeSearch, 'freeSearch');
  const search = checkList(options.search ?? [], 'the search', (phase) => checkPhase(model, phase, 'a search phase'));
  return { ...options, search, restarts: options.restarts === undefined ? undefined : checkRestarts(options.restarts) };
}

function checkCall<Options extends SolveOptions>(
  model: Model,
  options: Options,
): Options & { readonly assumptions: Constraint[] } {
  for (const limit of SOLVE_LIMITS)
    if (options[limit] !== undefined) checkAtLeast(options[limit], 0, `The option ${limit}`);
  const { signal, log } = options;
  if (log !== undefined && typeof log !== 'boolean' && typeof log !== 'function') {
    throw new TypeError(`The option log must be true, false or a function, but is ${describeValue(log)}`);
  }
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw new TypeError(
      `The signal must be an AbortSignal, such as controller.signal, but is ${describeValue(signal)}`,
    );
  }
  const checkItem = (item: unknown, place: string): Constraint => checkOwner(model, checkConstraint(item, place));
  return { ...options, assumptions: checkList(options.assumptions ?? [], 'the assumptions', checkItem) };
}

/** A checked copy of the options of `solve`, or of the method that `place` names. */
export function checkSolveOptions(
  model: Model,
  options: SolveOptions = {},
  place = 'solve()',
): SolveOptions & { readonly assumptions: Constraint[] } {
  checkOptions(options, place, [...SOLVE_LIMITS, 'signal', 'assumptions', 'log']);
  return checkCall(model, options);
}

export function checkSolutionsOptions(
  model: Model,
  options: SolutionsOptions = {},
): SolutionsOptions & { readonly assumptions: Constraint[] } {
  checkOptions(options, 'solutions()', ['over', ...SHARED_LIMITS, 'signal', 'assumptions', 'log']);
  const checkItem = (item: unknown, place: string): IntVar => checkOwner(model, checkVariable(item, place));
  const over = options.over === undefined ? undefined : checkList(options.over, 'the option over', checkItem);
  return checkCall(model, { ...options, over });
}
