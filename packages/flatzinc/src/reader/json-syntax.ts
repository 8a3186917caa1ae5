import { MAX_NESTING } from '../limits';
import type { Steps } from '../steps';
import { Word } from './names';
import { type Scanner, Token } from './scanner';

/** What `nextKey` returns at the end of an object. */
export const NO_KEY = -2;

/**
 * The structure of JSON, over FlatZinc's scanner, which knows all its tokens. `JSON.parse` cannot pause, tells no
 * places, and would hold a large file many times over.
 */
export class JsonSyntax {
  /** Where the key last read stands. */
  keyPosition = 0;
  private readonly closers = new Uint8Array(MAX_NESTING);

  constructor(private readonly scanner: Scanner) {}

  /** Opens an object, and reads its first key as `nextKey` does. */
  firstKey(): number {
    this.scanner.expect(Token.OpenBrace, "'{'");
    return this.readKey();
  }

  /** After a value in an object: reads the next key and its colon. A key that spells no name is -1. */
  nextKey(): number {
    this.scanner.endItem(Token.CloseBrace);
    return this.readKey();
  }

  /** Opens an array, and tells whether it has an item. */
  firstItem(): boolean {
    this.scanner.expect(Token.OpenBracket, "'['");
    return !this.scanner.accept(Token.CloseBracket);
  }

  /** After an item of an array: tells whether another follows. */
  nextItem(): boolean {
    this.scanner.endItem(Token.CloseBracket);
    return !this.scanner.accept(Token.CloseBracket);
  }

  /** Reads a string that spells a name. */
  readName(description: string): number {
    const name = this.scanner.nameInString();
    if (name < 0) throw this.scanner.expected(description);
    this.scanner.advance();
    return name;
  }

  /** Passes over a value, checking only that its brackets match. */
  *skipValue(): Steps<void> {
    const { scanner, closers } = this;
    let depth = 0;
    do {
      const { token } = scanner;
      if (token === Token.OpenBrace || token === Token.OpenBracket) {
        if (depth === MAX_NESTING) throw scanner.error(`brackets nest deeper than the limit of ${MAX_NESTING}`);
        closers[depth++] = token === Token.OpenBrace ? Token.CloseBrace : Token.CloseBracket;
      } else if (depth === 0 || token === Token.Name) {
        if (!this.isAtScalar()) throw scanner.expected('a value');
      } else if (token === closers[depth - 1]) {
        depth--;
      } else if (token !== Token.Comma && token !== Token.Colon && !this.isAtScalar()) {
        throw scanner.expected(`'${String.fromCharCode(closers[depth - 1])}'`);
      }
      scanner.advance();
      if (scanner.isPauseDue()) yield;
    } while (depth > 0);
  }

  private isAtScalar(): boolean {
    const { token, name } = this.scanner;
    if (token === Token.Name) return name === Word.True || name === Word.False || name === Word.Null;
    return token === Token.String || token === Token.Integer || token === Token.Float;
  }

  private readKey(): number {
    const { scanner } = this;
    if (scanner.accept(Token.CloseBrace)) return NO_KEY;
    const key = scanner.nameInString();
    this.keyPosition = scanner.start;
    scanner.expect(Token.String, 'a key in double quotes');
    scanner.expect(Token.Colon, "':'");
    return key;
  }
}
