import { allDifferent, Model } from '@tautline/model';

export function queens(size: number) {
  const model = new Model();
  const rows = model.ints(size, 0, size - 1, 'q');
  for (const slope of [0, 1, -1]) model.add(allDifferent(rows.map((row, column) => row.plus(slope * column))));
  return { model, rows };
}

export function golomb(size: number) {
  const model = new Model();
  const marks = model.ints(size, 0, size * size, 'mark');
  model.add(marks[0].eq(0));
  for (let i = 1; i < size; i++) model.add(marks[i - 1].lt(marks[i]));
  model.add(allDifferent(marks.flatMap((mark, i) => marks.slice(i + 1).map((later) => later.minus(mark)))));
  model.minimize(marks[size - 1]);
  return { model, marks };
}

/** More pigeons than holes, in pairs of disequalities. */
export function pigeonholes(holes: number) {
  const model = new Model();
  const places = model.ints(holes + 1, 1, holes);
  places.forEach((place, i) => {
    for (const other of places.slice(0, i)) model.add(place.ne(other));
  });
  return { model, places };
}
