// A machine's set-up times hold between direct successors, while `disjunctive` keeps a gap between every pair. The two
// agree unless a task in between can shorten a change-over. Then the gaps are lowered, and successors are modelled.
import { disjunctive, type IntVar, inverse, type Model, or } from '@tautline/model';
import { familyOf, setupTime, shortestWork } from '../problem/modes';
import type { MachineData } from '../problem/types';
import type { Claim } from './claims';
import { when } from './task-variables';

const MAX_FAMILIES = 1000;

/** The order of a machine's claims, as a round from a depot. The depot comes last in both lists. */
export interface Tour {
  readonly claims: readonly Claim[];
  readonly next: readonly IntVar[];
  readonly previous: readonly IntVar[];
}

/** Posts that a machine handles one task at a time, with its set-ups. */
export function postMachine(model: Model, machine: MachineData, claims: readonly Claim[]): Tour | undefined {
  if (claims.length < 2) return undefined;
  const name = `capacity of ${machine.name}`;
  const tasks = claims.map(({ start, duration, present }) => ({ start, duration, present }));
  if (!machine.setups) {
    model.add(disjunctive(tasks, { strict: true }), { name });
    return undefined;
  }
  const { direct, least } = setupMatrices(machine, claims);
  model.add(disjunctive(tasks, { strict: true, setup: least }), { name });
  const hasShortCut = direct.some((row, i) =>
    row.some((time, j) => claims[i].task !== claims[j].task && time > least[i][j]),
  );
  return hasShortCut ? postSuccessors(model, claims, direct, name) : undefined;
}

/** For each pair of claims, the set-up when one directly follows the other, and the least gap by any way round. */
function setupMatrices(machine: MachineData, claims: readonly Claim[]): { direct: number[][]; least: number[][] } {
  const shortest = new Map<string, number>();
  for (const { task } of claims) {
    shortest.set(
      familyOf(task),
      Math.min(shortestWork(task), shortest.get(familyOf(task)) ?? Number.POSITIVE_INFINITY),
    );
  }
  if (shortest.size > MAX_FAMILIES) {
    throw new RangeError(
      `"${machine.name}" has set-ups among over ${MAX_FAMILIES} families. Give like tasks one family.`,
    );
  }
  const families = [...shortest.keys()];
  const direct = families.map((from) => families.map((to) => setupTime(machine, from, to)));
  const least = direct.map((row) => [...row]);
  [...shortest.values()].forEach((work, via) => {
    const onward = least[via];
    for (const row of least) {
      const reached = row[via] + work;
      for (let to = 0; to < row.length; to++) row[to] = Math.min(row[to], reached + onward[to]);
    }
  });
  const indices = claims.map(({ task }) => families.indexOf(familyOf(task)));
  const byClaim = (matrix: readonly number[][]): number[][] => {
    const rows = matrix.map((row) => indices.map((to) => row[to]));
    return indices.map((from) => rows[from]);
  };
  return { direct: byClaim(direct), least: byClaim(least) };
}

/** A tour from a depot through the present claims. Time rises along it, so it cannot split into several. */
function postSuccessors(model: Model, claims: readonly Claim[], setups: readonly number[][], name: string): Tour {
  const depot = claims.length;
  const next = model.ints(depot + 1, 0, depot);
  const previous = model.ints(depot + 1, 0, depot);
  model.add(inverse(next, previous), { name });
  claims.forEach(({ start, duration, present }, i) => {
    model.add(present ? present.iff(next[i].ne(i)) : next[i].ne(i), { name });
    model.add(when([present], next[depot].ne(depot)), { name });
    claims.forEach((other, j) => {
      if (i !== j) model.add(or([next[i].ne(j), start.plus(duration).plus(setups[i][j]).le(other.start)]), { name });
    });
  });
  return { claims, next, previous };
}
