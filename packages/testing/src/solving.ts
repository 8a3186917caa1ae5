// The constraint in a real search. Side constraints that prune late force conflicts, so that reasons get used.
import type { Random } from '@tautline/core';
import { type Constraint, type IntVar, or, Solver, sum } from '@tautline/model';
import { type Row, satisfies } from './brute-force';
import { Fault } from './fault';
import type { Instance } from './instance';

/** Side constraints are added until no more solutions than this are left. */
const MOST_SOLUTIONS = 30;
const MOST_SIDE_CONSTRAINTS = 24;

/** Compares the solver's solutions and optimum with brute force, learning on and off. It fills the instance's model. */
export function checkSolving(instance: Instance, solutions: readonly Row[], random: Random): void {
  const { model, variables, domains, constraint, requestedLevel } = instance;
  const sides: Constraint[] = [];
  let left = solutions;
  while (variables.length > 0 && sides.length < MOST_SIDE_CONSTRAINTS) {
    const side = sideConstraint(instance, random);
    sides.push(side);
    left = left.filter((row) => satisfies(side, row));
    if (left.length <= MOST_SOLUTIONS && random.below(4) === 0) break;
  }
  for (const [i, variable] of variables.entries()) model.add(variable.in(domains[i]));
  model.add(constraint, { consistency: requestedLevel });
  for (const side of sides) model.add(side);

  const expect = (learning: boolean, complaint: string | undefined): void => {
    if (complaint === undefined) return;
    const setting = `with learning ${learning ? 'on' : 'off'} the solver ${complaint}`;
    throw new Fault('wrong answer', `${setting}\n  side constraints: ${sides.join('; ')}`);
  };
  const seed = random.below(1000);
  for (const learning of [false, true]) {
    const found = Array.from(new Solver(model, { learning, seed }).solutions(), (each) => each.value(variables));
    expect(learning, mismatch(instance, found, left));
  }

  const weights = variables.map(() => random.between(-1, 1));
  // Wider sums could pass the solver's limit on an objective.
  if (variables.reduce((total, { domain }) => total + Math.max(domain.max, -domain.min), 0) > 1e15) return;
  model.minimize(sum(variables, weights));
  const costs = left.map((row) => row.reduce((total, value, i) => total + weights[i] * value, 0));
  const best = costs.length === 0 ? undefined : costs.reduce((a, b) => Math.min(a, b));
  const { learning } = instance.data;
  const { objective } = new Solver(model, { learning, seed }).solveSync();
  if (objective !== best) expect(learning, `minimises ${model.objectives[0].expression} to ${objective}, not ${best}`);
}

function mismatch(instance: Instance, found: readonly Row[], expected: readonly Row[]): string | undefined {
  const missing = new Map(expected.map((row) => [row.join(), row]));
  const extra = found.find((row) => !missing.delete(row.join()));
  if (extra !== undefined) return `lists ${instance.showValues(extra)} wrongly or twice`;
  const [lost] = missing.values();
  return lost && `loses the solution ${instance.showValues(lost)}`;
}

function sideConstraint({ variables, domains }: Instance, random: Random): Constraint {
  const atom = (x: IntVar = random.pick(variables)): Constraint => {
    const relation = random.pick(['eq', 'ne', 'le', 'ge'] as const);
    return x[relation](random.below(4) === 0 ? random.pick(variables) : random.pick([...domains[x.index]]));
  };
  return or([atom(), atom(), atom()]);
}
