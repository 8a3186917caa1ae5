import { errorAt, type FlatZincError, quote } from '../error';
import { decode } from './encoding';
import { hashStep, Names, Word } from './names';

/** A token of one character is that character's code. */
export enum Token {
  OpenParen = 40,
  CloseParen = 41,
  Comma = 44,
  Colon = 58,
  Semicolon = 59,
  Equals = 61,
  OpenBracket = 91,
  CloseBracket = 93,
  OpenBrace = 123,
  CloseBrace = 125,
  Name = 256,
  Integer,
  Float,
  String,
  DotDot,
  ColonColon,
  /** Stands in a long stretch of blanks or comments between two items, so that the reader can pause there. */
  Blanks,
  End,
}

enum Char {
  Tab = 9,
  LineFeed = 10,
  CarriageReturn = 13,
  Space = 32,
  Quote = 34,
  Percent = 37,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Backslash = 92,
  Underscore = 95,
  A = 97,
  E = 101,
  O = 111,
  X = 120,
  Z = 122,
}

const BYTES_PER_STEP = 1 << 16;
const LONGEST_SKIPPED_WORD = 256;

const lowerCase = (byte: number): number => byte | 32;
const isDigit = (byte: number): boolean => byte >= Char.Zero && byte <= Char.Nine;
const isLetter = (byte: number): boolean =>
  (lowerCase(byte) >= Char.A && lowerCase(byte) <= Char.Z) || byte === Char.Underscore;
export const isNameByte = (byte: number): boolean => isLetter(byte) || isDigit(byte);
/** By byte: 1 if a name may have it. A look-up takes a third of the time of the comparisons. */
const NAME_BYTES = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) => Number(isNameByte(byte)));
const isLineEnd = (byte: number): boolean => byte === Char.LineFeed || byte === Char.CarriageReturn;

/** Cuts FlatZinc into tokens. The current token lives in the fields, so scanning allocates nothing. */
export class Scanner {
  token = Token.End;
  /** Where the token starts in the text. */
  start = 0;
  /** The value of a number. An integer beyond 2^53 is rounded, and refused or cut by whoever uses it. */
  number = 0;
  /** The number of a name, and -1 for any other token. */
  name = -1;
  readonly names: Names;
  private end = 0;
  private nextPause = BYTES_PER_STEP;

  constructor(readonly text: Uint8Array) {
    this.names = new Names(text);
    this.advanceToItem();
  }

  /** Whether enough text has been read since the last pause. */
  isPauseDue(): boolean {
    if (this.start < this.nextPause) return false;
    this.nextPause = this.start + BYTES_PER_STEP;
    return true;
  }

  /** Whether `isPauseDue` would say so. */
  get hasReadMuch(): boolean {
    return this.start >= this.nextPause;
  }

  /** Goes to the token that starts at `offset`. */
  seek(offset: number): void {
    this.end = offset;
    this.nextPause = Math.min(this.nextPause, offset + BYTES_PER_STEP);
    this.advance();
  }

  /** Like `advance`, but may stop at `Token.Blanks`. */
  advanceToItem(): void {
    this.advance(Math.min(this.text.length, this.end + BYTES_PER_STEP));
  }

  /** Passes over the semicolon after an item. */
  closeItem(): void {
    if (this.token !== Token.Semicolon) throw this.expected("';'");
    this.advanceToItem();
  }

  advance(horizon: number = this.text.length): void {
    const { text } = this;
    let at = this.end;
    let byte = 0;
    for (; at < horizon; at++) {
      byte = text[at];
      if (byte === Char.Percent) at = this.lineEnd(at);
      else if (byte > Char.Space || (byte < Char.Space && (byte < Char.Tab || byte > Char.CarriageReturn))) break;
    }
    this.start = Math.min(at, text.length);
    this.name = -1;
    if (at >= text.length) this.token = Token.End;
    else if (at >= horizon) this.stopInBlanks();
    else if (isLetter(byte)) this.scanName();
    else if (isDigit(byte) || byte === Char.Minus || byte === Char.Plus) this.scanNumber();
    else this.scanSymbol(byte);
  }

  at(token: Token): boolean {
    return this.token === token;
  }

  /** Passes over the token if it is the given one. */
  accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  acceptWord(word: Word): boolean {
    if (this.name !== word) return false;
    this.advance();
    return true;
  }

  expect(token: Token, description: string): void {
    if (!this.accept(token)) throw this.expected(description);
  }

  expectWord(word: Word): void {
    if (!this.acceptWord(word)) throw this.expected(`'${this.names.spelling(word)}'`);
  }

  expectInteger(): number {
    const { number } = this;
    this.expect(Token.Integer, 'an integer');
    return number;
  }

  /** An end of a range, which MiniZinc may write as `infinity`. */
  expectBound(): number {
    return this.acceptWord(Word.Infinity) ? Number.POSITIVE_INFINITY : this.expectInteger();
  }

  /** At an opening parenthesis: passes over it and its match if they hold one short word, which is not looked up. */
  skipWordInParens(): boolean {
    const { text } = this;
    const last = Math.min(text.length - 1, this.end + LONGEST_SKIPPED_WORD);
    const nameBytes = NAME_BYTES;
    let at = this.end;
    while (at < last && nameBytes[text[at]] === 1) at++;
    if (this.byteAt(at) !== Token.CloseParen || !isLetter(text[this.end])) return false;
    this.end = at + 1;
    this.advance();
    return true;
  }

