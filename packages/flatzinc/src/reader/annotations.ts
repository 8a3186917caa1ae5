import { MAX_NESTING } from '../limits';
import type { ExpressionReader } from './expressions';
import { type Annotation, Kind, type Program } from './program';
import { type Scanner, Token } from './scanner';

const TOO_DEEP = `annotations nest deeper than the limit of ${MAX_NESTING}`;

/** Reads the few annotations that matter as trees, and passes over the many that do not. */
export class AnnotationReader {
  private readonly closers = new Uint8Array(MAX_NESTING);

  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: ExpressionReader,
    private readonly program: Program,
  ) {}

  /** Reads an annotation that starts with its name, which a variable may share. */
  readCall(depth = 0): Annotation {
    const name = this.scanner.expectName('an annotation');
    return { name: this.scanner.names.spelling(name), args: this.readArguments(depth) };
  }

  readArguments(depth = 0): Annotation[] {
    return this.scanner.at(Token.OpenParen) ? this.readItems(Token.CloseParen, depth) : [];
  }

  /** Passes over an annotation, or the parameters of a predicate, and returns its name (-1 for a string). */
  skip(): number {
    const { scanner } = this;
    if (scanner.accept(Token.String)) return -1;
    const name = scanner.expectName('a name');
    if (scanner.at(Token.OpenParen)) this.skipBrackets();
    return name;
  }

  private skipBrackets(): void {
    const { scanner, closers } = this;
    let depth = 0;
    do {
      const { token } = scanner;
      const closer = closerOf(token);
      if (closer !== undefined) {
        if (depth === MAX_NESTING) throw scanner.error(TOO_DEEP);
        closers[depth++] = closer;
      } else if (token === closers[depth - 1]) {
        depth--;
      } else if (endsItem(token)) {
        throw scanner.expected(`'${String.fromCharCode(closers[depth - 1])}'`);
      }
      scanner.advance();
    } while (depth > 0);
  }

  private readItems(close: Token, depth: number): Annotation[] {
    const { scanner } = this;
    if (depth === MAX_NESTING) throw scanner.error(TOO_DEEP);
    scanner.advance();
    const items: Annotation[] = [];
    while (!scanner.accept(close)) {
      items.push(this.readItem(depth + 1));
      scanner.endItem(close);
    }
    return items;
  }

  private readItem(depth: number): Annotation {
    const { scanner, expressions, program } = this;
    const { token, name, number, start } = scanner;
    if (token === Token.OpenBracket) return this.readItems(Token.CloseBracket, depth);
    if (scanner.accept(Token.String)) return null;
    const isName = scanner.accept(Token.Name);
    if (isName && (scanner.at(Token.OpenParen) || expressions.kindOf(name) === Kind.Unknown)) {
      return { name: scanner.names.spelling(name), args: this.readArguments(depth) };
    }
    switch (isName ? expressions.resolve(name, start) : expressions.read()) {
      case Kind.Term:
        return expressions.value;
      case Kind.List:
        return program.listAt(expressions.value);
      case Kind.Set:
        return program.sets[expressions.value];
      default:
        return token === Token.Float ? { float: number } : null;
    }
  }
}

function closerOf(token: Token): Token | undefined {
  if (token === Token.OpenParen) return Token.CloseParen;
  if (token === Token.OpenBracket) return Token.CloseBracket;
  return token === Token.OpenBrace ? Token.CloseBrace : undefined;
}

const endsItem = (token: Token): boolean =>
  token === Token.CloseParen ||
  token === Token.CloseBracket ||
  token === Token.CloseBrace ||
  token === Token.Semicolon ||
  token === Token.End;
