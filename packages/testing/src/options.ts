import { type Consistency, checkInteger, Domain, describeValue } from '@tautline/core';
import { checkChoice, checkList, checkOptions, LEVELS } from '@tautline/model';

/** The values that a variable's domain is drawn from: `[min, max]`, or a domain. */
export type ValuePool = readonly [min: number, max: number] | Domain;

/** A part of the check that can be left out. */
export type CheckPart = 'repeats' | 'negation' | 'conditions' | 'wakeUps' | 'solver';

/** Seeded choices, for a constraint's parameters. */
export interface Draw {
  /** An integer from `min` to `max`. */
  between(min: number, max: number): number;
  /** One of the items. */
  pick<T>(items: readonly T[]): T;
}

/** What `checkPropagator` tries and expects. */
export interface CheckOptions {
  /** The number of variables, or a list of numbers to choose from. */
  readonly arity: number | readonly number[];
  /** What domains are drawn from, for all variables or by position. Values within 0..1 give a `BoolVar`. */
  readonly values?: ValuePool | ((index: number, arity: number) => ValuePool);
  /** The level that propagation must reach, at least, where no variable is repeated. */
  readonly consistency?: Consistency;
  /** Asks for the level as `model.add(c, { consistency })` does, and expects neither less pruning nor more. */
  readonly exact?: boolean;
  /** Sometimes passes a number in place of a variable that has one value. */
  readonly numbers?: boolean;
  /** Parts to leave out. */
  readonly skip?: readonly CheckPart[];
  /** How many cases to try: 200 unless given. */
  readonly runs?: number;
  /** The same seed gives the same cases: 1 unless given. */
  readonly seed?: number;
  /** Domains are trimmed until brute force has at most this many assignments to try: 2000 unless given. */
  readonly maxAssignments?: number;
}

/** The options, checked and with their defaults. */
export interface Settings {
  /** For each arity, ascending: the pool of each position. */
  readonly pools: readonly (readonly Domain[])[];
  readonly consistency: Consistency | undefined;
  readonly exact: boolean;
  readonly numbers: boolean;
  readonly skip: readonly CheckPart[];
  readonly runs: number;
  readonly seed: number;
  readonly maxAssignments: number;
}

const KEYS = ['arity', 'values', 'consistency', 'exact', 'numbers', 'skip', 'runs', 'seed', 'maxAssignments'];
const PARTS: readonly CheckPart[] = ['repeats', 'negation', 'conditions', 'wakeUps', 'solver'];
const MOST_VARIABLES = 200;
const MOST_ASSIGNMENTS = 1_000_000;

export function settingsOf(options: CheckOptions): Settings {
  checkOptions(options ?? null, 'checkPropagator()', KEYS);
  const { arity, values, consistency } = options;
  const arities = (Array.isArray(arity) ? arity : [arity]).map((each) => within(each, 'arity', 0, MOST_VARIABLES));
  if (arities.length === 0) throw new RangeError('The arity of checkPropagator() must list at least one number');
  if (consistency !== undefined) checkChoice(consistency, 'The consistency of checkPropagator()', LEVELS);
  else if (options.exact) throw new TypeError('The option exact of checkPropagator() needs a consistency');
  return {
    pools: arities
      .sort((a, b) => a - b)
      .map((length) =>
        Array.from({ length }, (_, index) =>
          poolOf(typeof values === 'function' ? values(index, length) : (values ?? (length > 3 ? [-2, 3] : [-4, 6]))),
        ),
      ),
    consistency,
    exact: options.exact === true,
    numbers: options.numbers === true,
    skip: checkList(options.skip ?? [], 'the skip of checkPropagator()', (part, at) => checkChoice(part, at, PARTS)),
    runs: within(options.runs ?? 200, 'runs', 1, 1e9),
    seed: checkInteger(options.seed ?? 1, 'The seed of checkPropagator()'),
    maxAssignments: within(options.maxAssignments ?? 2000, 'maxAssignments', 1, MOST_ASSIGNMENTS),
  };
}

function within(value: unknown, option: string, min: number, max: number): number {
  const place = `The ${option} of checkPropagator()`;
  const number = checkInteger(value, place);
  if (number < min || number > max) throw new RangeError(`${place} must be from ${min} to ${max}, but is ${number}`);
  return number;
}

function poolOf(pool: ValuePool): Domain {
  const domain = Array.isArray(pool) && pool.length === 2 ? Domain.range(pool[0], pool[1]) : pool;
  if (domain instanceof Domain && domain.size > 0) return domain;
  throw new TypeError(
    'The values of checkPropagator() must be [min, max] or a Domain, such as Domain.of([1, 3, 5]), and not empty, ' +
      `but are ${domain instanceof Domain ? 'empty' : describeValue(pool)}`,
  );
}
