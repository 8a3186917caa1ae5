import { printable } from '@tautline/model';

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
    super(`line ${line}: ${printable(reason)}`);
  }
}

/** A line that is not blank, split into words, without its comment. */
export interface Line {
  readonly number: number;
  readonly words: readonly string[];
  /** The first letters of a line that does not begin with a number, as `lettersOf` gives them. */
  readonly label: string;
}

const MAX_LINES = 500_000;
const MAX_WORDS = 2_000_000;
const LABEL_LENGTH = 60;

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SEPARATOR = /[\s,;"\p{Cc}\p{Cf}]/u;
/** PSPLIB's captions have a "#" that opens no comment. */
const COMMENT = /#(?!jobs|modes|succ)|\/\/|%/y;

/** Splits text at any line ending, and lines at spaces, tabs, commas and semicolons. Blank space takes no memory. */
export function splitLines(text: string): Line[] {
  const isSeparator = separatorTest();
  const lines: Line[] = [];
  let words: string[] = [];
  let wordCount = 0;
  let number = 1;
  for (let i = 0; i <= text.length; ) {
    const code = i < text.length ? text.charCodeAt(i) : LINE_FEED;
    if (endsLine(code)) {
      if (words.length > 0) {
        if (lines.length === MAX_LINES) throw pastLimit(number, MAX_LINES, 'lines of data');
        lines.push(lineOf(number, words));
        words = [];
      }
      // Returns before a line feed are part of it. Otherwise each ends a line.
      const from = i;
      while (i < text.length && text.charCodeAt(i) === CARRIAGE_RETURN) i++;
      if (i < text.length && text.charCodeAt(i) !== LINE_FEED) number += i - from;
      else {
        number++;
        i++;
      }
    } else if (isSeparator(code)) i++;
    else if (opensComment(text, i)) {
      while (i < text.length && !endsLine(text.charCodeAt(i))) i++;
    } else {
      if (++wordCount > MAX_WORDS) throw pastLimit(number, MAX_WORDS, 'numbers and words');
      const from = i++;
      while (i < text.length && !isSeparator(text.charCodeAt(i)) && !opensComment(text, i)) i++;
      words.push(text.slice(from, i));
    }
  }
  return lines;
}

function endsLine(code: number): boolean {
  return code === LINE_FEED || code === CARRIAGE_RETURN;
}

function opensComment(text: string, at: number): boolean {
  const character = text[at];
  if (character !== '#' && character !== '/' && character !== '%') return false;
  COMMENT.lastIndex = at;
  return COMMENT.test(text);
}

/** Asks the pattern once for each character. */
function separatorTest(): (code: number) => boolean {
  const known = new Int8Array(2 ** 16);
  return (code) => {
    known[code] ||= SEPARATOR.test(String.fromCharCode(code)) ? 1 : -1;
    return known[code] > 0;
  };
}

function lineOf(number: number, words: readonly string[]): Line {
  const label = isNumber(words[0]) ? '' : lettersOf(words.slice(0, LABEL_LENGTH).join('').slice(0, LABEL_LENGTH));
  // A copy has none of the spare room of an array that grew.
  return { number, words: words.slice(), label };
}

/** A label without what varies between files: case, spaces and punctuation. */
export function lettersOf(text: string): string {
  return text.toLowerCase().replace(/[^a-z]+/g, '');
}

/** The fault of a file that holds too much. */
export function pastLimit(line: number, limit: number, things: string): InstanceError {
  return new InstanceError(line, `the file has more than the limit of ${limit} ${things}`);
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
