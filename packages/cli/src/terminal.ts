// Whatever a file or a job had a say in is written through here, so that none of it can drive the terminal.
import { excerpt, printable } from '@tautline/model';

const LONGEST_MESSAGE = 2000;

/** Writes one line to standard error. */
export function printMessage(message: string): void {
  console.error(excerpt(message, LONGEST_MESSAGE));
}

/** Writes lines to standard output. */
export function printLines(lines: readonly string[]): void {
  console.log(lines.map(printable).join('\n'));
}

/** Writes a value to standard output as one line of JSON. */
export function printJson(value: object): void {
  printLines([JSON.stringify(value)]);
}

/** Writes text that has its own line feeds to standard output. */
export function printText(text: string): void {
  process.stdout.write(text.split('\n').map(printable).join('\n'));
}
