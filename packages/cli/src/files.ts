import { accessSync, constants, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { messageOf } from './command';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

function attempt<T>(action: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(
      `cannot ${action} ${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
    );
  }
}

/** The bytes of a file, or of standard input for "-". */
export async function readInput(path: string): Promise<Uint8Array> {
  return path === '-' ? buffer(process.stdin) : attempt('read', path, () => readFileSync(path));
}

/** Fails now, rather than after a long search, if a file cannot be written. */
export function requireWritable(path: string): void {
  attempt('write', path, () => {
    if (!existsSync(path)) accessSync(dirname(path), constants.W_OK);
    else if (statSync(path).isDirectory()) throw new Error(CAUSES.EISDIR);
    else accessSync(path, constants.W_OK);
  });
}

/** Writes a text file. */
export function writeOutput(path: string, text: string): void {
  attempt('write', path, () => writeFileSync(path, text));
}
