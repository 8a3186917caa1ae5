import { describeValue } from '@tautline/core';
import { checkChoice, checkList } from '../expressions/operands';
import type { CustomOptions, PropagatorPriority, WakeEvent } from './types';

/** A custom constraint's options, checked and copied. Its scope is the operands of its node. */
export interface Definition extends Pick<CustomOptions, 'name' | 'holds' | 'propagate' | 'explain' | 'priority'> {
  readonly wakes: readonly WakeEvent[];
  readonly idempotent: boolean;
  readonly state: readonly number[];
  readonly trackChanges: boolean;
}

const EVENTS: readonly WakeEvent[] = ['fixed', 'min', 'max', 'bounds', 'domain'];
export const PRIORITIES: readonly PropagatorPriority[] = ['constant', 'linear', 'quadratic', 'slow'];

/** Checks all options but the name and the scope, of which there are `arity` items. */
export function definitionOf(options: CustomOptions, arity: number): Definition {
  const { name, holds, propagate, explain, priority, wake = 'domain' } = options;
  const of = `of the custom constraint "${name}"`;
  checkType(holds, `The option holds ${of}`, 'function');
  checkType(propagate, `The option propagate ${of}`, 'function');
  if (explain !== undefined) checkType(explain, `The option explain ${of}`, 'function');
  if (priority !== undefined) checkChoice(priority, `The priority ${of}`, PRIORITIES);
  const wakes = Array.isArray(wake)
    ? checkList(wake, `the wake ${of}`, (event, place) => checkChoice(event, place, EVENTS))
    : new Array<WakeEvent>(arity).fill(checkChoice(wake, `The wake ${of}`, EVENTS));
  if (wakes.length !== arity) {
    throw new RangeError(`The wake ${of} lists ${wakes.length} events, but its scope has ${arity} variables`);
  }
  return {
    name,
    holds,
    propagate,
    explain,
    priority,
    wakes,
    idempotent: checkType(options.idempotent ?? false, `The option idempotent ${of}`, 'boolean'),
    state: checkList(options.state ?? [], `the state ${of}`, (item, at) => checkType(item as number, at, 'number')),
    trackChanges: checkType(options.trackChanges ?? false, `The option trackChanges ${of}`, 'boolean'),
  };
}

export function checkType<T>(value: T, place: string, type: 'function' | 'boolean' | 'number' | 'string'): T {
  if (typeof value === type) return value;
  throw new TypeError(`${place} must be a ${type}, but is ${describeValue(value)}`);
}

/** A wrong use of the contract. Its message names the constraint already. */
export class Misuse extends Error {
  constructor({ name }: Definition, what: string) {
    super(`The custom constraint "${name}" ${what}`);
  }
}

/** What the user's function threw, as an error that names the constraint. */
export function blame({ name }: Definition, method: string, thrown: unknown): Error {
  if (thrown instanceof Misuse) return thrown;
  const message = thrown instanceof Error ? thrown.message : describeValue(thrown);
  return new Error(`The custom constraint "${name}" threw in ${method}(): ${message}`, { cause: thrown });
}

/** Asks the user's meaning. */
export function isSolution(definition: Definition, values: readonly number[]): boolean {
  let answer: unknown;
  try {
    answer = definition.holds(values);
  } catch (thrown) {
    throw blame(definition, 'holds', thrown);
  }
  if (typeof answer === 'boolean') return answer;
  throw new Misuse(definition, `must return true or false from holds(), but returned ${describeValue(answer)}`);
}
