import { MAX_NUMBER } from '../problem/fields';
import type { ScheduleProblem } from '../problem/types';
import { InstanceError, isNumber, type Line, pastLimit } from './lines';

const MAX_MODES = 250_000;
/** The most ways to do one task. */
export const MAX_TASK_MODES = 2000;

/** An instance that has been read. A file may hold many, so only the one that is chosen is made into a problem. */
export type Instance = () => ScheduleProblem;

/** Reads numbers in records. A record may wrap over lines, but begins and ends with one. */
export class RecordReader {
  private row = 0;
  private column = 0;
  private subject = '';
  private modes = 0;
  private headerWidth = 0;
  private readonly lines: readonly Pick<Line, 'number' | 'words'>[];
  private readonly lastLine: number;
  private readonly whole: string;

  /** `whole` names the lines in messages, and `lastLine` is where they end. */
  constructor(lines: readonly Pick<Line, 'number' | 'words'>[], lastLine: number, whole = 'the file') {
    this.lines = lines;
    this.lastLine = lastLine;
    this.whole = whole;
  }

  /** The number of the line being read. */
  get line(): number {
    return this.lines[this.row]?.number ?? this.lastLine;
  }

  /** The words of the line being read. There are none once all lines are read. */
  get words(): readonly string[] {
    return this.lines[this.row]?.words ?? [];
  }

  /** Reads the record that opens an instance. */
  header<T>(read: () => T): T {
    this.headerWidth = this.words.length;
    return this.record('the header', read);
  }

  /** Reads one record with `read`. `subject` names it in messages. */
  record<T>(subject: string, read: () => T): T {
    if (this.row === this.lines.length) throw new InstanceError(this.lastLine, `${this.whole} ends before ${subject}`);
    const firstRow = this.row;
    this.subject = subject;
    try {
      const result = read();
      const extra = this.lines[this.row].words.length - this.column;
      if (extra > 0) this.fail(`has ${extra} ${extra === 1 ? 'number' : 'numbers'} too many`);
      this.row++;
      this.column = 0;
      return result;
    } catch (error) {
      if (!(error instanceof InstanceError) || this.row === firstRow || this.modes > MAX_MODES) throw error;
      // A short line is likelier than a wrapped one, so the blame goes to where the record began.
      const { number, words } = this.lines[firstRow];
      const cause = `${subject} is cut short after ${words.length} numbers`;
      throw new InstanceError(number, `${cause} (or, if it goes on below, see ${error.message})`);
    }
  }

  /** The next number of the record, an integer within bounds. */
  next(what: string, min = 0, max = MAX_NUMBER): number {
    if (this.column === this.lines[this.row].words.length) {
      if (this.row + 1 === this.lines.length) this.fail(`is cut short: ${this.whole} ends before its ${what}`);
      this.row++;
      this.column = 0;
    }
    const word = this.lines[this.row].words[this.column++];
    const value = isNumber(word) ? Number(word) + 0 : Number.NaN;
    if (!Number.isInteger(value)) this.fail(`has "${word.slice(0, 20)}" as its ${what}, which is not a whole number`);
    if (value < min) this.fail(`has ${value} as its ${what}, which must be at least ${min}`);
    if (value > max) this.fail(`has ${value} as its ${what}, which must be at most ${max}`);
    return value;
  }

  /** Reads a number that can have only one value here. */
  expect(what: string, expected: number): void {
    const found = this.next(what);
    if (found !== expected) this.fail(`is expected here, but the ${what} is ${found}`);
  }

  /** Reads a duration. Each stands for a task or a mode, which is what takes memory later, so they are counted. */
  duration(): number {
    if (++this.modes > MAX_MODES) throw pastLimit(this.line, MAX_MODES, 'tasks and modes');
    return this.next('duration');
  }

  /** Reads `count` items. The count is the file's word, so nothing is set aside for it. */
  repeat<T>(count: number, read: (index: number) => T): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read(items.length));
    return items;
  }

  /** Passes over up to `count` words that remain on the line. */
  skip(count: number): void {
    this.column = Math.min(this.column + count, this.lines[this.row].words.length);
  }

  /** Refuses any data that is left, unless it looks like the header of another instance. */
  finish(declared: string): void {
    if (this.row === this.lines.length) return;
    if (this.words.length === this.headerWidth && this.row + 1 < this.lines.length) return;
    throw new InstanceError(this.line, `there is more data after ${declared}`);
  }

  /** Throws a fault of the current record. */
  fail(cause: string): never {
    throw new InstanceError(this.line, `${this.subject} ${cause}`);
  }
}
