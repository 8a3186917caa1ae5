// Solves one of the models that docs/modelling.md compares. Its clock is the CPU time from the first variable on.
// usage: node spellings.mjs [CASE SECONDS]; without arguments it lists the cases
import {
  allDifferent,
  atMostOne,
  type Constraint,
  circuit,
  count,
  disjunctive,
  element,
  exactlyOne,
  type IntVar,
  ifThenElse,
  Model,
  max,
  type Operand,
  predicate,
  Solver,
  type Status,
  sum,
} from 'tautline';

export interface SpellingAnswer {
  readonly status: Status;
  readonly objective?: number;
  readonly bound?: number;
  readonly seconds: number;
}

type Build = (model: Model) => void;

const POLL_MS = 10;

let state = 1;

function between(min: number, most: number): number {
  state = (state * 48_271) % 2_147_483_647;
  return min + (state % (most - min + 1));
}

const listOf = <Item>(length: number, make: (i: number) => Item): Item[] => Array.from({ length }, (_, i) => make(i));
const numbers = (length: number, min: number, most: number): number[] => listOf(length, () => between(min, most));
const columns = <Item>(rows: readonly Item[][]): Item[][] => rows[0].map((_, j) => rows.map((row) => row[j]));
const pairs = <Item>(list: readonly Item[]): Item[][] => list.flatMap((a, i) => list.slice(0, i).map((b) => [a, b]));

function distances(size: number): number[][] {
  const places = listOf(size, () => numbers(2, 0, 1000));
  return places.map(([x, y]) => places.map(([u, v]) => Math.round(Math.hypot(x - u, y - v))));
}

function knapsack(items: number, isPredicate = false): Build {
  return (model) => {
    const take = model.bools(items);
    const weights = numbers(items, 10, 100);
    const fits = (values: readonly number[]): boolean =>
      values.reduce((all, x, i) => all + x * weights[i], 0) <= 20 * items;
    model.add(isPredicate ? predicate(take, fits) : sum(take, weights).le(20 * items));
    model.maximize(sum(take, numbers(items, 10, 100)));
  };
}

function assignment(size: number, spelling: 'Booleans' | 'allDifferent' | 'pairs'): Build {
  return (model) => {
    const costs = listOf(size, () => numbers(size, 1, 100));
    if (spelling === 'Booleans') {
      const does = model.bools([size, size]);
      for (const line of [...does, ...columns(does)]) model.add(exactlyOne(line));
      model.minimize(sum(does, costs));
      return;
    }
    const job = model.ints(size, 0, size - 1);
    if (spelling === 'allDifferent') model.add(allDifferent(job));
    else for (const [a, b] of pairs(job)) model.add(a.ne(b));
    model.minimize(sum(job.map((each, i) => element(costs[i], each))));
  };
}

function roster(people: number, hasChoices: boolean): Build {
  const shifts = ['early', 'late', 'night'];
  const days = 28;
  return (model) => {
    const plan = hasChoices ? listOf(people, () => listOf(days, () => model.choice([...shifts, 'off']))) : [];
    const works: Constraint[][][] = hasChoices
      ? plan.map((row) => row.map((day) => shifts.map((shift) => day.is(shift))))
      : model.bools([people, days, shifts.length]);
    if (!hasChoices) for (const day of works.flat()) model.add(atMostOne(day));
    for (let day = 0; day < days; day++) {
      shifts.forEach((shift, k) => {
        const present = hasChoices ? count(columns(plan)[day], shift) : sum(works.map((row) => row[day][k]));
        model.add(present.eq((people * (3 - k)) / 10));
      });
    }
    for (const row of works) {
      for (let day = 1; day < days; day++) model.add(row[day - 1][2].implies(sum(row[day].slice(0, 2)).eq(0)));
      for (let day = 5; day <= days; day++) model.add(sum(row.slice(day - 5, day)).le(4));
      model.addSoft(sum(row).le(16), { weight: 2, perUnit: true });
      for (const day of numbers(8, 0, days - 1)) model.addSoft(sum(row[day]).eq(0));
    }
  };
}

