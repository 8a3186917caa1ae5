// What all documents share: JSON within limits, and a format with a version.
import { DocumentError, fieldsAt, isPlainObject, refuse } from './fields';
import { checkLimits } from './limits';

/** The version that is written. Every earlier one stays readable. */
export const DOCUMENT_VERSION = 1;

const LONGEST_TEXT = 256 * 1024 * 1024;
const BYTE_ORDER_MARK = '\uFEFF';

/** The fields of a document, given as text or already parsed, once its format and version are known to fit. */
export function openDocument(source: unknown, format: string, known: readonly string[]): Record<string, unknown> {
  const document = typeof source === 'string' ? parseDocument(source) : source;
  if (!isPlainObject(document)) refuse('', 'a JSON object', document);
  if (document.format !== format) refuse('format', `"${format}"`, document.format);
  const { version } = document;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    refuse('version', 'a whole number from 1', version);
  }
  if (version > DOCUMENT_VERSION) {
    const reason = `this is version ${version}, and this Tautline reads up to version ${DOCUMENT_VERSION}; upgrade it`;
    throw new DocumentError('version', reason);
  }
  return fieldsAt(document, '', ['format', 'version', ...known]);
}

/** `JSON.parse`, within the limits. `room` is the memory that the parsed data may take, in bytes. */
export function parseDocument(source: string, room = Number.POSITIVE_INFINITY): unknown {
  if (source.length > LONGEST_TEXT) {
    throw new DocumentError('', `the document has ${source.length} characters; the limit is ${LONGEST_TEXT}`);
  }
  const text = source.startsWith(BYTE_ORDER_MARK) ? source.slice(1) : source;
  checkLimits(text, room);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const cause = message.replace(/ at position (\d+).*/, (_, offset) => ` at ${placeOf(text, Number(offset))}`);
    throw new DocumentError('', `not valid JSON: ${strayIn(text) ?? cause.replace(/\s+/g, ' ')}`);
  }
}

/** Names the first comment or Markdown fence outside strings, which `JSON.parse` would call an unexpected token. */
function strayIn(text: string): string | undefined {
  let isInString = false;
  for (const { 0: mark, index } of text.matchAll(/\\.|["\n]|```|~~~|\/[/*]|(?<![^\s,[{])[#%]/g)) {
    // A string that is not closed on its line is the first fault.
    if (mark === '\n' && isInString) return undefined;
    if (mark === '"') isInString = !isInString;
    else if (!isInString && mark !== '\n' && mark[0] !== '\\') {
      const stray = mark.length === 3 ? 'a Markdown fence' : 'a comment';
      return `there is ${stray} at ${placeOf(text, index)}, which JSON does not allow; remove it`;
    }
  }
  return undefined;
}

function placeOf(text: string, offset: number): string {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  return `line ${line}, column ${offset - start + 1}`;
}
