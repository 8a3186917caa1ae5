import { MAX_NUMBER } from '../problem/fields';

/** A fault in an instance file, with its line. */
export class InstanceError extends Error {
  /** Always 'InstanceError'. */
  override readonly name = 'InstanceError';

  /** @internal */
  constructor(
    /** The number of the line, from 1. */
    readonly line: number,
    /** What is wrong, without the place. */
    readonly reason: string,
  ) {
    super(`line ${line}: ${reason}`);
  }
}

/** A line that is not blank, split into words, without its comment. */
export interface Line {
  readonly number: number;
  readonly words: readonly string[];
}

/** The most resources a file may declare: they take memory even where no line describes them. */
export const MAX_RESOURCES = 100_000;

/** Splits text at any line ending, and lines at spaces, tabs, commas and semicolons. */
export function splitLines(text: string): Line[] {
  return text
    .split(/\r*\n|\r/)
    .map((line, i) => {
      const comment = line.search(/#(?!jobs|modes|succ)|\/\/|%/);
      const content = comment < 0 ? line : line.slice(0, comment);
      return { number: i + 1, words: content.split(/[\s,;"\p{Cc}\p{Cf}]+/u).filter(Boolean) };
    })
    .filter((line) => line.words.length > 0);
}

/** Whether a word is a number of any sort, even one that no format allows. */
export function isNumber(word: string): boolean {
  return /^[+-]?\d+(\.\d*)?$/.test(word);
}

/** Whether a line is a title, a caption or a rule, rather than data with a slip in it. */
function isProse({ words }: Line): boolean {
  return !isNumber(words[0]) && words.filter(isNumber).length * 2 <= words.length;
}

/** The lines of data: from the first that holds only numbers, less any prose. */
export function dataLines(lines: readonly Line[]): Line[] {
  const first = lines.findIndex((line) => line.words.every(isNumber));
  return first < 0 ? [] : lines.slice(first).filter((line) => !isProse(line));
}

/** Reads numbers in records. A record may wrap over lines, but begins and ends with one. */
export class RecordReader {
  private row = 0;
  private column = 0;
  private subject = '';
  private readonly lines: readonly Line[];
  private readonly lastLine: number;
  private readonly whole: string;

  /** `whole` names the lines in messages, and `lastLine` is where they end. */
  constructor(lines: readonly Line[], lastLine: number, whole = 'the file') {
    this.lines = lines;
    this.lastLine = lastLine;
    this.whole = whole;
  }

  /** The number of the line being read. */
  get line(): number {
    return this.lines[this.row]?.number ?? this.lastLine;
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
      if (!(error instanceof InstanceError) || this.row === firstRow) throw error;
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

  /** Refuses any data that is left. */
  finish(declared: string): void {
    if (this.row < this.lines.length) throw new InstanceError(this.line, `there is more data after ${declared}`);
  }

  /** Throws a fault of the current record. */
  fail(cause: string): never {
    throw new InstanceError(this.line, `${this.subject} ${cause}`);
  }
}
