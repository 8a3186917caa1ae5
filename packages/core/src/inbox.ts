import { withRoom } from './arrays';
import { NONE } from './literal';

const ABSENT = -2;

/** A first-in first-out set of tokens, which tells a propagator which of its variables changed. */
export class Inbox {
  private following = new Int32Array(4).fill(ABSENT);
  private first = NONE;
  private last = NONE;
  private readonly known: number[] = [];
  private isKnown = new Uint8Array(4);

  get isEmpty(): boolean {
    return this.first === NONE;
  }

  /** Makes a token known and adds it. */
  register(token: number): void {
    this.following = withRoom(this.following, token + 1, ABSENT);
    this.isKnown = withRoom(this.isKnown, token + 1);
    if (this.isKnown[token] === 0) this.known.push(token);
    this.isKnown[token] = 1;
    this.add(token);
  }

  add(token: number): void {
    if (this.following[token] !== ABSENT) return;
    this.following[token] = NONE;
    if (this.first === NONE) this.first = token;
    else this.following[this.last] = token;
    this.last = token;
  }

  addAll(): void {
    for (const token of this.known) this.add(token);
  }

  /** Removes and returns the oldest token, or NONE. */
  take(): number {
    const token = this.first;
    if (token === NONE) return NONE;
    this.first = this.following[token];
    this.following[token] = ABSENT;
    return token;
  }

  clear(): void {
    while (this.first !== NONE) this.take();
  }
}
