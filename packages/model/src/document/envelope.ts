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
    throw new DocumentError('', `not valid JSON: ${cause.replace(/\s+/g, ' ')}`);
  }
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
