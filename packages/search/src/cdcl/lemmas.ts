// Learned clauses in a form that outlives the search's frame. A fact is a pair (x, bound), and a fact on a value
// literal that the search made is (~(y | sign), value) for "y = value", negated if the sign is 1.
import { type ClauseBuilder, type Engine, NONE, type Var } from '@tautline/core';

/** Appends a fact to `words`. Returns false if it cannot be put in terms of the variables below `varEnd`. */
export function writeFact(words: number[], { holes }: Engine, varEnd: number, x: Var, bound: number): boolean {
  const v = x >> 1;
  if (x < varEnd) words.push(x, bound);
  else if (holes.subject[v] === NONE || holes.subject[v] >= varEnd || holes.low[v] !== holes.high[v]) return false;
  else words.push(~(holes.subject[v] | (x & 1)), holes.low[v]);
  return true;
}

/** Adds the facts written from `start` to `end` to the builder's clause. */
export function readFacts(
  words: ArrayLike<number>,
  start: number,
  end: number,
  engine: Engine,
  to: ClauseBuilder,
): void {
  for (let at = start; at < end; at += 2) {
    const code = words[at];
    if (code >= 0) to.orAtLeast(code, words[at + 1]);
    else to.or(engine.equalsLiteral(~code & ~1, words[at + 1]) ^ (~code & 1));
  }
}

export interface Lemma {
  readonly words: readonly number[];
  readonly lbd: number;
  /** The latest frame that it rests on, or that made one of its variables. */
  readonly frame: number;
}

/** What earlier searches of one engine have learned. Only searches use it, so `propagate` has no memory. */
export class Lemmas {
  private kept: Lemma[] = [];
  private latestFrame = 0;

  /** Keeps a clause, given as written facts, from a search in the engine's last frame. */
  keep({ frames }: Engine, words: readonly number[], lbd: number, restsOn: number): void {
    let frame = restsOn;
    for (let at = 0; at < words.length; at += 2) {
      const x = words[at] < 0 ? ~words[at] : words[at];
      while (frame < frames.length && x >= frames[frame].varEnd) frame++;
    }
    this.kept.push({ words, lbd, frame });
    this.latestFrame = Math.max(this.latestFrame, frame);
  }

  /** Hands all of them over to a new search. */
  take(): Lemma[] {
    const { kept } = this;
    this.kept = [];
    this.latestFrame = 0;
    return kept;
  }

  /** Forgets those that rest on a frame after `frame`. */
  dropAfter(frame: number): void {
    if (this.latestFrame <= frame) return;
    this.kept = this.kept.filter((lemma) => lemma.frame <= frame);
    this.latestFrame = frame;
  }
}
