// SVG as strings. Only attributes are used, since a strict content security policy forbids inline styles.

type Attributes = Readonly<Record<string, string | number>>;

/** The chart's colours other than those of tasks. */
export const INK = {
  text: '#1f2933',
  faint: '#616e7c',
  grid: '#e4e7eb',
  day: '#bcc4cc',
  pause: '#e9ecf0',
  setup: '#52606d',
  load: '#7fb0dc',
  limit: '#c0392b',
} as const;

/** Escapes markup, and replaces the characters that XML cannot hold at all or that reorder text. */
function escapeText(content: string): string {
  return content
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\uFFFE\uFFFF]/gu, ' ');
}

/** A number to the precision that a screen can show. */
export function pixels(value: number): number {
  return Math.round(value * 100) / 100;
}

/** An element around `children`, which must be markup already. */
export function element(name: string, attributes: Attributes, children = ''): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? pixels(value) : escapeText(value)}"`,
  );
  return `<${name}${pairs.join('')}${children ? `>${children}</${name}>` : '/>'}`;
}

/** Text centred vertically on `y`. */
export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return element('text', { x, y, dy: '0.35em', ...attributes }, escapeText(content));
}

/** What a viewer shows on hovering over the parent element. */
export function tooltip(content: string): string {
  return element('title', {}, escapeText(content));
}

/** An estimate of a text's width, on the wide side. It stops counting once past `most`. */
export function textWidth(content: string, fontSize: number, most = Number.POSITIVE_INFINITY): number {
  let ems = 0;
  for (const character of content) {
    ems += emsOf(character);
    if (ems * fontSize > most) break;
  }
  return ems * fontSize;
}

function emsOf(character: string): number {
  if (character >= '\u2e80' || 'MWmw@'.includes(character)) return 1;
  if (" .,:;'ijlftrI".includes(character)) return 0.37;
  return character >= 'A' && character <= 'Z' ? 0.74 : 0.64;
}

/** The text, shortened with an ellipsis if it is wider than `room`. */
export function shorten(content: string, room: number, fontSize: number): string {
  if (textWidth(content, fontSize, room) <= room) return content;
  let length = 0;
  let ems = 1; // The ellipsis.
  for (const character of content) {
    ems += emsOf(character);
    if (ems * fontSize > room) break;
    length += character.length;
  }
  return `${content.slice(0, length)}…`;
}
