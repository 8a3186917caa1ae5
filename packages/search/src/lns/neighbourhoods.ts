// Ways to choose what to free. They go by the structure of the flat model, and do not solve.
// Source: Pisinger and Ropke, "Large neighborhood search", 2010.
import { append, type Var } from '@tautline/core';
import { type Incidence, Kind, type Row, type Terms, valueIn } from '@tautline/flat';
import { Selection } from './selection';

const MOST_FAMILIES = 5;
const SHORTEST_MEMBER = 4;

export type Neighbourhood = (selection: Selection) => void;

function scattered(selection: Selection): void {
  while (!selection.isFull) selection.add(selection.random.pick(selection.incidence.decisions));
}

/** One or two runs of variables that were made one after another. */
function adjacent(selection: Selection): void {
  const { decisions } = selection.incidence;
  const starts = Array.from({ length: selection.random.between(1, 2) }, () => selection.random.below(decisions.length));
  for (let i = 0; !selection.isFull; i++)
    for (const start of starts) selection.add(decisions[(start + i) % decisions.length]);
}

/** Spreads from what has been met along random rows. */
export function spread(selection: Selection): void {
  const { incidence, random, met } = selection;
  while (!selection.isFull) {
    const rows = met.length === 0 ? [] : incidence.rowsOf(met[Math.floor(met.length * random.fraction() ** 2)]);
    selection.ticks += 20;
    if (rows.length === 0 || random.below(50) === 0) selection.add(random.pick(incidence.decisions));
    else selection.addRow(incidence.flat.rows[random.pick(rows)], Math.ceil(selection.size / 4));
  }
}

/** Starts from terms of the objective, the likelier the more they cost above their least. */
function costly({ vars, weights }: Terms): Neighbourhood {
  return (selection) => {
    const { incidence, values, random } = selection;
    const excesses = vars.map((x, i) => weights[i] * (valueIn(values, x) - incidence.flat.min(x)));
    const total = excesses.reduce((a, b) => a + b, 0);
    for (let seeds = random.between(1, 3); seeds > 0 && !selection.isFull; seeds--) {
      let term = 0;
      for (let left = random.fraction() * total; term < vars.length - 1 && left >= excesses[term]; )
        left -= excesses[term++];
      const x = vars[term];
      selection.add(x);
      for (const place of incidence.rowsOf(x).subarray(0, 3))
        selection.addRow(incidence.flat.rows[place], selection.size >> 2);
    }
    spread(selection);
    selection.ticks += 2 * vars.length;
  };
}

/** The integers that share a few values, such as the items of some bins. */
function byValue(integers: readonly Var[]): Neighbourhood {
  return (selection) => {
    while (!selection.isFull) {
      const value = selection.values[selection.random.pick(integers) >> 1];
      for (const x of integers) if (selection.values[x >> 1] === value && !selection.isFull) selection.add(x);
      selection.ticks += 20 + (integers.length >> 1);
    }
  };
}

/** Whole rows of one shape, at random or one after another: some people's months, or some days of all people. */
function ofFamily(rows: readonly Row[]): Neighbourhood {
  return (selection) => {
    const { random } = selection;
    const isRun = random.below(2) === 0;
    for (let at = random.below(rows.length); !selection.isFull; at += isRun ? 1 : random.below(rows.length)) {
      selection.addRow(rows[at % rows.length]);
    }
  };
}

/** What two larger neighbourhoods share: some days of some people. */
function crossing(families: readonly Neighbourhood[]): Neighbourhood {
  return (selection) => {
    const { incidence, values, size, random } = selection;
    const first = random.below(families.length);
    const [a, b] = [first, first + random.between(1, families.length - 1)].map((index) => {
      const larger = new Selection(incidence, values, Math.ceil(Math.sqrt(size * incidence.decisions.length)), random);
      families[index % families.length](larger);
      selection.ticks += larger.ticks;
      return larger;
    });
    for (const x of a.decisions) if (b.has(x)) selection.add(x);
  };
}

function shapeOf(row: Row): string {
  const name = row.kind === Kind.Global || row.kind === Kind.Function ? row.operator.name : row.kind;
  return `${name} ${Math.round(Math.log2(row.vars.length))} ${row.kind === Kind.Linear && row.low === row.high}`;
}

export function neighbourhoodsOf({ flat, decisions }: Incidence, terms: Terms): Neighbourhood[] {
  const shapes = new Map<string, Row[]>();
  for (const row of flat.rows) {
    if (row.vars.length >= SHORTEST_MEMBER) append(shapes, shapeOf(row), row);
  }
  const lengthOf = (rows: readonly Row[]): number => rows[0].vars.length * Math.sqrt(rows.length);
  const families = [...shapes.values()]
    .filter((rows) => rows.length > 2)
    .sort((a, b) => lengthOf(b) - lengthOf(a))
    .slice(0, MOST_FAMILIES)
    .map(ofFamily);
  const integers = decisions.filter((x) => !flat.isBoolean(x));
  return [
    ...families,
    spread,
    ...(terms.vars.length > 1 ? [costly(terms)] : []),
    adjacent,
    scattered,
    ...(integers.length > 1 ? [byValue(integers)] : []),
    ...(families.length > 1 ? [crossing(families)] : []),
  ];
}
