const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/**
 * The text with each character that could drive a terminal, break a line or reorder it written as an escape such as
 * `\u001b`. JSON on one line keeps its meaning.
 */
export function printable(text: string): string {
  return text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** As `printable`, but of a text longer than `most` only the two ends are kept: a message ends with its cause. */
export function excerpt(text: string, most: number): string {
  if (text.length <= most) return printable(text);
  const half = most >> 1;
  return printable(`${text.slice(0, half)}…${text.slice(1 - half)}`.replace(/\p{Cs}/gu, ''));
}
