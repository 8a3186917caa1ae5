// `JSON.parse` cannot be stopped, and its result may take twenty times the memory of the text. So the text is measured first.
import { DocumentError } from './fields';

const DEEPEST_NESTING = 32;
/** From 2^23 fields on, V8 sorts them all again for each one more, and never finishes. */
const MOST_FIELDS = 8_000_000;
/** Roughly what V8 takes for an array or object, and for each of its members. */
const BYTES_PER_LEVEL = 56;
const BYTES_PER_MEMBER = 8;
/** An object with more than a few fields is a hash table, with keys of its own. */
const FEW_FIELDS = 128;
const BYTES_PER_ENTRY = 100;

/** An open bracket, with the commas passed in it and where its latest key ends. */
interface Level {
  readonly isArray: boolean;
  commas: number;
  keyEnd: number;
}

/** Refuses JSON that is past a limit, or that would take more than `room` bytes once parsed. */
export function checkLimits(text: string, room: number): void {
  const levels: Level[] = [];
  let bytes = 0;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"') {
      for (i++; i < text.length && text[i] !== '"'; i++) if (text[i] === '\\') i++;
    } else if (character === '[' || character === '{') {
      if (levels.length === DEEPEST_NESTING) throw tooDeep(pathOf(text, levels), DEEPEST_NESTING);
      levels.push({ isArray: character === '[', commas: 0, keyEnd: 0 });
      bytes += BYTES_PER_LEVEL;
    } else if (character === ']' || character === '}') levels.pop();
    else if (character === ':' && levels.length > 0) levels[levels.length - 1].keyEnd = i;
    else if (character === ',' && levels.length > 0) {
      const level = levels[levels.length - 1];
      if (++level.commas === MOST_FIELDS && !level.isArray) {
        throw new DocumentError(
          pathOf(text, levels.slice(0, -1)),
          `it has too many fields; the limit is ${MOST_FIELDS}`,
        );
      }
      bytes += level.isArray || level.commas < FEW_FIELDS ? BYTES_PER_MEMBER : BYTES_PER_ENTRY;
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
