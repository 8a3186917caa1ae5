// A week's timetable for twelve classes, in which teachers wait between lessons as little as possible.
// The first argument, if any, is the number of solutions to stop after.
import { and, Model, or, Solver, sum } from 'tautline';

const days = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri'];
const periods = [0, 1, 2, 3, 4, 5];
const classes = ['7', '8', '9', '10'].flatMap((year) => [...'abc'].map((letter) => year + letter));
/** Lessons a week for each class, the teachers who share the classes, and the special rooms if it needs one. */
const subjects = [
  { name: 'Maths', lessons: 5, teachers: 3 },
  { name: 'English', lessons: 5, teachers: 3 },
  { name: 'Science', lessons: 4, teachers: 3, rooms: 2 },
  { name: 'French', lessons: 4, teachers: 3 },
  { name: 'History', lessons: 3, teachers: 2 },
  { name: 'Geography', lessons: 3, teachers: 2 },
  { name: 'Sport', lessons: 2, teachers: 2, rooms: 1 },
  { name: 'Art', lessons: 2, teachers: 2, rooms: 1 },
  { name: 'Music', lessons: 2, teachers: 2 },
];

const model = new Model();
const courses = classes.flatMap((group, i) =>
  subjects.map((subject, k) => {
    const held = days.map(() => model.bools(periods.length));
    model.add(sum(held.flat()).eq(subject.lessons));
    for (const day of held) model.add(sum(day).le(1));
    return { group, subject, teacher: `${subject.name} ${1 + ((i + k) % subject.teachers)}`, held };
  }),
);
type Course = (typeof courses)[number];
const lessonsAt = (some: Course[], day: number, period: number) => some.map(({ held }) => held[day][period]);
const atMost = (limit: number, some: Course[]): void => {
  for (const day of days.keys()) for (const period of periods) model.add(sum(lessonsAt(some, day, period)).le(limit));
};
const coursesOf = (group: string): Course[] => courses.filter((course) => course.group === group);

for (const group of classes) atMost(1, coursesOf(group));
for (const subject of subjects) {
  const all = courses.filter((course) => course.subject === subject);
  if (subject.rooms !== undefined) atMost(subject.rooms, all);
}
// A period is idle for a teacher who is free in it, and teaches both earlier and later that day.
const idle = [...new Set(courses.map(({ teacher }) => teacher))].flatMap((teacher) => {
  const own = courses.filter((course) => course.teacher === teacher);
  atMost(1, own);
  return days.flatMap((_, day) => {
    const busy = periods.map((period) => or(lessonsAt(own, day, period)));
    return periods.slice(1, -1).map((p) => and([or(busy.slice(0, p)), busy[p].not(), or(busy.slice(p + 1))]));
  });
});
model.minimize(sum(idle));

const limit = process.argv[2] === undefined ? { timeLimitMs: 10_000 } : { solutionLimit: Number(process.argv[2]) };
const { status, objective, solution } = await new Solver(model).solve(limit);
if (solution === undefined) throw new Error(`No timetable: ${status}`);
const line = (first: string, cells: string[]): string =>
  first.padEnd(5) + cells.map((cell) => cell.padEnd(13)).join('');
for (const group of classes) {
  console.log(line(group, days));
  for (const period of periods) {
    const taught = days.map((_, day) => coursesOf(group).find(({ held }) => solution.value(held[day][period])));
    console.log(
      line(
        `  ${period + 1}`,
        taught.map((course) => course?.teacher ?? '-'),
      ),
    );
  }
  console.log('');
}
console.log(`${status}: the teachers have ${objective} idle periods in the week`);
