// `JSON.parse` cannot be stopped, and its result may take twenty times the memory of the text. So the text is measured first.
import { DocumentError, MOST_ITEMS } from './fields';

const DEEPEST_NESTING = 32;
const MOST_FIELDS = 500_000;
/** V8 hashes a string from about this length by its length alone, so a set of many equally long ones takes quadratic time. */
const LONG_STRING = 16_000;
const MOST_LONG_STRINGS = 500;
/** Roughly what V8 takes for an array or object, and for each of its members. */
const BYTES_PER_LEVEL = 56;
const BYTES_PER_MEMBER = 8;

/** An open bracket, with the commas passed in it and where its latest key ends. */
interface Level {
  readonly isArray: boolean;
  commas: number;
  keyEnd: number;
}

/** Refuses JSON that is past a limit, or that would take more than `room` bytes once parsed. */
export function checkLimits(text: string, room: number): void {
  const levels: Level[] = [];
  const longStrings = new Map<number, number>();
  let bytes = 0;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"') {
      let length = 0;
      for (i++; i < text.length && text[i] !== '"'; i++, length++)
        if (text[i] === '\\') i += text[i + 1] === 'u' ? 5 : 1;
      if (length > LONG_STRING) longStrings.set(length, (longStrings.get(length) ?? 0) + 1);
      if (length > LONG_STRING && (longStrings.get(length) as number) > MOST_LONG_STRINGS) {
        const reason = `too many strings of one length are longer than ${LONG_STRING} characters; the limit is ${MOST_LONG_STRINGS}`;
        throw new DocumentError('', reason);
      }
    } else if (character === '[' || character === '{') {
      if (levels.length === DEEPEST_NESTING) throw tooDeep(pathOf(text, levels), DEEPEST_NESTING);
      levels.push({ isArray: character === '[', commas: 0, keyEnd: 0 });
      bytes += BYTES_PER_LEVEL;
    } else if (character === ']' || character === '}') levels.pop();
    else if (character === ':' && levels.length > 0) levels[levels.length - 1].keyEnd = i;
    else if (character === ',' && levels.length > 0) {
      const level = levels[levels.length - 1];
      const most = level.isArray ? MOST_ITEMS : MOST_FIELDS;
      if (++level.commas === most) {
        const reason = `it has too many ${level.isArray ? 'items' : 'fields'}; the limit is ${most}`;
        throw new DocumentError(pathOf(text, levels.slice(0, -1)), reason);
      }
      bytes += BYTES_PER_MEMBER;
      if (bytes > room) {
        const reason = `its data would take more than the limit of ${Math.round(room / 2 ** 20)} MB`;
        throw new DocumentError('', `${reason}, which Node's --max-old-space-size raises`);
      }
    }
  }
}

function pathOf(text: string, levels: readonly Level[]): string {
  const keyBefore = (end: number): string => /"([^"]*)"\s*$/.exec(text.slice(Math.max(0, end - 80), end))?.[1] ?? '?';
  const steps = levels.map(({ isArray, commas, keyEnd }) => (isArray ? `[${commas}]` : `.${keyBefore(keyEnd)}`));
  return steps.join('').replace(/^\./, '');
}

export function tooDeep(path: string, limit: number): DocumentError {
  return new DocumentError(path, `nested too deeply; the limit is ${limit} levels`);
}
