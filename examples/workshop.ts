// A joinery's day: six orders go through the saw, a bench and the paint booth, as punctually as can be.
import { writeFileSync } from 'node:fs';
import { formatSchedule, ganttChart, Schedule } from 'tautline/scheduling';

const at = (time: string): Date => new Date(`2030-03-04T${time}Z`);
const schedule = new Schedule({ name: 'Workshop', origin: '2030-03-04T07:00Z', unit: 'minute' });

const lunch = { from: at('12:00'), to: at('12:45') };
const saw = schedule.machine('saw', { breaks: [lunch] });
const bench = schedule.machine('bench', { breaks: [lunch] });
const router = schedule.machine('router', { breaks: [lunch] });
// Cleaning the spray gun takes longest from dark to light.
const setups = { white: { oak: 10, black: 10 }, oak: { white: 25, black: 10 }, black: { white: 30, oak: 25 } };
const booth = schedule.machine('paint booth', { setups, breaks: [{ from: at('07:00'), to: at('09:00') }] });
// Two joiners work the early shift, and a third comes in for the middle of the day.
const joiners = schedule.renewable('joiners', 2, { periods: [{ from: at('10:00'), to: at('14:00'), capacity: 3 }] });

const orders = [
  { job: 'table', cut: 50, join: 120, paint: 60, colour: 'oak', due: '13:00' },
  { job: 'chairs', cut: 70, join: 150, paint: 75, colour: 'oak', due: '16:00' },
  { job: 'shelf', cut: 40, join: 60, paint: 45, colour: 'white', due: '10:30' },
  { job: 'door', cut: 45, join: 90, paint: 50, colour: 'white', due: '12:00' },
  { job: 'desk', cut: 60, join: 135, paint: 55, colour: 'black', due: '15:00' },
  { job: 'stool', cut: 35, join: 75, paint: 40, colour: 'black', due: '17:00' },
];

for (const { job, cut, join, paint, colour, due } of orders) {
  // Joining can pause for lunch, and is a third quicker on the router than at the bench.
  const modes = [
    { duration: join, uses: [bench] },
    { duration: (join * 2) / 3, uses: [router] },
  ];
  schedule.chain([
    schedule.task(`cut ${job}`, { job, duration: cut, uses: [saw, joiners] }),
    schedule.task(`join ${job}`, { job, modes, uses: [joiners], stretch: true }),
    schedule.task(`paint ${job}`, { job, duration: paint, uses: [booth], family: colour, due: at(due) }),
  ]);
}
schedule.minimize({ tardiness: 10, makespan: 1 });

const { status, tasks, measures } = await schedule.solve({ timeLimitMs: 10_000 });
writeFileSync('workshop.svg', ganttChart(schedule.problem, tasks));
console.log(formatSchedule(schedule.problem, tasks));
console.log(`\n${status}: done in ${measures?.makespan} minutes, ${measures?.tardiness} minutes late in all`);
console.log('The chart is in workshop.svg');
