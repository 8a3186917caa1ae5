import { decode } from './encoding';

/** Words with a meaning to the reader. Each one's number is its place in this list. */
const KNOWN_WORDS =
  'array bool constraint false float int maximize minimize of predicate satisfy set solve true var ' +
  'output_var output_array domain domain_propagation bounds bounds_propagation boundsZ boundsR boundsD ' +
  'infinity union null variables arrays constraints output type rhs a id args ann method objective format int_eq';

export enum Word {
  Array,
  Bool,
  Constraint,
  False,
  Float,
  Int,
  Maximize,
  Minimize,
  Of,
  Predicate,
  Satisfy,
  Set,
  Solve,
  True,
  Var,
  OutputVar,
  OutputArray,
  Domain,
  DomainPropagation,
  Bounds,
  BoundsPropagation,
  BoundsZ,
  BoundsR,
  BoundsD,
  Infinity,
  Union,
  Null,
  Variables,
  Arrays,
  Constraints,
  Output,
  Type,
  Rhs,
  A,
  Id,
  Args,
  Ann,
  Method,
  Objective,
  Format,
  IntEq,
}

export const isKeyword = (name: number): boolean => name <= Word.Var;

/** One step of FNV-1a, which the scanner applies as it passes over a name. */
export const hashStep = (hash: number, byte: number): number => Math.imul(hash ^ byte, 0x01000193);

/** Gives each distinct identifier a number without making a string of it. */
export class Names {
  /** Open addressing over pairs: a hash, then the name's number plus one. */
  private slots = new Int32Array(2048);
  /** Name n is spelled by `letters` from `starts[n]` up to `starts[n + 1]`. */
  private letters = new Uint8Array(16384);
  private lettersView = viewOf(this.letters);
  private readonly starts: number[] = [0];
  private readonly textView: DataView;

  constructor(private readonly text: Uint8Array) {
    this.textView = viewOf(text);
    for (const word of KNOWN_WORDS.split(' ')) {
      const bytes = Uint8Array.from(word, (letter) => letter.charCodeAt(0));
      this.add(bytes, 0, bytes.length, bytes.reduce(hashStep, 0));
    }
  }

  /** The number of the name that lies in the text from `start` up to `end`. */
  numberOf(start: number, end: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (let slot = firstSlot(hash) & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const name = slots[slot + 1] - 1;
      if (slots[slot] === hash && this.isSpelled(name, start, end)) return name;
    }
    return this.add(this.text, start, end, hash);
  }

  spelling(name: number): string {
    return decode(this.letters, this.starts[name], this.starts[name + 1]);
  }

  private isSpelled(name: number, start: number, end: number): boolean {
    const { letters, lettersView, text, textView, starts } = this;
    let at = starts[name];
    let i = start;
    if (starts[name + 1] - at !== end - start) return false;
    for (; i + 4 <= end; i += 4, at += 4)
      if (lettersView.getInt32(at, true) !== textView.getInt32(i, true)) return false;
    for (; i < end; i++) if (letters[at++] !== text[i]) return false;
    return true;
  }

  private add(text: Uint8Array, start: number, end: number, hash: number): number {
    const name = this.append(text, start, end);
    insert(this.slots, hash, name + 1);
    if (4 * name > this.slots.length) this.rehash();
    return name;
  }

  private append(text: Uint8Array, start: number, end: number): number {
    const name = this.starts.length - 1;
    let at = this.starts[name];
    if (at + end - start > this.letters.length) {
      const larger = new Uint8Array(2 * (at + end - start));
      larger.set(this.letters);
      this.letters = larger;
      this.lettersView = viewOf(larger);
    }
    const { letters } = this;
    for (let i = start; i < end; i++) letters[at++] = text[i];
    this.starts.push(at);
    return name;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(4 * old.length);
    for (let i = 0; i < old.length; i += 2) if (old[i + 1] !== 0) insert(slots, old[i], old[i + 1]);
    this.slots = slots;
  }
}

function insert(slots: Int32Array, hash: number, content: number): void {
  const mask = slots.length - 2;
  let slot = firstSlot(hash) & mask;
  while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
  slots[slot] = hash;
  slots[slot + 1] = content;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const firstSlot = (hash: number): number => (hash ^ (hash >>> 15)) << 1;
