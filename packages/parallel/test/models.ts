// Each takes the library as an argument, since some tests use the built one.

export function golomb({ Model, allDifferent }, count) {
  const model = new Model();
  const marks = model.ints(count, 0, count * count, 'mark');
  model.add(marks[0].eq(0));
  for (let i = 1; i < count; i++) model.add(marks[i - 1].lt(marks[i]));
  model.add(allDifferent(marks.flatMap((later, i) => marks.slice(0, i).map((earlier) => later.minus(earlier)))));
  model.minimize(marks.at(-1));
  return { model, marks, length: marks.at(-1) };
}

export function queens({ Model, allDifferent }, count) {
  const model = new Model();
  const rows = model.ints(count, 0, count - 1);
  for (const slope of [-1, 0, 1]) model.add(allDifferent(rows.map((row, column) => row.plus(slope * column))));
  return { model, rows };
}

/** A small model, and its solutions by trying every assignment. */
export function randomModel({ Model, allDifferent, sum }, random) {
  const model = new Model();
  const values = [-2, -1, 0, 1, 3];
  const variables = Array.from({ length: 5 }, () => model.int(values));
  const dot = (weights, row) => row.reduce((total, value, i) => total + value * weights[i], 0);
  const draw = () => variables.map(() => random.between(-4, 4));
  let solutions = variables.reduce((rows) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]]);
  for (const method of ['le', 'le', 'ne', 'eq'].slice(0, random.between(2, 4))) {
    const [weights, limit] = [draw(), random.between(-12, 3)];
    model.add(sum(variables, weights)[method](limit));
    const holds = (total) => ({ le: total <= limit, ne: total !== limit, eq: total === limit })[method];
    solutions = solutions.filter((row) => holds(dot(weights, row)));
  }
  model.add(allDifferent(variables.slice(1)));
  solutions = solutions.filter((row) => new Set(row.slice(1)).size === 4);
  /** Gives the model an objective, and returns its optimum. */
  const optimize = () => {
    const [weights, sense] = [draw(), random.between(0, 1) === 0 ? 'min' : 'max'];
    model[`${sense}imize`](sum(variables, weights));
    return solutions.length === 0 ? undefined : Math[sense](...solutions.map((row) => dot(weights, row))) + 0;
  };
  /** Gives the model two objectives in order of priority, and returns their optimum. */
  const rank = () => {
    const weights = draw();
    model.maximize(variables[0], { priority: 1 });
    model.minimize(sum(variables, weights));
    return solutions.map((row) => [row[0], dot(weights, row) + 0]).sort((a, b) => b[0] - a[0] || a[1] - b[1])[0];
  };
  return { model, solutions, optimize, rank };
}
