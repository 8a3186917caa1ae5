import type { Var } from '@tautline/core';

/** Rows over different variables. */
export interface Table {
  readonly vars: readonly Var[];
  /** By entry: its value. Those of a column ascend. */
  readonly values: Float64Array;
  readonly rows: CodedRows;
}

/** An entry's rows lie from `start[entry]` to `start[entry + 1]`, as the number of a word and its bits. */
export interface RowBits {
  readonly start: Int32Array;
  readonly wordAt: Int32Array;
  readonly bitsAt: Int32Array;
}

/** A value that occurs in at least one word in so many gets a word for each, and the others a list. */
const DENSE_SHARE = 8;

/**
 * Different rows, in which each value of each column is an "entry", numbered column by column. They know no variable
 * and never change, so any number of propagators can share them.
 */
export class CodedRows {
  private packed: RowBits | undefined;

  constructor(
    readonly count: number,
    /** By column: its first entry. The number of all entries comes last. */
    readonly firstEntry: Int32Array,
    /** The entry in each cell, row by row. */
    readonly entries: Int32Array,
  ) {}

  get isPacked(): boolean {
    return this.packed !== undefined;
  }

  /** The rows of each entry, in memory that grows with the table and not with its values squared. */
  get bits(): RowBits {
    this.packed ??= this.pack();
    return this.packed;
  }

  private pack(): RowBits {
    const { count, entries, firstEntry } = this;
    const width = firstEntry.length - 1;
    const wordCount = (count + 31) >> 5;
    const start = this.wordsOfEntries();
    for (let entry = 0; entry < firstEntry[width]; entry++) {
      const words = start[entry + 1];
      start[entry + 1] = start[entry] + (words * DENSE_SHARE >= wordCount ? wordCount : words);
    }
    const wordAt = new Int32Array(start[firstEntry[width]]);
    const bitsAt = new Int32Array(wordAt.length);
    const current = start.slice();
    for (let row = 0, cell = 0; row < count; row++) {
      for (let column = 0; column < width; column++) {
        const entry = entries[cell++];
        if (start[entry + 1] - start[entry] === wordCount) current[entry] = start[entry] + (row >> 5);
        else if (bitsAt[current[entry]] !== 0 && wordAt[current[entry]] !== row >> 5) current[entry]++;
        wordAt[current[entry]] = row >> 5;
        bitsAt[current[entry]] |= 1 << row;
      }
    }
    for (let entry = 0; entry < firstEntry[width]; entry++) {
      if (start[entry + 1] - start[entry] < wordCount) continue;
      for (let word = 0; word < wordCount; word++) wordAt[start[entry] + word] = word;
    }
    return { start, wordAt, bitsAt };
  }

  /** At `entry + 1`: the number of words in which the entry has a row. */
  private wordsOfEntries(): Int32Array {
    const { count, entries, firstEntry } = this;
    const width = firstEntry.length - 1;
    const words = new Int32Array(firstEntry[width] + 1);
    const lastWord = new Int32Array(firstEntry[width]).fill(-1);
    for (let row = 0, cell = 0; row < count; row++) {
      for (let column = 0; column < width; column++) {
        const entry = entries[cell++];
        if (lastWord[entry] !== row >> 5) words[entry + 1]++;
        lastWord[entry] = row >> 5;
      }
    }
    return words;
  }
}
