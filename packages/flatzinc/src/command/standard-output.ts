import { writeSync } from 'node:fs';

const STDOUT = 1;
const FLUSH_AT = 1 << 16;

/** Gathers text into few system calls, yet holds none past the next turn of the event loop. */
export class StandardOutput {
  private pending = '';

  constructor(private readonly onFailure: (error: NodeJS.ErrnoException) => void) {}

  write(text: string): void {
    if (this.pending === '') setImmediate(() => this.flush());
    this.pending += text;
    if (this.pending.length >= FLUSH_AT) this.flush();
  }

  /** Blocks while a pipe is full, so that a slow reader slows the search and memory stays flat. */
  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    for (let written = 0; written < bytes.length; ) {
      try {
        written += writeSync(STDOUT, bytes, written);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') {
          this.onFailure(error as NodeJS.ErrnoException);
          return;
        }
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }
}
