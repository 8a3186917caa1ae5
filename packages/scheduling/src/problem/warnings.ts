import { excerpt } from '@tautline/model';
import { familyOf } from './modes';
import { NameMap } from './name-map';
import type { ScheduleProblem } from './types';

const MOST_WARNINGS = 100;
const LONGEST_NAME = 100;

function plain(family: string): string {
  return family.replace(/\s/g, '').toLowerCase();
}

function quoted(name: string): string {
  return `"${excerpt(name, LONGEST_NAME)}"`;
}

/** What is allowed but probably a slip: a family that set-ups miss only by its case or spaces. */
export function warningsOf({ resources, tasks }: ScheduleProblem): string[] {
  const warnings = new Set<string>();
  const users = resources.map((machine): string[] | undefined =>
    machine.kind === 'machine' && machine.setups ? [machine.initialFamily ?? []].flat() : undefined,
  );
  for (const task of tasks) {
    for (const { uses } of task.modes) for (const { resource } of uses) users[resource]?.push(familyOf(task));
  }
  for (const [i, machine] of resources.entries()) {
    if (machine.kind !== 'machine' || !machine.setups) continue;
    const families = users[i] ?? [];
    const inUse = new NameMap(families.map((family) => [family, true]));
    const listed = new NameMap<true>();
    const alike = new NameMap<string>();
    for (const table of [machine.setups, ...Object.values(machine.setups)]) {
      for (const family of Object.keys(table)) {
        if (listed.has(family)) continue;
        listed.set(family, true);
        if (!inUse.has(family) || !alike.has(plain(family))) alike.set(plain(family), family);
      }
    }
    for (const family of families) {
      const meant = alike.get(plain(family));
      // Two spellings that are both listed and both in use are two families.
      if (meant === undefined || (listed.has(family) && inUse.has(meant)) || warnings.size >= MOST_WARNINGS) continue;
      const [given, known, name] = [family, meant, machine.name].map(quoted);
      warnings.add(
        listed.has(family)
          ? `The set-ups of ${name} list the family ${given} also as ${known}, which no task has.`
          : `The family ${given} needs no set-up on ${name}, whose set-ups list it as ${known}.`,
      );
    }
  }
  return [...warnings];
}
