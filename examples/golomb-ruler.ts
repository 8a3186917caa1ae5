// The shortest ruler with eight marks on which no two pairs of marks are the same distance apart.
import { allDifferent, Model, Solver } from 'tautline';

const count = 8;
const model = new Model();
const marks = model.ints(count, 0, count * count, 'mark');
const distances = marks.flatMap((mark, i) => marks.slice(i + 1).map((later) => later.minus(mark)));

model.add(marks[0].eq(0));
for (const distance of distances) model.add(distance.gt(0));
model.add(allDifferent(distances));
// Of a ruler and its mirror image, keep one.
model.add(distances[0].lt(distances[distances.length - 1]));
model.minimize(marks[count - 1]);

const { status, solution } = await new Solver(model).solve();
console.log(`${status}: ${solution?.value(marks).join(' ')}`);
