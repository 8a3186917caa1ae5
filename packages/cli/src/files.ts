import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from './command';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

/** The error for a file that cannot be read or written, with the cause in plain words. */
export function fileError(action: string, path: string, cause: unknown): Error {
  const { code = '' } = cause as NodeJS.ErrnoException;
  return new Error(`cannot ${action} ${path}: ${CAUSES[code] ?? messageOf(cause)}`);
}

function writing(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Fails now, rather than after a long search, if a file cannot be written. */
export function requireWritable(path: string): void {
  writing(path, () => {
    if (!existsSync(path)) accessSync(dirname(path), constants.W_OK);
    else if (statSync(path).isDirectory()) throw new Error(CAUSES.EISDIR);
    else accessSync(path, constants.W_OK);
  });
}

/** Writes a text file. */
export function writeOutput(path: string, text: string): void {
  writing(path, () => writeFileSync(path, text));
}
