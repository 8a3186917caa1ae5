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
