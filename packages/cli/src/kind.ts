import { isFlatZinc } from '@tautline/flatzinc';
import { decodeText } from '@tautline/scheduling';
import type { SolveRequest } from './request';

const HEAD_BYTES = 2 ** 20;

/** Which reader a file is for. */
export function kindOf(content: Uint8Array, { format }: SolveRequest): 'flatzinc' | 'document' | 'instance' {
  if (format) return format === 'flatzinc' ? format : 'instance';
  const head = content.subarray(0, HEAD_BYTES);
  // FlatZinc may be JSON too, with its telling fields anywhere.
  if (/^\s*\{/.test(decodeText(head))) return isFlatZinc(content) ? 'flatzinc' : 'document';
  return isFlatZinc(head) ? 'flatzinc' : 'instance';
}

/** Whether a file that fits no format was meant as JSON: an object opens a line, or follows a comment or a fence. */
export function looksLikeJson(content: Uint8Array, file: string): boolean {
  const opensObject = /(^|\*\/|```\w*)[ \t]{0,80}\[?\{\s{0,200}"/m;
  return /\.jsonc?$/i.test(file) || opensObject.test(decodeText(content.subarray(0, HEAD_BYTES)));
}
