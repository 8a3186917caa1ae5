// SEND + MORE = MONEY, where each letter stands for a different digit.
import { allDifferent, type IntVar, Model, Solver, sum } from 'tautline';

const model = new Model();
const [s, e, n, d, m, o, r, y] = model.ints(8, 0, 9);
const word = (...digits: IntVar[]) =>
  sum(
    digits,
    digits.map((_, i) => 10 ** (digits.length - 1 - i)),
  );
const [send, more, money] = [word(s, e, n, d), word(m, o, r, e), word(m, o, n, e, y)];

model.add(allDifferent([s, e, n, d, m, o, r, y]));
model.add(s.ne(0).and(m.ne(0)));
model.add(send.plus(more).eq(money));

for (const solution of new Solver(model).solutions()) {
  console.log(`${solution.value(send)} + ${solution.value(more)} = ${solution.value(money)}`);
}