  /** The number of the name that the current string spells, or -1 if it spells none. */
  nameInString(): number {
    const { text, start, end } = this;
    if (this.token !== Token.String || !isLetter(text[start + 1])) return -1;
    let hash = 0;
    for (let at = start + 1; at < end - 1; at++) {
      if (!isNameByte(text[at])) return -1;
      hash = hashStep(hash, text[at]);
    }
    return this.names.numberOf(start + 1, end - 1, hash);
  }

  /** Whether the current token is this string. */
  atString(content: string): boolean {
    return this.end - this.start === content.length + 2 && decode(this.text, this.start, this.end) === `"${content}"`;
  }

  quoted(name: number): string {
    return quote(this.names.spelling(name));
  }

  expectName(description: string): number {
    const { name } = this;
    this.expect(Token.Name, description);
    return name;
  }

  /** After an item of a list: passes over the comma, or makes sure that the list closes here. */
  endItem(close: Token): void {
    if (!this.accept(Token.Comma) && this.token !== close)
      throw this.expected(`',' or '${String.fromCharCode(close)}'`);
  }

  expected(description: string): FlatZincError {
    const found = this.token === Token.End ? 'the end of the file' : this.excerpt(this.end);
    return this.error(`expected ${description} but found ${found}`);
  }

  error(reason: string, offset: number = this.start): FlatZincError {
    return errorAt(this.text, offset, reason);
  }

  private excerpt(end: number): string {
    return quote(decode(this.text, this.start, Math.min(end, this.start + 256)));
  }

  /** Reading past the end of a typed array would slow down every later read. */
  private byteAt(offset: number): number {
    return offset < this.text.length ? this.text[offset] : 0;
  }

  private lineEnd(from: number): number {
    let at = from;
    while (at < this.text.length && !isLineEnd(this.text[at])) at++;
    return at;
  }

  private stopInBlanks(): void {
    this.end = this.start;
    this.token = Token.Blanks;
  }

  private scanName(): void {
    const { text } = this;
    const { length } = text;
    const nameBytes = NAME_BYTES;
    let hash = 0;
    let at = this.start;
    for (; at < length; at++) {
      const byte = text[at];
      if (nameBytes[byte] === 0) break;
      hash = hashStep(hash, byte);
    }
    this.end = at;
    this.token = Token.Name;
    this.name = this.names.numberOf(this.start, at, hash);
  }

  private scanNumber(): void {
    const { text, start } = this;
    const digitsStart = isDigit(text[start]) ? start : start + 1;
    let at = digitsStart;
    let value = 0;
    for (; at < text.length && isDigit(text[at]); at++) value = 10 * value + (text[at] - Char.Zero);
    if (at === digitsStart && decode(text, at, at + 8) === 'infinity') {
      at += 8;
      value = Number.POSITIVE_INFINITY;
    }
    if (at === digitsStart) throw this.error(`expected digits after ${this.excerpt(at)}`);
    const next = this.byteAt(at);
    this.end = at;
    this.token = Token.Integer;
    if (isLetter(next) || (next === Char.Dot && this.byteAt(at + 1) !== Char.Dot)) {
      value = this.scanRareNumber(digitsStart);
    }
    this.number = text[start] === Char.Minus ? 0 - value : value;
  }

  /** The magnitude of a hexadecimal, octal or floating-point literal. */
  private scanRareNumber(digitsStart: number): number {
    const marker = lowerCase(this.byteAt(digitsStart + 1));
    const isInteger = marker === Char.X || marker === Char.O;
    let at = digitsStart;
    for (; ; at++) {
      const byte = this.byteAt(at);
      const isPoint = byte === Char.Dot && this.byteAt(at + 1) !== Char.Dot;
      const isSign = (byte === Char.Minus || byte === Char.Plus) && lowerCase(this.text[at - 1]) === Char.E;
      if (!isNameByte(byte) && !isPoint && !isSign) break;
    }
    const literal = decode(this.text, digitsStart, at);
    if (!/^(0x[\da-f]+|0o[0-7]+|\d+(\.\d+)?(e[-+]?\d+)?)$/i.test(literal)) {
      throw this.error(`${this.excerpt(at)} is not a number`);
    }
    this.end = at;
    this.token = isInteger ? Token.Integer : Token.Float;
    return Number(literal);
  }

  private scanSymbol(byte: number): void {
    this.end = this.start + 1;
    switch (byte) {
      case Token.Comma:
      case Token.OpenParen:
      case Token.CloseParen:
      case Token.OpenBracket:
      case Token.CloseBracket:
      case Token.Semicolon:
      case Token.Equals:
      case Token.OpenBrace:
      case Token.CloseBrace:
        this.token = byte;
        return;
      case Char.Colon:
        this.token = this.acceptByte(Char.Colon) ? Token.ColonColon : Token.Colon;
        return;
      case Char.Dot:
        if (!this.acceptByte(Char.Dot)) break;
        this.token = Token.DotDot;
        return;
      case Char.Quote:
        this.scanString();
        return;
    }
    throw this.error(`unexpected character ${describeCharacter(decode(this.text, this.start, this.start + 4))}`);
  }

  private acceptByte(byte: Char): boolean {
    if (this.byteAt(this.end) !== byte) return false;
    this.end++;
    return true;
  }

  private scanString(): void {
    const { text } = this;
    for (let at = this.end; at < text.length && !isLineEnd(text[at]); at++) {
      if (text[at] === Char.Backslash) at++;
      else if (text[at] === Char.Quote) {
        this.end = at + 1;
        this.token = Token.String;
        return;
      }
    }
    throw this.error('this string is not closed on its line');
  }
}

function describeCharacter([character]: string): string {
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  return /[\p{C}\p{Z}]/u.test(character) ? code : `'${character}'`;
}
