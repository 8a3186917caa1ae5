import { Random } from '@tautline/core';
import type { ScheduleProblem, TaskData } from '@tautline/scheduling';

const STAGES = 8;
const STEPS = 5;
const FAMILIES = ['a', 'b', 'c', 'd', 'e', 'f'];
/** The orders for each machine of a stage, which take about four weeks. */
const ORDERS_PER_MACHINE = 200;
const WORKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri'] as const;

/** A plant in two shifts, whose orders pass five of eight stages of like machines with set-ups, and share a crew. */
export function generatePlant(operations: number): ScheduleProblem {
  const random = new Random(operations);
  const count = operations / STEPS;
  const width = Math.max(3, Math.ceil(count / ORDERS_PER_MACHINE));
  const shifts = [{ days: WORKDAYS, from: '06:00', to: '22:00' }];
  const byFamily = <T>(make: (family: string) => T): Record<string, T> =>
    Object.fromEntries(FAMILIES.map((family) => [family, make(family)]));
  const machines = Array.from({ length: STAGES * width }, (_, i) => ({
    kind: 'machine' as const,
    name: `machine ${i}`,
    shifts,
    setups: byFamily((from) => byFamily((to) => (from === to ? 0 : 5 * random.between(3, 9)))),
  }));
  const crew = { kind: 'renewable' as const, name: 'crew', capacity: 6 * width, shifts };
  const tasks: TaskData[] = [];
  const orders = Array.from({ length: count }, (_, order) => {
    const stages = [...Array(STAGES).keys()];
    while (stages.length > STEPS) stages.splice(random.below(stages.length), 1);
    const family = random.pick(FAMILIES);
    const members = stages.map((stage) => {
      const [first, work] = [random.below(width), random.between(40, 160)];
      const modes = [0, 1, 2].map((k) => ({
        duration: work + random.below(40),
        uses: [stage * width + ((first + k) % width), machines.length].map((resource) => ({ resource, amount: 1 })),
      }));
      return tasks.push({ name: `${order}/${stage}`, family, stretch: true, modes }) - 1;
    });
    const due = 1500 + random.below(Math.ceil((170 * count) / width));
    return { name: `order ${order}`, tasks: members, due, weight: random.between(1, 3) };
  });
  return {
    clock: { origin: '2030-03-04T06:00', unit: 'minute', timeZone: 'Europe/Berlin' },
    horizon: 120 * 1440,
    resources: [...machines, crew],
    tasks,
    precedences: orders.flatMap((order) => order.tasks.slice(1).map((to) => ({ from: to - 1, to }))),
    orders,
    objective: { tardiness: 1 },
  };
}
