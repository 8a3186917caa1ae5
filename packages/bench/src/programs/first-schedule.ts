// Solves a scheduling file through the public API, and prints the answer with the time of the first schedule.
// usage: node first-schedule.mjs FILE SECONDS [SEED]
import { readFileSync } from 'node:fs';
import { readInstance, Schedule } from 'tautline/scheduling';
import type { Answer } from '../scheduling/answer';

export interface TimedAnswer extends Answer {
  /** `seconds` counts from the start of the process. */
  readonly first?: { readonly seconds: number; readonly makespan: number | undefined };
}

const [file, seconds, seed] = process.argv.slice(2);
const schedule = Schedule.from(readInstance(readFileSync(file)));
let first: TimedAnswer['first'];
const { status, objective, bound, stats, tasks } = await schedule.solve({
  timeLimitMs: Number(seconds) * 1000,
  seed: seed === undefined ? undefined : Number(seed),
  onSchedule(timetable) {
    first ??= { seconds: performance.now() / 1000, makespan: timetable.objective };
  },
});
const answer: TimedAnswer = { status, objective, bound, stats, tasks, first };
console.log(JSON.stringify(answer));
