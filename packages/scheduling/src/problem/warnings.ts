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
  const checks = resources.map((machine) => {
    if (machine.kind !== 'machine' || !machine.setups) return undefined;
    const listed = Object.entries(machine.setups).flatMap(([from, row]) => [from, ...Object.keys(row)]);
    const exact = new NameMap(listed.map((family) => [family, true]));
    const alike = new NameMap([...new Set(listed)].map((family) => [plain(family), family]));
    const check = (family: string): void => {
      const meant = exact.has(family) ? undefined : alike.get(plain(family));
      if (meant === undefined || warnings.size >= MOST_WARNINGS) return;
      const [given, known, name] = [family, meant, machine.name].map(quoted);
      warnings.add(`The family ${given} needs no set-up on ${name}, whose set-ups list it as ${known}.`);
    };
    if (machine.initialFamily !== undefined) check(machine.initialFamily);
    return check;
  });
  for (const task of tasks) {
    for (const { uses } of task.modes) for (const { resource } of uses) checks[resource]?.(familyOf(task));
  }
  return [...warnings];
}
