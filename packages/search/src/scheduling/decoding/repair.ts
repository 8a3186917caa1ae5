// Mends an earlier plan, whose starts are the modes' wanted ones, and changes as little of it as it can.
import { NONE, type Steps } from '@tautline/core';
import type { Project } from '../project';
import type { Workshop } from './workshop';

/** Each round gives up on one more task that is off its start, and on more of them as the rounds go by. */
const ROUNDS_PER_TASK = 16;

/** By task: its mode in the earlier plan, or NONE. */
export function formerModes({ tasks }: Project): number[] {
  return tasks.map((modes) => modes.findIndex(({ wanted }) => wanted > -Infinity));
}

/**
 * Tasks keep their order, modes and starts, and give way as they must. Then those that cannot keep their place go to
 * the end of the list one by one, into the gaps that are left, so that they push no others. New tasks come last, and
 * in a second try at their priority values. `onPlan` is called after the first plan and the last of each try.
 */
export function* repair(workshop: Workshop, priorities: Float64Array, onPlan?: () => Steps): Steps {
  const { project, decoder, finest } = workshop;
  const formers = formerModes(project);
  if (formers.every((mode) => mode === NONE)) return;
  const starts = formers.map((mode, i) => project.tasks[i][mode]?.wanted ?? -Infinity);
  const last = starts.reduce((a, b) => Math.max(a, b));
  const span = 1 + last - starts.reduce((first, start) => (start > -Infinity && start < first ? start : first), last);
  for (const insertsNew of formers.includes(NONE) ? [false, true] : [false]) {
    const keys = Float64Array.from(priorities, (key) => (insertsNew ? Math.min(key, last) : last + 1));
    workshop.reset(project.size);
    decoder.wishes.set(formers);
    decoder.holds.set(starts);
    for (const [i, start] of starts.entries()) if (start > -Infinity) keys[finest.of[i]] = start;
    for (let round = 0, isSettled = false; !isSettled; round++) {
      workshop.listBy(finest, keys);
      const plan = yield* workshop.decode();
      const { times } = plan;
      const moved = decoder.list.filter((i) => decoder.holds[i] > -Infinity && times[2 * i] !== starts[i]);
      for (const i of moved.subarray(0, 2 ** Math.floor(round / ROUNDS_PER_TASK))) {
        keys[finest.of[i]] = starts[i] + span + 1;
        decoder.wishes[i] = NONE;
        decoder.holds[i] = -Infinity;
      }
      isSettled = moved.length === 0;
      if (isSettled && plan.beats(workshop.mended)) workshop.mended.copyFrom(plan);
      if (onPlan !== undefined && (round === 0 || isSettled)) yield* onPlan();
    }
  }
}
