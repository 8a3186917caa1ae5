import { describeValue, Random } from '@tautline/core';
import type { Constraint, IntVar, Operand } from '@tautline/model';
import * as fc from 'fast-check';
import { BruteForce } from './brute-force';
import { type Case, cases } from './cases';
import { Fault } from './fault';
import { type Builder, Instance } from './instance';
import { type CheckOptions, type Draw, settingsOf } from './options';
import { checkSolutions } from './solutions';
import { checkSolving } from './solving';
import { checkWalks } from './walk';

/**
 * Tests a constraint's propagation against its plain meaning, on small random domains. `build` makes the constraint
 * from variables. At the first fault it throws an error that says what is wrong (unsound, weaker than declared, missed
 * wake-up, bad reason), with the smallest domains found to show it and the seed.
 */
export function checkPropagator<Variable extends Operand = IntVar>(
  build: (variables: Variable[], draw: Draw) => Constraint,
  options: CheckOptions,
): void {
  if (typeof build !== 'function') {
    throw new TypeError(
      `checkPropagator() needs a function such as ([x, y]) => x.lt(y), but got ${describeValue(build)}`,
    );
  }
  const settings = settingsOf(options);
  const make = (data: Case): Instance => new Instance(build as Builder, data, settings);
  const property = fc.property(cases(settings), (data) => checkCase(make(data)));
  const { counterexample, errorInstance } = fc.check(property, { seed: settings.seed, numRuns: settings.runs });
  // If it was `build` that threw, it does so again here, and its own error is the best report.
  if (counterexample !== null) throw report(shrink({ instance: make(counterexample[0]), error: errorInstance }, make));
}

interface Counterexample {
  readonly instance: Instance;
  readonly error: unknown;
}

function checkCase(instance: Instance): void {
  const truth = new BruteForce(instance);
  const random = new Random(instance.data.seed + 1);
  checkSolutions(instance, truth.solutions, random);
  checkWalks(instance, truth, random);
  if (!instance.settings.skip.includes('solver')) checkSolving(instance, truth.solutions, random);
}

/** Goes on where fast-check stops: drops single values for as long as a fault remains. */
function shrink(found: Counterexample, make: (data: Case) => Instance): Counterexample {
  const { data, droppable } = found.instance;
  for (const dropped of droppable) {
    const instance = make({ ...data, without: [...(data.without ?? []), dropped] });
    try {
      checkCase(instance);
    } catch (error) {
      return shrink({ instance, error }, make);
    }
  }
  return found;
}

function report({ instance, error }: Counterexample): Error {
  const { data, settings } = instance;
  const lines = [
    error instanceof Fault ? error.message : `throws: ${error instanceof Error ? error.message : error}`,
    `constraint: ${instance.constraint}`,
    `domains: ${instance.showDomains(instance.domains)}${data.narrowedLate ? ' (narrowed after posting)' : ''}`,
    `learning: ${data.learning}`,
    `seed: ${settings.seed}`,
  ];
  return new Error(`checkPropagator: ${lines.join('\n  ')}`, error instanceof Fault ? undefined : { cause: error });
}
