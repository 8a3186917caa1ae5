// A sudoku on one live solver. Each entry has a frame of its own, so taking it back is a pop.
import { allDifferent, and, type Domain, type Domains, type IntVar, Model, Solver } from 'tautline';

/** A digit in a cell. Cells count from 0, row by row. */
export interface Entry {
  readonly cell: number;
  readonly digit: number;
}

/** A rule, a clue or an entry, with the cells that it is about. */
export interface Cause {
  readonly name: string;
  readonly cells: readonly number[];
}

export const CELLS = Array.from({ length: 81 }, (_, cell) => cell);

export const rowOf = (cell: number): number => Math.floor(cell / 9);
export const columnOf = (cell: number): number => cell % 9;
const boxOf = (cell: number): number => 3 * Math.floor(cell / 27) + Math.floor(columnOf(cell) / 3);

export const placeOf = (cell: number): string => `row ${rowOf(cell) + 1}, column ${columnOf(cell) + 1}`;

export class Game {
  readonly clues = new Map<number, number>();
  private readonly variables: IntVar[];
  private readonly solver: Solver;
  private readonly cellsByName = new Map<string, readonly number[]>();
  /** The domains are persistent values, so those of earlier frames are simply kept. */
  private readonly frames: { readonly entry?: Entry; readonly domains: Domains }[];

  /** `puzzle` has a digit or a dot for each cell. A `thorough` game reasons on whole groups, not on pairs of cells. */
  constructor(puzzle: string, thorough: boolean) {
    const model = new Model();
    this.variables = model.ints(81, 1, 9, 'cell');
    for (const [kind, groupOf] of Object.entries({ row: rowOf, column: columnOf, box: boxOf })) {
      for (let group = 0; group < 9; group++) {
        const cells = CELLS.filter((cell) => groupOf(cell) === group);
        const name = this.label(`${kind} ${group + 1} holds each digit once`, cells);
        const members = cells.map((cell) => this.variables[cell]);
        if (thorough) model.add(allDifferent(members), { name, consistency: 'domain' });
        else model.add(and(members.flatMap((a, i) => members.slice(i + 1).map((b) => a.ne(b)))), { name });
      }
    }
    [...puzzle.replace(/\s/g, '')].forEach((symbol, cell) => {
      if (symbol === '.') return;
      const name = this.label(`the clue ${symbol} in ${placeOf(cell)}`, [cell]);
      model.add(this.variables[cell].eq(Number(symbol)), { name });
      this.clues.set(cell, Number(symbol));
    });
    this.solver = new Solver(model);
    const domains = this.solver.propagate();
    if (!domains) throw new Error('The clues contradict each other');
    this.frames = [{ domains }];
  }

  /** What the player has entered, oldest first. */
  get entries(): Entry[] {
    return this.frames.flatMap(({ entry }) => entry ?? []);
  }

  /** The digits that propagation leaves for a cell. */
  candidates(cell: number): Domain {
    return this.frames[this.frames.length - 1].domains.get(this.variables[cell]);
  }

  /** Makes these the entries, redoing only those that differ. Returns false, changing nothing, if they clash. */
  setEntries(entries: readonly Entry[]): boolean {
    const before = this.entries;
    while (!this.entries.every((entry, i) => entry === entries[i])) {
      this.solver.pop();
      this.frames.pop();
    }
    if (entries.slice(this.entries.length).every((entry) => this.enter(entry))) return true;
    this.setEntries(before);
    return false;
  }

  /** The rules, clues and entries that together rule a digit out. None of them can be spared. */
  async whyNot({ cell, digit }: Entry): Promise<Cause[]> {
    const culprits = await this.solver.whyNot(this.variables[cell], digit);
    return (culprits ?? []).map(({ name = '' }) => ({ name, cells: this.cellsByName.get(name) ?? [] }));
  }

  private enter(entry: Entry): boolean {
    const { cell, digit } = entry;
    this.solver.push();
    this.solver.add(this.variables[cell].eq(digit), { name: this.label(`your ${digit} in ${placeOf(cell)}`, [cell]) });
    const domains = this.solver.propagate();
    if (domains) this.frames.push({ entry, domains });
    else this.solver.pop();
    return domains !== null;
  }

  private label(name: string, cells: readonly number[]): string {
    this.cellsByName.set(name, cells);
    return name;
  }
}
