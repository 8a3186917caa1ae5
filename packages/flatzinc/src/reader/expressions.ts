import { MAX_INTEGER } from '../limits';
import type { Steps } from '../steps';
import { type IntSet, rangeSet, SetBuilder } from './int-set';
import { isKeyword, Word } from './names';
import { NumberList } from './number-list';
import { Kind, type Program } from './program';
import { type Scanner, Token } from './scanner';

/** An array of up to so many terms is read with no pause. */
const SHORT_LIST = 256;
const RANGE_SLOTS = 1024;

/** Reads what may be an item of an array, and leaves its number in `ExpressionReader.value`. */
export interface LiteralReader {
  /** Reads a name or a number, at no generator's cost. For anything else it stays put and returns `Unknown`, which is 0. */
  readShort(): Kind;
  /** Reads what `readShort` has left. */
  readLong(): Steps<Kind>;
}

/** Reads literals, names and arrays. Each read returns the expression's kind and leaves its number in `value`. */
export class ExpressionReader implements LiteralReader {
  value = 0;
  /** By name: a kind and a value. */
  private readonly bindings: NumberList;
  /** Most variables have one of a few domains, which they share. */
  private readonly ranges: (IntSet | undefined)[] = new Array(RANGE_SLOTS).fill(undefined);

  constructor(
    private readonly scanner: Scanner,
    private readonly program: Program,
  ) {
    this.bindings = new NumberList(program.text.length / 32);
    this.bind(Word.False, Kind.Term, 0);
    this.bind(Word.True, Kind.Term, 1);
  }

  bind(name: number, kind: Kind, value: number): void {
    const { bindings } = this;
    while (bindings.length < 2 * name + 2) bindings.push(Kind.Unknown);
    bindings.data[2 * name] = kind;
    bindings.data[2 * name + 1] = value;
  }

  kindOf(name: number): Kind {
    return 2 * name < this.bindings.length ? this.bindings.data[2 * name] | 0 : Kind.Unknown;
  }

  /** Throws unless the name, which stands at `position`, is still free. */
  requireNew(name: number, position: number): void {
    if (this.kindOf(name) === Kind.Unknown) return;
    throw this.scanner.error(`${this.scanner.quoted(name)} is declared twice`, position);
  }

  /** The meaning of a name that stands at `position`. */
  lookUp(name: number, position: number): Kind {
    const kind = this.kindOf(name);
    if (kind === Kind.Unknown) {
      const spelling = this.scanner.quoted(name);
      const reason = isKeyword(name) ? `expected a value but found ${spelling}` : `${spelling} is not declared`;
      throw this.scanner.error(reason, position);
    }
    this.value = this.bindings.data[2 * name + 1];
    return kind;
  }

  /** Takes an integer that stands at `position` as the value. */
  constant(number: number, position: number): Kind {
    if (Math.abs(number) > MAX_INTEGER)
      throw this.scanner.error('this integer is beyond the limit of ±10^15', position);
    this.value = number;
    return Kind.Term;
  }

  store(set: IntSet): Kind {
    this.value = this.program.sets.push(set) - 1;
    return Kind.Set;
  }

  *read(): Steps<Kind> {
    if (this.scanner.at(Token.OpenBracket)) return yield* this.readList(this);
    return this.readShort() || (yield* this.readLong());
  }

  readShort(): Kind {
    const { scanner } = this;
    const { token, name, number, start } = scanner;
    if (token !== Token.Name && token !== Token.Integer && token !== Token.Float) return Kind.Unknown;
    scanner.advance();
    if (token === Token.Name) return this.resolve(name, start);
    if (token === Token.Float) {
      if (scanner.accept(Token.DotDot)) scanner.expect(Token.Float, 'a float');
      return Kind.Float;
    }
    if (!scanner.at(Token.DotDot)) return this.constant(number, start);
    scanner.seek(start);
    return Kind.Unknown;
  }

  *readLong(): Steps<Kind> {
    const { scanner } = this;
    const { start } = scanner;
    if (scanner.accept(Token.OpenBrace)) {
      if (scanner.at(Token.Float)) return yield* this.skipFloats();
      scanner.seek(start);
    } else if (!scanner.at(Token.Integer)) {
      throw scanner.expected('a value');
    }
    return this.store(yield* this.readSet());
  }

  /** Reads `1..3` at no generator's cost. It stays put for an empty range or a union, which `readSet` takes. */
  readRange(): IntSet | undefined {
    const { scanner } = this;
    const { start } = scanner;
    const min = scanner.expectInteger();
    scanner.expect(Token.DotDot, "'..'");
    const max = scanner.expectBound();
    if (min > max || scanner.name === Word.Union) {
      scanner.seek(start);
      return undefined;
    }
    const slot = (37 * min + max) & (RANGE_SLOTS - 1);
    const known = this.ranges[slot];
    const range = known?.min === min && known.max === max ? known : rangeSet(min, max);
    this.ranges[slot] = range;
    return range;
  }

