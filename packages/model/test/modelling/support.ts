import { Kind } from '@tautline/flat';
import { fromDocument, Solver, sum, toDocument } from 'tautline';
import { expect } from 'vitest';
import { flatOf, skipQuickTry } from '../flat/support';

export function assignments(variables): number[][] {
  return variables.reduce(
    (rows, { domain }) => rows.flatMap((row) => [...domain].map((value) => [...row, value])),
    [[]],
  );
}

export const copyOf = (model) => fromDocument(JSON.stringify(toDocument(model)));

const listed = (solver) => Array.from(solver.solutions(), (solution) => solution.toJSON().values.join()).sort();

/**
 * Holds `build(model)`'s constraint against `holds`, a plain test of the variables' values: as it is, negated, reified
 * and soft, directly and after a document, by listing and on the flat model.
 */
export function expectMeaning(makeModel, build, holds): void {
  skipQuickTry();
  const uses = {
    plain: [(model, rule) => model.add(rule), (truth) => truth],
    negated: [(model, rule) => model.add(rule.not()), (truth) => !truth],
    reified: [(model, rule, flag) => model.add(flag.iff(rule)), (truth, flag) => truth === (flag === 1)],
    implied: [(model, rule, flag) => model.add(flag.implies(rule)), (truth, flag) => truth || flag === 0],
  };
  for (const [name, [state, allows]] of Object.entries(uses)) {
    const model = makeModel();
    const arity = model.variables.length;
    const rule = build(...model.variables);
    state(model, rule, name === 'plain' || name === 'negated' ? undefined : model.bool('flag'));
    const expected = assignments(model.variables).filter((row) => allows(holds(...row.slice(0, arity)), row.at(-1)));
    const solved = name === 'negated' || name === 'implied' ? copyOf(model) : model;
    expect(listed(new Solver(solved)), `${name}: ${rule}`).toEqual(expected.map(String).sort());
    const weights = solved.variables.map((_, i) => (name === 'negated' ? 1 : -1) * (-2) ** i);
    solved.minimize(sum(solved.variables, weights));
    const costs = expected.map((row) => row.reduce((total, value, i) => total + weights[i] * value, 0));
    expect(new Solver(solved).solveSync().objective ?? Infinity, `best ${name}: ${rule}`).toBe(Math.min(...costs));
  }
  const model = makeModel();
  model.addSoft(build(...model.variables), { weight: 3 });
  model.minimize(model.variables[0]);
  const costs = assignments(model.variables).map((row) => row[0] + (holds(...row) ? 0 : 3));
  expect(new Solver(copyOf(model)).solveSync()).toMatchObject({ status: 'optimal', objective: Math.min(...costs) });
  expect(flatOf(model).rows.filter(({ kind }) => kind === Kind.Opaque)).toEqual([]);
}
