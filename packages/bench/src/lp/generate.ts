import { Random } from '@tautline/core';

export interface Column {
  lower: number;
  upper: number;
  cost: number;
}

export interface Row {
  readonly columns: number[];
  readonly coefficients: number[];
  low: number;
  high: number;
}

/** The linear relaxation of an integer program, to be minimised. */
export class Relaxation {
  readonly columns: Column[] = [];
  readonly rows: Row[] = [];
  /** Finds rows that a point violates. */
  separate: (point: ArrayLike<number>) => Row[] = () => [];

  column(cost: number, upper = 1): number {
    return this.columns.push({ lower: 0, upper, cost }) - 1;
  }

  row(columns: number[], low: number, high: number, coefficients = columns.map(() => 1)): void {
    this.rows.push({ columns, coefficients, low, high });
  }
}

const times = <T>(count: number, make: (i: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const across = (table: number[][], k: number): number[] => table.map((line) => line[k]);

/** Random points in a square, and the rounded distance between two of them. */
function plane(count: number, random: Random): (a: number, b: number) => number {
  const points = times(count, () => [random.below(1000), random.below(1000)]);
  return (a, b) => Math.round(Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]));
}

export function knapsack(items: number, dimensions: number): Relaxation {
  const random = new Random(1);
  const lp = new Relaxation();
  const weights = times(dimensions, () => times(items, () => random.between(1, 1000)));
  const total = (numbers: number[]): number => numbers.reduce((a, b) => a + b);
  const taken = times(items, (i) => lp.column(-Math.round(total(across(weights, i)) / dimensions + random.below(200))));
  for (const line of weights) lp.row(taken, -Infinity, Math.floor(total(line) / 2), line);
  return lp;
}

export function assignment(workers: number): Relaxation {
  const random = new Random(2);
  const lp = new Relaxation();
  const does = times(workers, () => times(workers, () => lp.column(random.between(1, 100))));
  for (let k = 0; k < workers; k++) {
    lp.row(does[k], 1, 1);
    lp.row(across(does, k), 1, 1);
  }
  return lp;
}

export function setCover(elements: number, sets: number, size: number, greatestCost: number): Relaxation {
  const random = new Random(3);
  const lp = new Relaxation();
  const covers = times(elements, () => new Set([random.below(sets), random.below(sets)]));
  for (let set = 0; set < sets; set++) {
    lp.column(random.between(1, greatestCost));
    for (let k = 0; k < size; k++) random.pick(covers).add(set);
  }
  for (const cover of covers) lp.row([...cover], 1, Infinity);
  return lp;
}

/** With capacities, and a row for each pair that links it to the opening of its site. */
export function facilityLocation(sites: number, customers: number): Relaxation {
  const random = new Random(4);
  const lp = new Relaxation();
  const distance = plane(sites + customers, random);
  const demands = times(customers, () => random.between(5, 35));
  const serves = times(sites, (site) => times(customers, (k) => lp.column(distance(site, sites + k))));
  for (const line of serves) {
    const open = lp.column(random.between(1000, 3000));
    lp.row([...line, open], -Infinity, 0, [...demands, -Math.round((random.between(50, 110) * customers) / sites)]);
    for (const pair of line) lp.row([pair, open], -Infinity, 0, [1, -1]);
  }
  for (let k = 0; k < customers; k++) lp.row(across(serves, k), 1, 1);
  return lp;
}

export function lotSizing(products: number, periods: number): Relaxation {
  const random = new Random(5);
  const lp = new Relaxation();
  const bigM = 100 * periods;
  const made = times(products, () => times(periods, () => lp.column(random.between(1, 4), bigM)));
  const setUp = times(products, () => times(periods, () => lp.column(random.between(200, 900))));
  for (let product = 0; product < products; product++) {
    const stock = times(periods, () => lp.column(random.between(1, 3), 1e9));
    for (const [t, amount] of made[product].entries()) {
      const demand = random.below(t === 0 ? 40 : 100);
      if (t === 0) lp.row([amount, stock[t]], demand, demand, [1, -1]);
      else lp.row([amount, stock[t], stock[t - 1]], demand, demand, [1, -1, 1]);
      lp.row([amount, setUp[product][t]], -Infinity, 0, [1, -bigM]);
    }
  }
  const usage = times(2 * products, (k) => (k < products ? 1 : 15));
  for (let t = 0; t < periods; t++) lp.row(across([...made, ...setUp], t), -Infinity, 75 * products, usage);
  return lp;
}

