import { MAX_INTEGER } from '../limits';
import { type IntSet, rangeSet, setOf } from './int-set';
import { isKeyword, Word } from './names';
import { NumberList } from './number-list';
import { Kind, type Program } from './program';
import { type Scanner, Token } from './scanner';

/** Reads literals, names and arrays. Each read returns the expression's kind and leaves its number in `value`. */
export class ExpressionReader {
  value = 0;
  /** By name: a kind and a value. */
  private readonly bindings: NumberList;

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

  read(): Kind {
    return this.scanner.accept(Token.OpenBracket) ? this.readList() : this.readBasic();
  }

  /** Reads `{1, 3}` or `1..3`. */
  readSet(): IntSet {
    const { scanner } = this;
    if (!scanner.accept(Token.OpenBrace)) {
      const min = scanner.expectInteger();
      scanner.expect(Token.DotDot, "'..'");
      return rangeSet(min, scanner.expectInteger());
    }
    return this.readMembers();
  }

  /** The meaning of the name just passed, which stood at `position`, with its subscript if one follows. */
  resolve(name: number, position: number): Kind {
    const { scanner } = this;
    const kind = this.kindOf(name);
    if (kind === Kind.Unknown) {
      const spelling = scanner.names.spelling(name);
      const reason = isKeyword(name) ? `expected a value but found '${spelling}'` : `'${spelling}' is not declared`;
      throw scanner.error(reason, position);
    }
    this.value = this.bindings.data[2 * name + 1];
    return scanner.at(Token.OpenBracket) ? this.readSubscript(kind, position) : kind;
  }

  private readBasic(): Kind {
    const { scanner } = this;
    const { token, name, number, start } = scanner;
    if (token < Token.OpenBrace || token === Token.CloseBrace || token > Token.Float) throw scanner.expected('a value');
    scanner.advance();
    if (token === Token.Name) return this.resolve(name, start);
    if (token === Token.OpenBrace) return scanner.at(Token.Float) ? this.skipFloats() : this.store(this.readMembers());
    if (token === Token.Float) {
      if (scanner.accept(Token.DotDot)) scanner.expect(Token.Float, 'a float');
      return Kind.Float;
    }
    if (scanner.accept(Token.DotDot)) return this.store(rangeSet(number, scanner.expectInteger()));
    if (Math.abs(number) > MAX_INTEGER) throw scanner.error('this integer is beyond the limit of ±10^15', start);
    this.value = number;
    return Kind.Term;
  }

  private readList(): Kind {
    const { scanner } = this;
    const { lists } = this.program;
    const place = lists.length;
    let itemKind = Kind.Unknown;
    lists.push(0);
    while (!scanner.accept(Token.CloseBracket)) {
      const { start } = scanner;
      const kind = this.readBasic();
      if (kind !== itemKind) {
        if (listKind(kind) === Kind.Unknown) throw scanner.error('an array cannot hold another array', start);
        if (itemKind !== Kind.Unknown) throw scanner.error('the items of an array must have one type', start);
        itemKind = kind;
      }
      lists.push(this.value);
      scanner.endItem(Token.CloseBracket);
    }
    lists.data[place] = lists.length - place - 1;
    this.value = place;
    return itemKind === Kind.Unknown ? Kind.List : listKind(itemKind);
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

  private readMembers(): IntSet {
    const { scanner } = this;
    const members: number[] = [];
    while (!scanner.accept(Token.CloseBrace)) {
      members.push(scanner.expectInteger());
      scanner.endItem(Token.CloseBrace);
    }
    return setOf(members);
  }

  private skipFloats(): Kind {
    const { scanner } = this;
    while (!scanner.accept(Token.CloseBrace)) {
      scanner.expect(Token.Float, 'a float');
      scanner.endItem(Token.CloseBrace);
    }
    return Kind.Float;
  }

  private store(set: IntSet): Kind {
    this.value = this.program.sets.push(set) - 1;
    return Kind.Set;
  }
}

/** The kind of an array of such items, or `Unknown` where there is none. */
export function listKind(item: Kind): Kind {
  if (item === Kind.Term) return Kind.List;
  if (item === Kind.Set) return Kind.SetList;
  return item === Kind.Float ? Kind.FloatList : Kind.Unknown;
}
