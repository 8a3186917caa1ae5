// Renovating a shop with a crew of four, in days. The crew rests at weekends, while screed dries regardless.
import { writeFileSync } from 'node:fs';
import { formatSchedule, ganttChart, Schedule } from 'tautline/scheduling';

const schedule = new Schedule({ name: 'Shop renovation', origin: '2030-04-01', unit: 'day', horizon: 70 });
const crew = schedule.renewable('crew', 4, {
  breaks: [{ from: 5, to: 7, every: 7 }],
  periods: [{ from: new Date('2030-04-15'), to: new Date('2030-04-20'), capacity: 3 }],
});
const budget = schedule.consumable('budget', 8, { deliveries: [{ at: new Date('2030-04-15'), amount: 10 }] });

const needs = (people: number, cost: number) => [
  { resource: crew, amount: people },
  { resource: budget, amount: cost },
];
const work = (name: string, duration: number, people: number, cost: number) =>
  schedule.task(name, { duration, uses: needs(people, cost), stretch: true });

const strip = work('strip out', 3, 4, 1);
const wiring = work('wiring', 4, 2, 2);
const plumbing = work('plumbing', 3, 2, 2);
const screed = work('screed', 2, 3, 2);
const plaster = work('plaster', 4, 2, 1);
const front = work('shop front', 6, 1, 3);
const paint = work('paint', 3, 2, 1);
// The floor is laid by the crew, or faster and dearer by a contractor.
const floor = schedule.task('floor', {
  stretch: true,
  modes: [
    { duration: 4, uses: needs(3, 2) },
    { duration: 2, uses: needs(1, 4) },
  ],
});
const fit = work('fit out', 3, 4, 2);
const opening = schedule.task('opening', { duration: 0, deadline: new Date('2030-05-17') });

schedule.chain([strip, wiring, plaster, paint, fit, opening]);
schedule.chain([strip, plumbing, screed]);
schedule.precedence(screed, floor, { minLag: 5 });
schedule.precedence(floor, fit);
schedule.chain([strip, front, opening]);

const { status, objective, tasks } = await schedule.solve({ timeLimitMs: 10_000 });
writeFileSync('project.svg', ganttChart(schedule.problem, tasks));
console.log(formatSchedule(schedule.problem, tasks));
console.log(`\n${status}: open after ${objective} days. The chart is in project.svg`);
