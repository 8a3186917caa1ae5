import type { Families } from '@tautline/flat';
import { condition, DISJUNCTIVE, type Model, type Steps } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { familyOf, setupTime } from '../problem/modes';
import type { MachineData } from '../problem/types';
import type { Claim } from './claims';

const MAX_FAMILIES = 1000;

/** Posts that a machine handles one task at a time, with its set-ups. */
export function* postMachine(model: Model, machine: MachineData, claims: readonly Claim[]): Steps<void> {
  if (claims.length < 2) return;
  const operands = claims.flatMap(({ start, duration, present }) => [start, duration, present ?? 1]);
  const families = yield* familiesOf(machine, claims);
  // Not through disjunctive(), which would check all of them again in one step.
  model.add(condition(DISJUNCTIVE, operands, { strict: true, setup: null, ...(families && { families }) }), {
    name: `capacity of ${machine.name}`,
  });
}

/** The families that the set-ups do not name count as one. Nothing, if no two claims need a set-up. */
export function* familiesOf(machine: MachineData, claims: readonly Pick<Claim, 'task'>[]): Steps<Families | undefined> {
  const { setups } = machine;
  if (!setups) return undefined;
  const named = new Set<string>();
  for (const family of new Set(claims.map(({ task }) => familyOf(task)))) {
    if (Object.hasOwn(setups, family)) for (const other of [family, ...Object.keys(setups[family])]) named.add(other);
    yield;
  }
  const indices = new Map<string | undefined, number>();
  const names: string[] = [];
  const of = yield* mapInSteps(claims, ({ task }) => {
    const key = named.has(familyOf(task)) ? familyOf(task) : undefined;
    if (!indices.has(key)) indices.set(key, names.push(familyOf(task)) - 1);
    return indices.get(key) as number;
  });
  if (names.length - Number(indices.has(undefined)) > MAX_FAMILIES) {
    throw new RangeError(
      `"${machine.name}" has set-ups among over ${MAX_FAMILIES} families. Give like tasks one family.`,
    );
  }
  const times = yield* mapInSteps(names, (from) => names.map((to) => setupTime(machine, from, to)));
  return times.some((row) => row.some((time) => time > 0)) ? { of, times } : undefined;
}
