import { createReadStream } from 'node:fs';
import { addAbortSignal, type Readable } from 'node:stream';
import { MAX_INSTANCE_BYTES } from '@tautline/scheduling';
import { fileError } from './files';
import { kindOf } from './kind';
import { remainingMs, type SolveRequest } from './request';

const MAX_BYTES = 256 * 2 ** 20;
/** Standard input gets this long to arrive, even if the time limit leaves less. */
const LEAST_WAIT_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The bytes of the file, or of standard input for "-". Either may be endless, so reading stops at the limits. */
export async function readInput(request: SolveRequest): Promise<Uint8Array> {
  const { file } = request;
  try {
    if (file !== '-') return await collect(createReadStream(file, { highWaterMark: 2 ** 18 }), request);
    const wait = Math.ceil(Math.max(LEAST_WAIT_MS, remainingMs(request) ?? Number.POSITIVE_INFINITY));
    if (wait <= LONGEST_TIMER_MS) addAbortSignal(AbortSignal.timeout(wait), process.stdin);
    return await collect(process.stdin, request);
  } catch (error) {
    const timedOut = error instanceof Error && error.name === 'AbortError';
    throw fileError('read', nameOf(file), timedOut ? 'it had not ended by the time limit' : error);
  }
}

/** What messages call the input. */
export function nameOf(file: string): string {
  return file === '-' ? 'standard input' : file;
}

async function collect(stream: Readable, request: SolveRequest): Promise<Uint8Array> {
  let content = Buffer.allocUnsafe(2 ** 16);
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    const needed = length + chunk.length;
    if (needed > MAX_BYTES) throw new Error(`it is larger than the limit of ${MAX_BYTES / 2 ** 20} MB`);
    if (needed > content.length) {
      const isLarge = needed > MAX_INSTANCE_BYTES;
      if (isLarge && kindOf(content.subarray(0, length), request) === 'instance') {
        throw new Error(`it is larger than the limit of ${MAX_INSTANCE_BYTES / 2 ** 20} MB for a scheduling file`);
      }
      // Pages that are never written take no memory, so two steps cost less than doubling.
      const larger = Buffer.allocUnsafe(isLarge ? MAX_BYTES : MAX_INSTANCE_BYTES);
      content.copy(larger, 0, 0, length);
      content = larger;
    }
    length += chunk.copy(content, length);
  }
  return content.subarray(0, length);
}
