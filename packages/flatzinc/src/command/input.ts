import { createReadStream, readFileSync, statSync } from 'node:fs';
import { addAbortSignal } from 'node:stream';
import { checkFileSize, MAX_FILE_BYTES } from '../limits';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The bytes of a file, or of standard input for `-`. Undefined if the signal or the time limit ends a wait for them. */
export async function readSource(
  file: string,
  signal: AbortSignal,
  timeLimitMs = Number.POSITIVE_INFINITY,
): Promise<Uint8Array | undefined> {
  const status = file === '-' ? undefined : statSync(file);
  if (status?.isFile()) {
    checkFileSize(status.size);
    return readFileSync(file);
  }
  const stream = addAbortSignal(signal, file === '-' ? process.stdin : createReadStream(file));
  const timeout = new AbortController();
  addAbortSignal(timeout.signal, stream);
  const timer = timeLimitMs < LONGEST_TIMER_MS ? setTimeout(() => timeout.abort(), timeLimitMs) : undefined;
  // Room that is never written to costs no memory, whereas joining chunks would hold the input twice.
  const bytes = new Uint8Array(MAX_FILE_BYTES);
  let size = 0;
  try {
    for await (const chunk of stream) {
      checkFileSize(size + chunk.length);
      bytes.set(chunk, size);
      size += chunk.length;
    }
  } catch (error) {
    if (signal.aborted || timeout.signal.aborted) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
  }
  return bytes.subarray(0, size);
}
