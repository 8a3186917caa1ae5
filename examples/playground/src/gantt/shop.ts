import { Schedule, type ScheduleProblem } from 'tautline/scheduling';
import { dice } from '../dice';

export interface Shop {
  readonly problem: ScheduleProblem;
  /** The work of its longest job or its busiest machine: a lower bound that needs no search. */
  readonly longestWork: number;
}

/** A job shop with random routes and durations. The same seed gives the same shop. */
export function randomShop(jobs: number, machineCount: number, seed: number): Shop {
  const below = dice(seed);
  const work = new Map<unknown, number>();
  const schedule = new Schedule();
  const machines = Array.from({ length: machineCount }, (_, i) => schedule.machine(`M${i + 1}`));
  for (let i = 1; i <= jobs; i++) {
    const unvisited = [...machines];
    const operations = machines.map((_, step) => {
      const uses = unvisited.splice(below(unvisited.length), 1);
      const job = `J${i}`;
      const duration = 10 + below(90);
      for (const owner of [job, ...uses]) work.set(owner, (work.get(owner) ?? 0) + duration);
      return schedule.task(`${job}.${step + 1}`, { job, duration, uses });
    });
    schedule.chain(operations);
  }
  return { problem: schedule.problem, longestWork: Math.max(...work.values()) };
}