/** A symmetric tour. Each connected part of a point's stronger edges gives a subtour row, if that is violated. */
export function tour(cities: number): Relaxation {
  const lp = new Relaxation();
  const distance = plane(cities, new Random(6));
  const edges = times(cities, (a) => times(a, (b) => lp.column(distance(a, b))));
  const edge = (a: number, b: number): number => edges[Math.max(a, b)][Math.min(a, b)];
  const all = times(cities, (city) => city);
  for (const a of all) {
    const touching = all.filter((b) => b !== a).map((b) => edge(a, b));
    lp.row(touching, 2, 2);
  }
  lp.separate = (point) => {
    const rows: Row[] = [];
    for (const strength of [1e-6, 0.51]) {
      const left = new Set(all);
      for (const first of left) {
        const part = [first];
        left.delete(first);
        for (const a of part) for (const b of left) if (point[edge(a, b)] > strength && left.delete(b)) part.push(b);
        if (2 * part.length > cities) continue;
        const columns = part.flatMap((a, k) => part.slice(0, k).map((b) => edge(a, b)));
        if (columns.reduce((sum, column) => sum + point[column], 0) < part.length - 0.99) continue;
        rows.push({ columns, coefficients: columns.map(() => 1), low: -Infinity, high: part.length - 1 });
      }
      if (rows.length > 0) break;
    }
    return rows;
  };
  return lp;
}

/** Three shifts a day, with cover, workloads, rest after nights, runs of days and few wishes: highly degenerate. */
export function roster(nurses: number, days: number): Relaxation {
  const random = new Random(7);
  const lp = new Relaxation();
  const wish = (): number => (random.below(8) === 0 ? random.between(1, 3) : 0);
  const works = times(nurses, () => times(days, () => times(3, () => lp.column(wish()))));
  for (const plan of works) {
    lp.row(plan.flat(), Math.floor(0.6 * days), Math.ceil(0.68 * days));
    lp.row(across(plan, 2), -Infinity, Math.ceil(days / 5));
    for (const [day, shifts] of plan.entries()) {
      lp.row(shifts, -Infinity, 1);
      if (day > 0) lp.row([plan[day - 1][2], shifts[0], shifts[1]], -Infinity, 1);
      if (day > 4) lp.row(plan.slice(day - 5, day + 1).flat(), -Infinity, 5);
      if (day > 1) {
        const noLoneDay = times(9, (k) => (k >= 3 && k < 6 ? 1 : -1));
        lp.row(plan.slice(day - 2, day + 1).flat(), -Infinity, 0, noLoneDay);
      }
    }
  }
  for (let day = 0; day < days; day++) {
    for (const [shift, share] of [0.28, 0.22, 0.15].entries()) {
      const wanted = Math.round(nurses * share * (0.8 + 0.4 * random.fraction()));
      lp.row([...works.map((plan) => plan[day][shift]), lp.column(20, nurses)], wanted, Infinity);
    }
  }
  return lp;
}

/** Sources that each reach a few nearby sinks: large, and hypersparse. */
export function transport(nodes: number, arcsEach: number): Relaxation {
  const random = new Random(8);
  const lp = new Relaxation();
  const into = times<number[]>(nodes, () => []);
  for (let source = 0; source < nodes; source++) {
    const arcs = times(arcsEach, () => lp.column(random.between(1, 100), 30));
    for (const [k, arc] of arcs.entries()) into[(source + k * k) % nodes].push(arc);
    lp.row(arcs, -Infinity, random.between(20, 40));
  }
  for (const arcs of into) lp.row(arcs, random.between(10, 30), Infinity);
  return lp;
}

export const RELAXATIONS: Readonly<Record<string, () => Relaxation>> = {
  'knapsack 30': () => knapsack(30, 1),
  'knapsack 250 x 10': () => knapsack(250, 10),
  'assignment 60': () => assignment(60),
  'assignment 300': () => assignment(300),
  'set cover 400': () => setCover(400, 4000, 8, 100),
  'set cover 300, unit costs': () => setCover(300, 1000, 6, 1),
  'facilities 20 x 50': () => facilityLocation(20, 50),
  'facilities 60 x 300': () => facilityLocation(60, 300),
  'lot sizing 10 x 20': () => lotSizing(10, 20),
  'lot sizing 100 x 50': () => lotSizing(100, 50),
  'tour 50': () => tour(50),
  'tour 200': () => tour(200),
  'roster 12 x 14': () => roster(12, 14),
  'roster 30 x 28': () => roster(30, 28),
  'transport 10000': () => transport(10_000, 10),
};
