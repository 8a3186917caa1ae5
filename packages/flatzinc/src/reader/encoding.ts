import { checkFileSize } from '../limits';

/** FlatZinc as text, or as the bytes of a file in UTF-8 or UTF-16. */
export type FlatZincSource = string | Uint8Array;

/** The source as UTF-8 with no byte-order mark. */
export function toUtf8(source: FlatZincSource): Uint8Array {
  if (typeof source !== 'string' && !ArrayBuffer.isView(source)) {
    throw new TypeError('FlatZinc must be given as a string or as the bytes of a file (a Uint8Array)');
  }
  checkFileSize(source.length);
  const text = typeof source === 'string' ? source : decodeUtf16(source);
  const bytes = typeof text === 'string' ? new TextEncoder().encode(text) : text;
  const skipped = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  // Always a plain Uint8Array, never a Buffer, so that the scanner sees one shape.
  return new Uint8Array(bytes.buffer, bytes.byteOffset + skipped, bytes.length - skipped);
}

const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

export const decode = (bytes: Uint8Array, start: number, end: number): string =>
  utf8.decode(bytes.subarray(start, end));

/** FlatZinc starts with an ASCII character, so a zero byte shows UTF-16 even where there is no mark. */
function decodeUtf16(bytes: Uint8Array): string | Uint8Array {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) {
    return new TextDecoder('utf-16le').decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) {
    return new TextDecoder('utf-16be').decode(bytes);
  }
  return bytes;
}
