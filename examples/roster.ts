// A week's roster for a front desk. Each shift is a pinned task, with a mode for each person who could work it.
import { sum } from 'tautline';
import { Schedule } from 'tautline/scheduling';

const days = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
const shifts = { early: 6, late: 14, night: 22 };
const schedule = new Schedule({ horizon: 8 * 24 });

// Eleven hours of rest after a shift are a set-up time, and a day off is a break.
const staff = [...'ABCDE'].map((name, i) =>
  schedule.machine(name, { setups: { shift: { shift: 11 } }, breaks: [{ from: (i + 2) * 24, to: (i + 3) * 24 }] }),
);
const modes = staff.map((person) => ({ uses: [person] }));
const week = days.map((day, i) =>
  Object.entries(shifts).map(([shift, hour]) =>
    schedule.task(`${day} ${shift}`, { duration: 8, pinned: i * 24 + hour, family: 'shift', modes }),
  ),
);

// The rules of fairness are plain constraints on the schedule's model.
const { model } = schedule;
staff.forEach(({ name }, person) => {
  const worked = sum(week.flat().map((shift) => shift.inMode(person)));
  model.add(worked.in([4, 5]), { name: `hours of ${name}` });
  model.add(sum(week.map(([, , night]) => night.inMode(person))).le(2), { name: `nights of ${name}` });
});
// A would like early shifts, and B late ones.
schedule.maximize(sum(week.flatMap(([early, late]) => [early.inMode(0), late.inMode(1)])));

const { status, objective, tasks } = await schedule.solve({ timeLimitMs: 10_000 });
console.log(`      ${days.join(' ')}`);
for (const shift of Object.keys(shifts)) {
  const people = tasks.filter((task) => task.name.endsWith(shift)).map((task) => task.resources[0]);
  console.log(`${shift.padEnd(7)}${people.join('   ')}`);
}
console.log(`\n${status}: ${objective} wishes met`);
