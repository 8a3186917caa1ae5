import { MAX_NESTING } from '../limits';
import type { Steps } from '../steps';
import type { ExpressionReader } from './expressions';
import { Word } from './names';
import { Advice, type Annotation, Kind, type Program } from './program';
import { type Scanner, Token } from './scanner';

export const TOO_DEEP = `annotations nest deeper than the limit of ${MAX_NESTING}`;

/** Reads the few annotations that matter as trees, and passes over the many that do not. */
export class AnnotationReader {
  private readonly closers = new Uint8Array(MAX_NESTING);

  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: ExpressionReader,
    private readonly program: Program,
  ) {}

  /** Reads an annotation that starts with its name, which a variable may share. */
  *readCall(): Steps<Annotation> {
    const name = this.scanner.expectName('an annotation');
    return { name: this.scanner.names.spelling(name), args: yield* this.readArguments() };
  }

  *readArguments(depth = 0): Steps<Annotation[]> {
    return this.scanner.at(Token.OpenParen) ? yield* this.readItems(Token.CloseParen, depth) : [];
  }

  /** Passes over the name of an annotation or a predicate, and returns it (-1 for a string). */
  skipName(): number {
    return this.scanner.accept(Token.String) ? -1 : this.scanner.expectName('a name');
  }

  /**
   * Passes over annotations at no generator's cost, and returns the last advice among them. It stops at one that has
   * more than a word for its arguments or asks for output, and when a pause is due.
   */
  skipShort(): Advice {
    const { scanner } = this;
    let advice = Advice.None;
    while (scanner.at(Token.ColonColon) && !scanner.hasReadMuch) {
      const { start } = scanner;
      scanner.advance();
      const name = this.skipName();
      const isOutput = name === Word.OutputVar || name === Word.OutputArray;
      if (isOutput || (scanner.at(Token.OpenParen) && !scanner.skipWordInParens())) {
        scanner.seek(start);
        break;
      }
      advice = adviceOf(name) || advice;
    }
    return advice;
  }

  /** Passes over the bracket that opens here, and all up to its match. */
  *skipBrackets(): Steps<void> {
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
      if (scanner.isPauseDue()) yield;
    } while (depth > 0);
  }

  private *readItems(close: Token, depth: number): Steps<Annotation[]> {
    const { scanner } = this;
    if (depth === MAX_NESTING) throw scanner.error(TOO_DEEP);
    scanner.advance();
    const items: Annotation[] = [];
    while (!scanner.accept(close)) {
      items.push(yield* this.readItem(depth + 1));
      scanner.endItem(close);
      if (scanner.isPauseDue()) yield;
    }
    return items;
  }

  private *readItem(depth: number): Steps<Annotation> {
    const { scanner, expressions } = this;
    const { token, name, number, start } = scanner;
    if (token === Token.OpenBracket) return yield* this.readItems(Token.CloseBracket, depth);
    if (scanner.accept(Token.String)) return null;
    const isName = scanner.accept(Token.Name);
    if (isName && (scanner.at(Token.OpenParen) || expressions.kindOf(name) === Kind.Unknown)) {
      return { name: scanner.names.spelling(name), args: yield* this.readArguments(depth) };
    }
    if (token === Token.Float) {
      expressions.readShort();
      return { float: number };
    }
    const kind = isName ? expressions.resolve(name, start) : yield* expressions.read();
    return annotationOf(this.program, kind, expressions.value, start);
  }
}

/** An expression that stood at `position`, as the argument of an annotation. */
export function annotationOf(program: Program, kind: Kind, value: number, position: number): Annotation {
  program.countItems(program.itemsIn(kind, value), position);
  if (kind === Kind.List) return program.listAt(value);
  if (kind === Kind.Set) return program.sets[value];
  return kind === Kind.Term ? value : null;
}

/** What the annotation of this name asks of a constraint. */
export function adviceOf(name: number): Advice {
  if (name === Word.Domain || name === Word.DomainPropagation) return Advice.Domain;
  return name >= Word.Bounds && name <= Word.BoundsD ? Advice.Bounds : Advice.None;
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
