// Problems that are short to state and large to solve.
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const NIGHT = { from: 8, to: 24, every: 24 };

const mode = (duration) => ({ duration, uses: [{ resource: 0, amount: 1 }] });

/** A problem on one resource, a machine unless told otherwise. A task's `duration` may be a list, for modes. */
export function onOneResource(resource, count, taskOf, rest = {}) {
  const tasks = times(count, (i) => {
    const { duration = 2, ...terms } = taskOf(i);
    return { name: `t${i}`, modes: [duration].flat().map(mode), ...terms };
  });
  return { resources: [{ kind: 'machine', name: 'r', ...resource }], tasks, precedences: [], ...rest };
}
