// Cuts from single rows, and from paths of rows that eliminate the integers far from their bounds. A quantity that a
// 0/1 column switches on may first be measured from that bound.
// Source: Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs", 2001.
import { append, gcd, type Random } from '@tautline/core';
import { fractionality, type Program, type Row, TOLERANCE } from '../program';
import { Aggregate, type Cuts } from './aggregate';
import { coverCut } from './covers';
import { roundingCut } from './rounding';

const LONGEST_PATH = 6;
/** An earlier cut takes part if it is tight and has at most this many terms. */
const LONGEST_CUT = 20;

/** A row as one of its columns sees it. `slack` is in units of that column. */
interface Entry {
  readonly row: Row;
  readonly coefficient: number;
  readonly slack: number;
}

class Paths {
  readonly starts: Row[] = [];
  /** For the columns that are wide and off their bounds: their nearly tight rows, and their tightest switched bound. */
  private readonly rowsOf = new Map<number, Entry[]>();
  private readonly boundOf = new Map<number, Entry & { readonly switchValue: number }>();
  private readonly path: Aggregate;
  private readonly bounded: Aggregate;

  constructor(
    private readonly program: Program,
    private readonly random: Random,
  ) {
    this.path = new Aggregate(program);
    this.bounded = new Aggregate(program);
  }

  read(row: Row): void {
    const { program, rowsOf, boundOf, starts } = this;
    const { point, least, most } = program;
    const { columns, coefficients, norm } = row;
    const slack = Math.max(0, 0 - row.efficacyAt(point));
    program.ticks += 5 + columns.length;
    const own = columns.length === 2 && row.low < row.high ? columns.findIndex((j) => most[j] - least[j] > 1) : -1;
    if (own >= 0 && most[columns[1 - own]] - least[columns[1 - own]] === 1 && Math.abs(coefficients[own]) === 1) {
      const entry = { row, coefficient: coefficients[own], slack: slack * norm, switchValue: point[columns[1 - own]] };
      if (entry.slack < (boundOf.get(columns[own])?.slack ?? Infinity)) boundOf.set(columns[own], entry);
      return;
    }
    if (slack > 1 || (row.isCut && (slack > TOLERANCE || columns.length > LONGEST_CUT))) return;
    let isPlain = true;
    columns.forEach((j, k) => {
      isPlain &&= Math.abs(coefficients[k]) === 1 && this.distance(j) <= TOLERANCE;
      if (this.distance(j) <= TOLERANCE) return;
      const entry = { row, coefficient: coefficients[k], slack: (slack * norm) / Math.abs(coefficients[k]) };
      append(rowsOf, j, entry);
    });
    if (slack > 0.1 || isPlain) return;
    const place = this.random.below(starts.length + 1);
    starts.push(starts[place] ?? row);
    starts[place] = row;
  }

  *from(first: Row): Cuts {
    const { path } = this;
    const activity = first.activityAt(this.program.point);
    const tight = first.high - activity < activity - first.low ? 1 : -1;
    path.clear();
    for (let goesOn = path.add(first, 1); goesOn; goesOn = path.rows.length < LONGEST_PATH && this.extend()) {
      for (const direction of path.rows.length > 1 || first.low === first.high ? [1, -1] : [tight]) {
        for (const aggregate of this.readings(direction)) {
          yield roundingCut(aggregate, aggregate.knapsack(direction));
          if (path.rows.length === 1) yield coverCut(aggregate, aggregate.knapsack(direction));
        }
      }
    }
  }

  private distance(j: number): number {
    const { point, least, most } = this.program;
    return most[j] - least[j] > 1 ? Math.min(point[j] - least[j], most[j] - point[j]) : 0;
  }

  /** The path as it is, and with the switched bounds that are near, or whose slack rounding would drop. */
  private *readings(direction: number): Generator<Aggregate> {
    const { path, bounded, boundOf } = this;
    const { touched, values } = path.sum;
    const switched = touched.filter((j) => values[j] !== 0 && boundOf.has(j) && this.distance(j) > TOLERANCE);
    const entryOf = (j: number) => boundOf.get(j) as Entry & { switchValue: number };
    const near = switched.filter((j) => entryOf(j).slack < this.distance(j));
    const dropped = switched.filter((j) => {
      const { row, coefficient, switchValue } = entryOf(j);
      return (
        fractionality(switchValue) > TOLERANCE &&
        direction * values[j] * coefficient * (row.high < Infinity ? 1 : -1) < 0
      );
    });
    yield path;
    for (const columns of near.join() === dropped.join() ? [near] : [near, dropped]) {
      if (columns.length === 0) continue;
      bounded.clear();
      for (const [i, row] of path.rows.entries()) bounded.add(row, path.multipliers[i]);
      for (const j of columns) bounded.add(entryOf(j).row, 0 - values[j] * entryOf(j).coefficient);
      yield bounded;
    }
  }

  /** Adds a row that takes out a column far from its bounds, if there is one. */
  private extend(): boolean {
    const { path, rowsOf, boundOf, random } = this;
    const { touched, values } = path.sum;
    let [best, column] = [0, 0];
    let next: Entry | undefined;
    for (const j of touched) {
      const distance = Math.min(this.distance(j), TOLERANCE + (boundOf.get(j)?.slack ?? Infinity));
      for (const entry of values[j] === 0 ? [] : (rowsOf.get(j) ?? [])) {
        const gain = Math.abs(values[j]) * (distance - entry.slack);
        const score = (gain * random.fraction() ** 2) / entry.row.columns.length;
        this.program.ticks += 4;
        if (score > best && !path.rows.includes(entry.row)) [best, column, next] = [score, j, entry];
      }
    }
    if (next === undefined) return false;
    const common = Math.sign(next.coefficient) * gcd(values[column], next.coefficient);
    return path.add(next.row, 0 - values[column] / common, next.coefficient / common);
  }
}

export function* pathCuts(program: Program, random: Random): Cuts {
  const paths = new Paths(program, random);
  for (const row of program.rows) {
    paths.read(row);
    yield;
  }
  for (const first of paths.starts) yield* paths.from(first);
}
