import { builtProgram } from '../build';
import { scratchFile } from '../files';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { WakeUpAnswer } from '../programs/wake-ups';
import { reportFault } from '../race';
import { startTable } from '../table';

/** A model, the level of its arithmetic, and the value tried first: middle ones leave more holes. */
const CASES = ['magic boundsR', 'golomb boundsR', 'weighted boundsZ', 'intervals boundsZ'].flatMap((model) => [
  `${model} min`,
  `${model} middle`,
]);
const REPEATS = 3;

function percentSaved(withEvents: number, without: number): string {
  return `${Math.round(100 * (1 - withEvents / without))}%`;
}

export async function run({ runOurs, only, timeLimit }: Options): Promise<void> {
  if (!runOurs) return;
  const program = builtProgram('wake-ups', scratchFile('.'));
  const cases = CASES.filter((name) => only.test(name));
  const printRow = startTable(
    ['case', 'nodes', 'runs', 'runs, every change', 'saved', 'CPU s', 'CPU s, every change', 'saved'],
    cases,
  );
  for (const name of cases) {
    const fastest: WakeUpAnswer[] = [];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      for (const [i, waking] of ['events', 'every'].entries()) {
        const { printed } = await measureJson<WakeUpAnswer>([...program, name, waking], timeLimit);
        if (repeat === 0 || printed.cpuSeconds < fastest[i].cpuSeconds) fastest[i] = printed;
      }
    }
    const [events, every] = fastest;
    const runs = [events.runs, every.runs, percentSaved(events.runs, every.runs)];
    const times = [events.cpuSeconds, every.cpuSeconds, percentSaved(events.cpuSeconds, every.cpuSeconds)];
    printRow([name, events.nodes, ...runs, ...times]);
    if (events.nodes !== every.nodes || events.solutions !== every.solutions) {
      reportFault(`${name}: waking on every change alters the search, so a wake-up is missed`);
    }
  }
}
