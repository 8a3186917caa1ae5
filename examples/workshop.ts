// A joinery's day: six orders go through the saw, a bench and the paint booth, as punctually as can be. Then the router
// breaks down and a rush order comes in, and the plan is mended with few changes.
import { writeFileSync } from 'node:fs';
import { formatSchedule, ganttChart, Schedule } from 'tautline/scheduling';

const at = (time: string): string => `2030-03-04T${time}`;

const orders = [
  { name: 'table', cut: 50, join: 120, paint: 60, colour: 'oak', due: '13:00' },
  { name: 'chairs', cut: 70, join: 150, paint: 75, colour: 'oak', due: '16:00' },
  { name: 'shelf', cut: 40, join: 60, paint: 45, colour: 'white', due: '10:30' },
  { name: 'door', cut: 45, join: 90, paint: 50, colour: 'white', due: '12:00' },
  { name: 'desk', cut: 60, join: 135, paint: 55, colour: 'black', due: '15:00' },
  { name: 'stool', cut: 35, join: 75, paint: 40, colour: 'black', due: '17:00' },
];

function workshop(work: typeof orders, repairs: { from: string; to: string }[]): Schedule {
  const clock = { origin: at('07:00'), unit: 'minute', timeZone: 'Europe/Berlin' } as const;
  const schedule = new Schedule({ name: 'Workshop', ...clock, horizon: '2030-03-06' });
  const shifts = [
    { from: '07:00', to: '12:00' },
    { from: '12:45', to: '19:00' },
  ];
  const saw = schedule.machine('saw', { shifts });
  const bench = schedule.machine('bench', { shifts });
  const router = schedule.machine('router', { shifts, breaks: repairs });
  // Cleaning the spray gun takes longest from dark to light.
  const setups = { white: { oak: 10, black: 10 }, oak: { white: 25, black: 10 }, black: { white: 30, oak: 25 } };
  const booth = schedule.machine('paint booth', { setups, shifts: [{ from: '09:00', to: '19:00' }] });
  // Two joiners work the early shift, and a third comes in for the middle of the day.
  const joiners = schedule.renewable('joiners', 2, { periods: [{ from: at('10:00'), to: at('14:00'), capacity: 3 }] });

  for (const { name, cut, join, paint, colour, due } of work) {
    // Joining can pause for lunch, and is a third quicker on the router than at the bench.
    const modes = [
      { duration: join, uses: [bench] },
      { duration: (join * 2) / 3, uses: [router] },
    ];
    const steps = [
      schedule.task(`cut ${name}`, { duration: cut, uses: [saw, joiners] }),
      schedule.task(`join ${name}`, { modes, uses: [joiners], stretch: true }),
      schedule.task(`paint ${name}`, { duration: paint, uses: [booth], family: colour }),
    ];
    schedule.chain(steps);
    schedule.order(name, steps, { due: at(due) });
  }
  return schedule;
}

const morning = workshop(orders, []);
morning.minimize({ tardiness: 10, makespan: 1 });
const plan = await morning.solve({ timeLimitMs: 10_000 });
console.log(formatSchedule(morning.problem, plan.tasks));
console.log(
  `\n${plan.status}: done in ${plan.measures?.makespan} minutes, ${plan.measures?.tardiness} minutes late in all`,
);

console.log('\nAt 11:00 a rush order comes in, and the router will be down from 12:45 to 14:00.\n');
const rush = { name: 'frame', cut: 20, join: 30, paint: 25, colour: 'black', due: '16:00' };
const noon = workshop([...orders, rush], [{ from: at('12:45'), to: at('14:00') }]);
// Moving a task is worth a quarter of an hour of lateness.
noon.minimize({ tardiness: 1, changedTasks: 15 });
const mended = await noon.solve({ from: plan.tasks, frozenUntil: at('11:00'), timeLimitMs: 10_000 });
console.log(formatSchedule(noon.problem, mended.tasks));
console.log(
  `\n${mended.status}: ${mended.measures?.changedTasks} tasks changed, ${mended.measures?.tardiness} minutes late in all`,
);

writeFileSync('workshop-mended.svg', ganttChart(noon.problem, mended.tasks));
writeFileSync('workshop.svg', ganttChart(morning.problem, plan.tasks));
console.log('The charts are in workshop.svg and workshop-mended.svg');
