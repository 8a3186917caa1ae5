import { withRoom } from './arrays';

/** A handle to a number whose changes are undone on backtracking. */
export type Cell = number;

/** Reversible numbers. Each is saved at most once between two marks. */
export class Cells {
  count = 0;
  private values = new Float64Array(16);
  private savedIn = new Float64Array(16);
  private savedCell = new Int32Array(64);
  private savedValue = new Float64Array(64);
  private saved = 0;
  private era = 0;

  /** Makes `count` consecutive cells and returns the first. */
  create(value: number, count = 1): Cell {
    const first = this.count;
    this.count += count;
    this.values = withRoom(this.values, this.count).fill(value, first, this.count);
    this.savedIn = withRoom(this.savedIn, this.count).fill(this.era, first, this.count);
    return first;
  }

  get(cell: Cell): number {
    return this.values[cell];
  }

  set(cell: Cell, value: number): void {
    if (this.savedIn[cell] !== this.era) this.save(cell);
    this.values[cell] = value;
  }

  mark(): number {
    this.era++;
    return this.saved;
  }

  restore(mark: number): void {
    const { values, savedCell, savedValue } = this;
    for (let i = this.saved - 1; i >= mark; i--) values[savedCell[i]] = savedValue[i];
    this.saved = mark;
    this.era++;
  }

  /** Forgets the saved values; for use when no mark is open. */
  commit(): void {
    this.saved = 0;
  }

  private save(cell: Cell): void {
    if (this.saved === this.savedCell.length) {
      this.savedCell = withRoom(this.savedCell, this.saved + 1);
      this.savedValue = withRoom(this.savedValue, this.saved + 1);
    }
    this.savedIn[cell] = this.era;
    this.savedCell[this.saved] = cell;
    this.savedValue[this.saved++] = this.values[cell];
  }
}
