// A machine's set-up times hold between direct successors, while `disjunctive` keeps a gap between every pair. The two
// agree unless a task in between can shorten a change-over. Then the gaps are lowered, and successors are modelled.
import { condition, DISJUNCTIVE, type IntVar, inverse, type Model, or, type Steps } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { familyOf, greatest, setupTime, shortestWork } from '../problem/modes';
import type { MachineData, TaskData } from '../problem/types';
import type { Claim } from './claims';
import { when } from './task-variables';

const MAX_FAMILIES = 1000;

/** The order of a machine's claims, as a round from a depot. The depot comes last in both lists. */
export interface Tour {
  readonly claims: readonly Claim[];
  readonly next: readonly IntVar[];
  readonly previous: readonly IntVar[];
}

/** The claims of one family on a machine. */
interface Family {
  readonly index: number;
  /** The least work among them. */
  work: number;
  readonly tasks: Set<TaskData>;
}

/** Posts that a machine handles one task at a time, with its set-ups. */
export function* postMachine(model: Model, machine: MachineData, claims: readonly Claim[]): Steps<Tour | undefined> {
  if (claims.length < 2) return undefined;
  const name = `capacity of ${machine.name}`;
  const operands = claims.flatMap(({ start, duration, present }) => [start, duration, present ?? 1]);
  // Not through disjunctive(), which would copy the rows that a family's tasks share.
  const post = (setup: number[][] | null): void =>
    model.add(condition(DISJUNCTIVE, operands, { strict: true, setup }), { name });
  if (!machine.setups) {
    post(null);
    return undefined;
  }
  const byName = yield* familiesOf(machine, claims);
  const families = [...byName.values()];
  const direct = yield* mapInSteps(byName.keys(), (from) =>
    Array.from(byName.keys(), (to) => setupTime(machine, from, to)),
  );
  const least = yield* leastGaps(direct, families);
  const indices = claims.map(({ task }) => (byName.get(familyOf(task)) as Family).index);
  const rows = yield* mapInSteps(least, (row) => indices.map((to) => row[to]));
  post(indices.map((from) => rows[from]));
  const shortCuts = yield* mapInSteps(families, ({ index, tasks }) =>
    direct[index].some((time, to) => (to !== index || tasks.size > 1) && time > least[index][to]),
  );
  if (!shortCuts.includes(true)) return undefined;
  return yield* postSuccessors(model, claims, (i, j) => direct[indices[i]][indices[j]], name);
}

function* familiesOf(machine: MachineData, claims: readonly Claim[]): Steps<Map<string, Family>> {
  const families = new Map<string, Family>();
  for (const task of new Set(claims.map((claim) => claim.task))) {
    const family = families.get(familyOf(task)) ?? { index: families.size, work: Infinity, tasks: new Set() };
    family.work = Math.min(family.work, shortestWork(task));
    family.tasks.add(task);
    families.set(familyOf(task), family);
    yield;
  }
  if (families.size <= MAX_FAMILIES) return families;
  throw new RangeError(
    `"${machine.name}" has set-ups among over ${MAX_FAMILIES} families. Give like tasks one family.`,
  );
}

/** The least gap from each family to each by any way round, by Floyd and Warshall's algorithm. */
function* leastGaps(direct: readonly number[][], families: readonly Family[]): Steps<number[][]> {
  const least = yield* mapInSteps(direct, (row) => [...row]);
  const longest = yield* mapInSteps(direct, greatest);
  for (const { index: via, work } of families) {
    for (const [from, row] of least.entries()) {
      if (row[via] + work >= longest[from]) continue;
      lower(row, row[via] + work, least[via]);
      yield;
    }
    yield;
  }
  return least;
}

function lower(row: number[], reached: number, onward: readonly number[]): void {
  for (let to = 0; to < row.length; to++) row[to] = Math.min(row[to], reached + onward[to]);
}

/** A tour from a depot through the present claims. Time rises along it, so it cannot split into several. */
function* postSuccessors(
  model: Model,
  claims: readonly Claim[],
  setup: (first: number, second: number) => number,
  name: string,
): Steps<Tour> {
  const depot = claims.length;
  const next = model.ints(depot + 1, 0, depot);
  const previous = model.ints(depot + 1, 0, depot);
  model.add(inverse(next, previous), { name });
  for (const [i, { end, present }] of claims.entries()) {
    model.add(present ? present.iff(next[i].ne(i)) : next[i].ne(i), { name });
    model.add(when([present], next[depot].ne(depot)), { name });
    for (const [j, other] of claims.entries()) {
      if (i !== j) model.add(or([next[i].ne(j), end.plus(setup(i, j)).le(other.start)]), { name });
      if (j % 64 === 0) yield;
    }
  }
  return { claims, next, previous };
}
