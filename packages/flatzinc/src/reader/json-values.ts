import { MAX_NESTING } from '../limits';
import type { Steps } from '../steps';
import { adviceOf, annotationOf, TOO_DEEP } from './annotations';
import type { ExpressionReader, LiteralReader } from './expressions';
import { type IntSet, SetBuilder } from './int-set';
import { type JsonSyntax, NO_KEY } from './json-syntax';
import { Word } from './names';
import { Advice, type Annotation, Kind, type Program } from './program';
import { type Scanner, Token } from './scanner';

/** Reads the literals, sets and annotations of JSON FlatZinc. */
export class JsonValues implements LiteralReader {
  /** Set by each `true` and `false`. JSON gives an array no type, so only its items tell how to print it. */
  hasReadBoolean = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly json: JsonSyntax,
    private readonly expressions: ExpressionReader,
    private readonly program: Program,
  ) {}

  readShort(): Kind {
    const { scanner, expressions } = this;
    const { name, number, start } = scanner;
    if (scanner.at(Token.String)) return expressions.lookUp(this.json.readName('a name'), start);
    if (scanner.accept(Token.Integer)) return expressions.constant(number, start);
    if (scanner.accept(Token.Float)) return Kind.Float;
    if (!scanner.acceptWord(Word.True) && !scanner.acceptWord(Word.False)) return Kind.Unknown;
    this.hasReadBoolean = true;
    return expressions.lookUp(name, start);
  }

  *readLong(): Steps<Kind> {
    const { scanner, json } = this;
    const { start } = scanner;
    if (!scanner.at(Token.OpenBrace)) throw scanner.expected('a value');
    if (json.firstKey() !== Word.Set) throw scanner.error('an object among the values must be {"set": [...]}', start);
    const set = yield* this.readRanges();
    scanner.expect(Token.CloseBrace, "'}'");
    return set === undefined ? Kind.Float : this.expressions.store(set);
  }

  /** Reads `[[1, 3], [7, 7]]`. Returns undefined where an end is a float. */
  *readRanges(): Steps<IntSet | undefined> {
    const { scanner, json } = this;
    const members = new SetBuilder();
    let hasFloat = false;
    const readEnd = (): number => {
      if (!scanner.accept(Token.Float)) return scanner.expectInteger();
      hasFloat = true;
      return 0;
    };
    for (let more = json.firstItem(); more; more = json.nextItem()) {
      scanner.expect(Token.OpenBracket, 'a range such as [1, 9]');
      const min = readEnd();
      scanner.expect(Token.Comma, "','");
      members.add(min, readEnd());
      scanner.expect(Token.CloseBracket, "']'");
      if (scanner.isPauseDue()) yield;
    }
    return hasFloat ? undefined : members.finish();
  }

  /** Reads the annotations of a constraint. */
  *readAdvice(): Steps<Advice> {
    const { scanner, json } = this;
    let advice = Advice.None;
    for (let more = json.firstItem(); more; more = json.nextItem()) {
      advice = adviceOf(scanner.nameInString()) || advice;
      yield* json.skipValue();
    }
    return advice;
  }

  /** Reads an array of annotations, or of their arguments. */
  *readAnnotations(depth = 0): Steps<Annotation[]> {
    const { scanner, json } = this;
    if (depth === MAX_NESTING) throw scanner.error(TOO_DEEP);
    const items: Annotation[] = [];
    for (let more = json.firstItem(); more; more = json.nextItem()) {
      items.push(yield* this.readAnnotation(depth));
      if (scanner.isPauseDue()) yield;
    }
    return items;
  }

  private *readAnnotation(depth: number): Steps<Annotation> {
    const { scanner, expressions } = this;
    const { number, start } = scanner;
    if (scanner.at(Token.OpenBracket)) return yield* this.readAnnotations(depth + 1);
    if (scanner.at(Token.OpenBrace)) return yield* this.readCall(depth);
    if (scanner.accept(Token.Float)) return { float: number };
    const name = scanner.nameInString();
    if (name >= 0 && (depth === 0 || expressions.kindOf(name) === Kind.Unknown)) {
      scanner.advance();
      return { name: scanner.names.spelling(name), args: [] };
    }
    const kind = this.readShort();
    if (kind === Kind.Unknown) throw scanner.expected('an annotation');
    return annotationOf(this.program, kind, expressions.value, start);
  }

  /** An object with no "id" is a string or a set, which no search has a use for. */
  private *readCall(depth: number): Steps<Annotation> {
    const { scanner, json } = this;
    let name: string | undefined;
    let args: Annotation[] = [];
    for (let key = json.firstKey(); key !== NO_KEY; key = json.nextKey()) {
      if (key === Word.Id) name = scanner.names.spelling(json.readName('the name of an annotation'));
      else if (key === Word.Args) args = yield* this.readAnnotations(depth + 1);
      else yield* json.skipValue();
    }
    return name === undefined ? null : { name, args };
  }
}
