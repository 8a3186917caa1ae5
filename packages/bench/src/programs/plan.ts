// Solves a problem in a JSON file through the public API, and prints the answer with the time of the first schedule.
// usage: node plan.mjs FILE SECONDS [SEED]
import { readFileSync } from 'node:fs';
import { Schedule, type ScheduleResult } from 'tautline/scheduling';

/** Times count from the solve call. */
export interface Planned extends ScheduleResult {
  readonly first?: { readonly seconds: number; readonly objective: number | undefined };
}

const [file, seconds, seed] = process.argv.slice(2);
const schedule = Schedule.from(JSON.parse(readFileSync(file, 'utf8')));
const began = performance.now();
let first: Planned['first'];
const result = await schedule.solve({
  timeLimitMs: Number(seconds) * 1000,
  seed: seed === undefined ? undefined : Number(seed),
  onSchedule({ objective }) {
    first ??= { seconds: (performance.now() - began) / 1000, objective };
  },
});
console.log(JSON.stringify({ ...result, first } satisfies Planned));