function lots(periods: number, spelling: 'whole cost' | 'set-up' | 'Boolean'): Build {
  return (model) => {
    const made = model.ints(periods, 0, 200);
    const stock = model.ints(periods, 0, 400);
    const costs = made.map((amount, i): Operand => {
      model.add(stock[i].eq(amount.plus(stock[i - 1] ?? 0).minus(between(10, 90))));
      const setUp = between(100, 400);
      if (spelling === 'set-up') return ifThenElse(amount.gt(0), setUp, 0).plus(amount.times(2));
      if (spelling === 'whole cost') return ifThenElse(amount.gt(0), amount.times(2).plus(setUp), 0);
      const runs = model.bool();
      model.add(amount.le(runs.times(200)));
      return sum([amount, runs], [2, setUp]);
    });
    model.minimize(sum([costs, stock]));
  };
}

function tour(size: number): Build {
  return (model) => {
    const next = model.ints(size, 0, size - 1);
    model.add(circuit(next));
    model.minimize(sum(distances(size).map((row, i) => element(row, next[i]))));
  };
}

function visitingOrder(size: number): Build {
  return (model) => {
    const matrix = distances(size);
    const order = model.ints(size, 0, size - 1);
    model.add(allDifferent(order));
    model.minimize(sum(order.map((place, i) => element(matrix, [place, order[(i + 1) % size]]))));
  };
}

function jobShop(size: number, isDisjunctive: boolean, unit = 1): Build {
  return (model) => {
    const machines = listOf(size, (): { start: IntVar; duration: number }[] => []);
    const ends = listOf(size, () => {
      const open = [...machines];
      let end: Operand = 0;
      while (open.length > 0) {
        const task = { start: model.int(0, 100 * size * size * unit), duration: between(1, 99) * unit };
        open.splice(between(0, open.length - 1), 1)[0].push(task);
        model.add(task.start.ge(end));
        end = task.start.plus(task.duration);
      }
      return end;
    });
    for (const tasks of machines) {
      if (isDisjunctive) model.add(disjunctive(tasks));
      else
        for (const [a, b] of pairs(tasks))
          model.add(a.start.plus(a.duration).le(b.start).or(b.start.plus(b.duration).le(a.start)));
    }
    model.minimize(max(ends));
  };
}

const CASES: Readonly<Record<string, Build>> = {
  'knapsack 100, sum': knapsack(100),
  'knapsack 100, predicate': knapsack(100, true),
  'knapsack 10000, sum': knapsack(10_000),
  'assignment 100, Booleans': assignment(100, 'Booleans'),
  'assignment 100, allDifferent': assignment(100, 'allDifferent'),
  'assignment 100, pairs': assignment(100, 'pairs'),
  'roster 20, choices': roster(20, true),
  'roster 20, Booleans': roster(20, false),
  'roster 100, choices': roster(100, true),
  'roster 100, Booleans': roster(100, false),
  'lots 50, ifThenElse of the whole cost': lots(50, 'whole cost'),
  'lots 50, ifThenElse of the set-up': lots(50, 'set-up'),
  'lots 50, Boolean': lots(50, 'Boolean'),
  'tour 50, circuit': tour(50),
  'tour 50, order': visitingOrder(50),
  'job shop 15, disjunctive': jobShop(15, true),
  'job shop 15, pairs': jobShop(15, false),
  'job shop 15, disjunctive, ms': jobShop(15, true, 60_000),
};

async function solve(build: Build, limit: number): Promise<SpellingAnswer> {
  const start = process.cpuUsage();
  const seconds = (): number => {
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  };
  const controller = new AbortController();
  const timer = setInterval(() => seconds() > limit && controller.abort(), POLL_MS);
  const model = new Model();
  build(model);
  const { status, objective, bound } = await new Solver(model).solve({ signal: controller.signal });
  clearInterval(timer);
  return { status, objective, bound, seconds: seconds() };
}

const [name, limit] = process.argv.slice(2);
console.log(JSON.stringify(name === undefined ? Object.keys(CASES) : await solve(CASES[name], Number(limit))));
