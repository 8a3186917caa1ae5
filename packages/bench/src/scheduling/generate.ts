import { Random } from '@tautline/core';

const CAPACITIES = [30, 35, 40, 45];
/** How far ahead a task's successors lie. The wider, the more tasks compete for the resources. */
const REACH = 200;

/** A random project of `size` tasks between a dummy start and end, in Patterson's format. */
export function generateProject(size: number): string {
  const random = new Random(size);
  const sink = size + 2;
  const line = (duration: number, demands: number[], successors: number[]): string =>
    [duration, ...demands, successors.length, ...successors].join(' ');

  const unreached = new Set(Array.from({ length: size }, (_, i) => i + 2));
  const tasks = [...unreached].map((task) => {
    const drawn = Array.from({ length: random.between(1, 3) }, () => Math.min(sink, task + random.between(1, REACH)));
    for (const next of drawn) unreached.delete(next);
    const demands = CAPACITIES.map(() => random.between(0, 1) * random.between(1, 10));
    return line(random.between(1, 10), demands, [...new Set(drawn)]);
  });
  const idle = CAPACITIES.map(() => 0);
  const head = [`${sink} ${CAPACITIES.length}`, CAPACITIES.join(' ')];
  return `${[...head, line(0, idle, [...unreached]), ...tasks, line(0, idle, [])].join('\n')}\n`;
}
