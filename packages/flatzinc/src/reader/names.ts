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
  private readonly starts: number[] = [0];

  constructor() {
    for (const word of KNOWN_WORDS.split(' ')) {
      const bytes = Uint8Array.from(word, (letter) => letter.charCodeAt(0));
      this.numberOf(bytes, 0, bytes.length, bytes.reduce(hashStep, 0));
    }
  }

  numberOf(text: Uint8Array, start: number, end: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = firstSlot(hash) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const name = slots[slot + 1] - 1;
      if (slots[slot] === hash && this.isSpelled(name, text, start, end)) return name;
    }
    const name = this.append(text, start, end);
    slots[slot] = hash;
    slots[slot + 1] = name + 1;
    if (4 * name > slots.length) this.rehash();
    return name;
  }

  spelling(name: number): string {
    return decode(this.letters, this.starts[name], this.starts[name + 1]);
  }

  private isSpelled(name: number, text: Uint8Array, start: number, end: number): boolean {
    const { letters, starts } = this;
    let at = starts[name];
    if (starts[name + 1] - at !== end - start) return false;
    for (let i = start; i < end; i++) if (letters[at++] !== text[i]) return false;
    return true;
  }

  private append(text: Uint8Array, start: number, end: number): number {
    const name = this.starts.length - 1;
    let at = this.starts[name];
    if (at + end - start > this.letters.length) {
      const larger = new Uint8Array(2 * (at + end - start));
      larger.set(this.letters);
      this.letters = larger;
    }
    const { letters } = this;
    for (let i = start; i < end; i++) letters[at++] = text[i];
    this.starts.push(at);
    return name;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(4 * old.length);
    const mask = slots.length - 2;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let slot = firstSlot(old[i]) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[i];
      slots[slot + 1] = old[i + 1];
    }
    this.slots = slots;
  }
}

const firstSlot = (hash: number): number => (hash ^ (hash >>> 15)) << 1;
