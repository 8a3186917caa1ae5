import type { ModeData, ScheduleProblem, TaskData } from './types';

type Setting = Pick<ScheduleProblem, 'resources' | 'tasks'>;

/** The test is made for each pair of modes. */
const MOST_PAIRS = 100_000;
const MOST_PAIRS_IN_ALL = 5_000_000;

/** By machine and renewable resource: in how many of its modes a task uses it. */
function usesOf({ resources }: Setting, { modes }: TaskData): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { resource } of modes.flatMap((mode) => mode.uses)) {
    if (resources[resource].kind !== 'consumable') counts.set(resource, (counts.get(resource) ?? 0) + 1);
  }
  return counts;
}

/** By mode of the first task and of the second: whether the two are on the same resource then. */
export function matchingModes(problem: Setting, pair: readonly number[]): boolean[][] {
  const [a, b] = pair.map((task) => problem.tasks[task]);
  const [ofA, ofB] = [usesOf(problem, a), usesOf(problem, b)];
  const isChoice = (resource: number): boolean =>
    ofA.get(resource) !== a.modes.length || ofB.get(resource) !== b.modes.length;
  const choices = new Set([...ofA.keys()].filter((resource) => ofB.has(resource) && isChoice(resource)));
  const keyOf = ({ uses }: ModeData): string =>
    uses
      .flatMap(({ resource }) => (choices.has(resource) ? [resource] : []))
      .sort()
      .join();
  const keys = b.modes.map(keyOf);
  return a.modes.map(keyOf).map((key) => keys.map((other) => key === other && (key !== '' || choices.size === 0)));
}

/** Throws if two tasks can never be on the same resource. Returns their pairs of modes, added to the `earlier` ones. */
export function checkSameResource(problem: Setting, pair: readonly number[], place: string, earlier: number): number {
  const [a, b] = pair.map((task) => problem.tasks[task]);
  const both = `"${a.name}" and "${b.name}"`;
  if (a.modes.length * b.modes.length > MOST_PAIRS) {
    throw new RangeError(`${place} takes at most ${MOST_PAIRS} pairs of modes, but ${both} have more.`);
  }
  const total = earlier + a.modes.length * b.modes.length;
  if (total > MOST_PAIRS_IN_ALL) {
    throw new RangeError(`${place} takes at most ${MOST_PAIRS_IN_ALL} pairs of modes in all, which ${both} exceed.`);
  }
  const [ofA, ofB] = [a, b].map((task) => [...usesOf(problem, task).keys()]);
  const isMachine = (resource: number): boolean => problem.resources[resource].kind === 'machine';
  const needsMachine = ofA.some(isMachine) && ofB.some(isMachine);
  const known = new Set(ofB);
  if (ofA.some((resource) => known.has(resource) && (isMachine(resource) || !needsMachine))) return total;
  throw new TypeError(`${place} cannot hold: ${both} have no ${needsMachine ? 'machine' : 'resource'} in common.`);
}
