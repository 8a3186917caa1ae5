// Four weeks on a hospital ward with 40 nurses: cover, rules of rest, wishes, and fair shares of nights and weekends.
// The first argument, if any, is the number of solutions to stop after.
import { count, Model, max, min, or, regular, Solver, sum } from 'tautline';

const [OFF, EARLY, LATE, NIGHT] = [0, 1, 2, 3];
const days = Array.from({ length: 28 }, (_, day) => day);
const saturdays = days.filter((day) => day % 7 === 5);
const coverOn = (day: number): number[] => (day % 7 < 5 ? [0, 11, 9, 5] : [0, 8, 7, 5]);
const names = (
  'Ada Ben Cleo Dev Edie Finn Gia Hugo Ines Jon Kim Lars Mia Noor Omar Pia Quin Rosa Sam Tess ' +
  'Uma Vic Wen Xan Yara Zoe Abel Bea Cai Dora Eli Fay Gus Hana Ivo Jade Kofi Lena Milo Nia'
).split(' ');

// A state is the last shift and the days worked in a row. At most five are, and a shift never starts earlier than the
// one on the day before, which leaves eleven hours of rest. Two days off follow the last night.
const transitions: (string | number)[][] = [
  ['rested', OFF, 'rested'],
  ['asleep', OFF, 'rested'],
];
for (const shift of [EARLY, LATE, NIGHT]) {
  transitions.push(['rested', shift, `${shift} 1`]);
  for (let run = 1; run <= 5; run++) {
    transitions.push([`${shift} ${run}`, OFF, shift === NIGHT ? 'asleep' : 'rested']);
    for (let next = shift; next <= NIGHT && run < 5; next++) {
      transitions.push([`${shift} ${run}`, next, `${next} ${run + 1}`]);
    }
  }
}
const rest = { start: 'rested', accepting: transitions.map(([state]) => state), transitions };

const model = new Model();
const nurses = names.map((name, i) => {
  const shifts = model.ints(days.length, OFF, NIGHT);
  const [fewest, most] = i % 5 === 4 ? [10, 13] : [16, 19];
  const worked = sum(shifts.map((shift) => shift.ne(OFF)));
  model.add(regular(shifts, rest), { name: `rest of ${name}` });
  model.add(worked.ge(fewest).and(worked.le(most)), { name: `contract of ${name}` });
  return {
    name,
    shifts,
    isSenior: i % 3 === 0,
    nights: count(shifts, NIGHT),
    weekends: sum(saturdays.map((day) => or([shifts[day].ne(OFF), shifts[day + 1].ne(OFF)]))),
    // Everyone has asked for four days off, and for two particular shifts.
    wishes: [OFF, OFF, OFF, OFF, EARLY, LATE].map((shift, k) => shifts[(i * i + 11 * i + 5 * k) % 28].eq(shift)),
  };
});
for (const day of days) {
  const everyone = nurses.map(({ shifts }) => shifts[day]);
  const seniors = everyone.filter((_, i) => nurses[i].isSenior);
  for (const shift of [EARLY, LATE, NIGHT]) {
    model.add(count(everyone, shift).eq(coverOn(day)[shift]), { name: `cover of shift ${shift} on day ${day + 1}` });
    model.add(count(seniors, shift).ge(1), { name: `a senior for shift ${shift} on day ${day + 1}` });
  }
}
const wishes = nurses.flatMap((nurse) => nurse.wishes);
const unmet = sum(wishes.map((wish) => wish.not()));
const nights = nurses.map((nurse) => nurse.nights);
const mostWeekends = max(nurses.map((nurse) => nurse.weekends));
model.minimize(sum([unmet, max(nights).minus(min(nights)), mostWeekends], [1, 5, 10]));

const limit = process.argv[2] === undefined ? { timeLimitMs: 10_000 } : { solutionLimit: Number(process.argv[2]) };
const { status, solution } = await new Solver(model).solve(limit);
if (solution === undefined) throw new Error(`No roster: ${status}`);
const inWeeks = (letters: string): string => letters.replace(/.{7}/g, '$& ');
console.log(`       ${inWeeks('MTWTFSS'.repeat(4))}`);
for (const { name, shifts, isSenior } of nurses) {
  const letters = solution.value(shifts).map((shift) => '.ELN'[shift]);
  console.log(`${(isSenior ? `${name}*` : name).padEnd(7)}${inWeeks(letters.join(''))}`);
}
console.log('\nE early, L late, N night, * senior');
console.log(
  `${status}: ${wishes.length - solution.value(unmet)} of ${wishes.length} wishes met, ` +
    `${solution.value(min(nights))} to ${solution.value(max(nights))} nights each, ` +
    `at most ${solution.value(mostWeekends)} weekends`,
);
