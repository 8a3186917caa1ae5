import { describeValue, Random } from '@tautline/core';
import type { Constraint, IntVar, Operand } from '@tautline/model';
import * as fc from 'fast-check';
import { BruteForce } from './brute-force';
import { type Case, cases } from './cases';
import { Fault } from './fault';
import { type Builder, Instance } from './instance';
import { type CheckOptions, type Draw, type Settings, settingsOf } from './options';
import { checkSolutions } from './solutions';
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
  const property = fc.property(cases(settings), (data) => checkCase(new Instance(build as Builder, data, settings)));
  const { failed, counterexample, errorInstance } = fc.check(property, { seed: settings.seed, numRuns: settings.runs });
  if (failed) throw report(errorInstance, build as Builder, (counterexample as [Case])[0], settings);
}

function checkCase(instance: Instance): void {
  const truth = new BruteForce(instance);
  const random = new Random(instance.data.seed + 1);
  checkSolutions(instance, truth.solutions, random);
  checkWalks(instance, truth, random);
}

function report(error: unknown, build: Builder, data: Case, settings: Settings): Error {
  // If it was `build` that threw, it does so again here, and its own error is the best report.
  const instance = new Instance(build, data, settings);
  const lines = [
    error instanceof Fault ? error.message : `throws: ${error instanceof Error ? error.message : error}`,
    `constraint: ${instance.constraint}`,
    `domains: ${instance.showDomains(instance.domains)}${data.narrowedLate ? ' (narrowed after posting)' : ''}`,
    `learning: ${data.learning}`,
    `seed: ${settings.seed}`,
  ];
  return new Error(`checkPropagator: ${lines.join('\n  ')}`, error instanceof Fault ? undefined : { cause: error });
}
