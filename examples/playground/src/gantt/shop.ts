import { Schedule, type ScheduleProblem } from 'tautline/scheduling';
import { dice } from '../dice';

/** A job shop with random routes and durations. The same seed gives the same shop. */
export function randomShop(jobs: number, machineCount: number, seed: number): ScheduleProblem {
  const below = dice(seed);
  const schedule = new Schedule();
  const machines = Array.from({ length: machineCount }, (_, i) => schedule.machine(`M${i + 1}`));
  for (let i = 1; i <= jobs; i++) {
    const unvisited = [...machines];
    const operations = machines.map((_, step) => {
      const uses = unvisited.splice(below(unvisited.length), 1);
      return schedule.task(`J${i}.${step + 1}`, { job: `J${i}`, duration: 10 + below(90), uses });
    });
    schedule.chain(operations);
  }
  return schedule.problem;
}