  /** Reads `{1, 3}`, `1..3`, or a union of these. */
  *readSet(): Steps<IntSet> {
    const { scanner } = this;
    const members = new SetBuilder();
    do {
      if (scanner.accept(Token.OpenBrace)) {
        while (!scanner.accept(Token.CloseBrace)) {
          const member = scanner.expectInteger();
          members.add(member, member);
          scanner.endItem(Token.CloseBrace);
          if (scanner.isPauseDue()) yield;
        }
      } else {
        const min = scanner.expectInteger();
        scanner.expect(Token.DotDot, "'..'");
        members.add(min, scanner.expectBound());
      }
      if (scanner.isPauseDue()) yield;
    } while (scanner.acceptWord(Word.Union));
    return members.finish();
  }

  /** The meaning of the name just passed, which stood at `position`, with its subscript if one follows. */
  resolve(name: number, position: number): Kind {
    const kind = this.lookUp(name, position);
    return this.scanner.at(Token.OpenBracket) ? this.readSubscript(kind, position) : kind;
  }

  /** Reads an array, whose brackets and commas are the same in both notations. */
  *readList(literals: LiteralReader): Steps<Kind> {
    const { scanner } = this;
    const { lists } = this.program;
    const place = lists.length;
    let itemKind = Kind.Unknown;
    scanner.expect(Token.OpenBracket, "'['");
    lists.push(0);
    while (!scanner.accept(Token.CloseBracket)) {
      const { start } = scanner;
      const kind = literals.readShort() || (yield* literals.readLong());
      if (kind !== itemKind) {
        if (listKind(kind) === Kind.Unknown) throw scanner.error('an array cannot hold another array', start);
        if (itemKind !== Kind.Unknown) throw scanner.error('the items of an array must have one type', start);
        itemKind = kind;
      }
      lists.push(this.value);
      scanner.endItem(Token.CloseBracket);
      if (scanner.isPauseDue()) yield;
    }
    lists.data[place] = lists.length - place - 1;
    this.value = place;
    return itemKind === Kind.Unknown ? Kind.List : listKind(itemKind);
  }

  /** Reads the arguments of a constraint up to `close`, and appends them to the program's calls. */
  *readArguments(literals: LiteralReader, close: Token): Steps<void> {
    const { scanner } = this;
    while (!this.readShortArguments(literals, close)) {
      const { start } = scanner;
      const kind = scanner.at(Token.OpenBracket)
        ? yield* this.readList(literals)
        : literals.readShort() || (yield* literals.readLong());
      this.endArgument(kind, start, close);
      if (scanner.isPauseDue()) yield;
    }
  }

  /** As `readArguments`, at no generator's cost. It stops before one that may need a pause, and then returns false. */
  readShortArguments(literals: LiteralReader, close: Token): boolean {
    const { scanner } = this;
    while (!scanner.accept(close)) {
      const { start } = scanner;
      if (scanner.hasReadMuch) return false;
      const kind = scanner.at(Token.OpenBracket) ? this.readShortList(literals) : literals.readShort();
      if (kind === Kind.Unknown) return false;
      this.endArgument(kind, start, close);
    }
    return true;
  }

  private endArgument(kind: Kind, position: number, close: Token): void {
    const { program, value } = this;
    if (kind !== Kind.Term) program.countItems(program.itemsIn(kind, value), position);
    program.calls.push(kind);
    program.calls.push(value);
    this.scanner.endItem(close);
  }

  /** Reads a short array of terms. For any other it stays put and returns `Unknown`. */
  private readShortList(literals: LiteralReader): Kind {
    const { scanner } = this;
    const { lists } = this.program;
    const { start } = scanner;
    const place = lists.length;
    scanner.advance();
    lists.push(0);
    while (!scanner.accept(Token.CloseBracket)) {
      if (lists.length - place > SHORT_LIST || literals.readShort() !== Kind.Term) {
        lists.length = place;
        scanner.seek(start);
        return Kind.Unknown;
      }
      lists.push(this.value);
      scanner.endItem(Token.CloseBracket);
    }
    lists.data[place] = lists.length - place - 1;
    this.value = place;
    return Kind.List;
  }

  private readSubscript(kind: Kind, position: number): Kind {
    const { scanner } = this;
    const itemKind = [Kind.Term, Kind.Set, Kind.Float].find((item) => listKind(item) === kind);
    if (itemKind === undefined) throw scanner.error('only an array takes an index', position);
    const { data } = this.program.lists;
    const place = this.value;
    scanner.advance();
    const index = scanner.expectInteger();
    if (index < 1 || index > data[place]) throw scanner.error(`index ${index} is outside 1..${data[place]}`, position);
    scanner.expect(Token.CloseBracket, "']'");
    this.value = data[place + index];
    return itemKind;
  }

  private *skipFloats(): Steps<Kind> {
    const { scanner } = this;
    while (!scanner.accept(Token.CloseBrace)) {
      scanner.expect(Token.Float, 'a float');
      scanner.endItem(Token.CloseBrace);
      if (scanner.isPauseDue()) yield;
    }
    return Kind.Float;
  }
}

/** The kind of an array of such items, or `Unknown` where there is none. */
export function listKind(item: Kind): Kind {
  if (item === Kind.Term) return Kind.List;
  if (item === Kind.Set) return Kind.SetList;
  return item === Kind.Float ? Kind.FloatList : Kind.Unknown;
}
