/** A fault in a FlatZinc file, or something in it that Tautline does not solve. Lines and columns count from 1. */
export class FlatZincError extends Error {
  /** Always 'FlatZincError'. */
  override readonly name = 'FlatZincError';

  /** @internal */
  constructor(
    /** What is wrong, without the place. */
    readonly reason: string,
    /** The number of the line, from 1. */
    readonly line: number,
    /** The place in that line, from 1. */
    readonly column: number,
  ) {
    super(`line ${line}, column ${column}: ${reason}`);
  }
}

const MOST_QUOTED = 60;

/** Text with its control characters as question marks, so that it cannot steer a terminal. */
export const printable = (text: string): string => text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?');

/** A piece of the file as a message shows it. */
export const quote = (text: string): string =>
  `'${printable(text.slice(0, MOST_QUOTED))}${text.length > MOST_QUOTED ? '...' : ''}'`;

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Lines are counted only now, so that reading a good file pays nothing for them. */
export function errorAt(text: Uint8Array, offset: number, reason: string): FlatZincError {
  let line = 1;
  let column = 1;
  for (let i = 0; i < offset; i++) {
    const byte = text[i];
    const continuesCharacter = (byte & 0xc0) === 0x80;
    if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && text[i + 1] !== LINE_FEED)) {
      line++;
      column = 1;
    } else if (!continuesCharacter) {
      column++;
    }
  }
  return new FlatZincError(reason, line, column);
}
