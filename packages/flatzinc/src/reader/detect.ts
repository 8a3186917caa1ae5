import { FlatZincError } from '../error';
import { runToEnd } from '../steps';
import { type FlatZincSource, toUtf8 } from './encoding';
import { JsonSyntax, NO_KEY } from './json-syntax';
import { Word } from './names';
import { Scanner, Token } from './scanner';

/** Whether the source starts as FlatZinc does, in its own notation or in JSON. The rest is not looked at. */
export function isFlatZinc(source: FlatZincSource): boolean {
  const text = toUtf8(source);
  try {
    const scanner = new Scanner(text);
    if (scanner.at(Token.Blanks)) scanner.advance();
    return scanner.at(Token.OpenBrace) ? hasFlatZincKey(scanner) : startsWithItem(scanner);
  } catch (error) {
    if (error instanceof FlatZincError) return false;
    throw error;
  }
}

/** Goes by the first key that tells: a stored model has "variables" too, but in an array. */
function hasFlatZincKey(scanner: Scanner): boolean {
  const json = new JsonSyntax(scanner);
  for (let key = json.firstKey(); key !== NO_KEY && key !== Word.Format; key = json.nextKey()) {
    if ((key === Word.Variables || key === Word.Arrays || key === Word.Solve) && scanner.at(Token.OpenBrace))
      return true;
    runToEnd(json.skipValue());
  }
  return false;
}

/** Takes two tokens or three, since a title line of another format may start with "set" or "solve" too. */
function startsWithItem(scanner: Scanner): boolean {
  const acceptAny = (...words: Word[]): boolean => words.some((word) => scanner.acceptWord(word));
  if (acceptAny(Word.Predicate, Word.Constraint)) return scanner.accept(Token.Name) && scanner.at(Token.OpenParen);
  if (acceptAny(Word.Array)) return scanner.at(Token.OpenBracket);
  if (acceptAny(Word.Int, Word.Bool, Word.Float)) return scanner.at(Token.Colon);
  if (acceptAny(Word.Set)) return acceptAny(Word.Of) && acceptAny(Word.Int);
  if (acceptAny(Word.Solve))
    return scanner.at(Token.ColonColon) || acceptAny(Word.Satisfy, Word.Minimize, Word.Maximize);
  if (!acceptAny(Word.Var)) return false;
  if (scanner.accept(Token.Integer) || scanner.accept(Token.Float)) return scanner.at(Token.DotDot);
  return scanner.at(Token.OpenBrace) || acceptAny(Word.Int, Word.Bool, Word.Float, Word.Set);
}
