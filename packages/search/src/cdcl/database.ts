import { ClauseBuilder, ClauseField, type ClauseRef, type Engine, Order, PERMANENT } from '@tautline/core';
import type { Analysis } from './analysis';
import { type Lemmas, readFacts, writeFact } from './lemmas';

const FIRST_ROOM = 4000;
const ROOM_STEP = 150;
const MOST_ROOM = 30_000;
const MOST_WORDS = 1 << 23;
const MOST_KEPT_WORDS = 1 << 19;

/** The learned clauses of the engine's last frame: adds them, deletes the idle half, and passes them on. */
export class Database {
  /** Whether the frame holds something of the search's own, such as a bound on the objective. */
  private isTainted = false;
  private count = 0;
  private room = FIRST_ROOM;
  private readonly start: ClauseRef;
  private readonly varEnd: number;
  private readonly frame: number;
  private readonly builder: ClauseBuilder;
  /** Learned facts that hold at the base level, with the frame that each rests on. */
  private readonly units = new Map<number, { readonly bound: number; readonly frame: number }>();

  constructor(
    private readonly engine: Engine,
    private readonly analysis: Analysis,
  ) {
    this.frame = engine.baseLevel;
    this.start = engine.frames[this.frame - 1].clauseEnd;
    this.varEnd = engine.frames[this.frame - 1].varEnd;
    this.builder = new ClauseBuilder(engine);
    analysis.tracksFrames = this.frame > 1;
  }

  get isFull(): boolean {
    return this.count > this.room || (this.count > 1000 && this.engine.clauses.end - this.start > MOST_WORDS);
  }

  /** From now on, what is learned holds for this search alone. */
  taint(): void {
    this.isTainted = true;
    this.analysis.tracksFrames = false;
  }

  /** Adds the analysis's clause, and returns its ref unless it is a single fact. */
  addLearned(now: number): ClauseRef {
    const { vars, bounds, size, lbd } = this.analysis;
    const frame = this.isTainted ? this.frame : Math.min(this.analysis.frame, this.frame - 1);
    if (size === 1) {
      if (!this.isTainted) this.units.set(vars[0], { bound: bounds[0], frame });
      return 0;
    }
    const { clauses } = this.engine;
    const ref = clauses.add(vars, bounds, size, lbd, frame);
    clauses.arena[ref + ClauseField.LastUsed] = now;
    this.count++;
    return ref;
  }

  /** At the base level: adds a clause given as written facts. */
  addWritten(words: ArrayLike<number>, start: number, end: number, lbd: number, frame: number, now: number): void {
    const { clauses } = this.engine;
    readFacts(words, start, end, this.engine, this.builder);
    const ref = clauses.end;
    // A fact that is false already is left out, and may be so only in the latest frame.
    const isWhole = this.builder.length === (end - start) >> 1;
    this.builder.post(lbd, isWhole ? frame : Math.max(frame, this.frame - 1));
    if (clauses.end === ref) return;
    clauses.arena[ref + ClauseField.LastUsed] = now;
    this.count++;
  }

  load(lemmas: Lemmas, now: number): void {
    for (const { words, lbd, frame } of lemmas.take()) {
      if (words.length === 2 && words[0] >= 0) this.units.set(words[0], { bound: words[1], frame });
      this.addWritten(words, 0, words.length, lbd, frame, now);
    }
  }

  /** Keeps the most useful of the clauses that hold outside this frame. */
  save(lemmas: Lemmas): void {
    const { engine, varEnd } = this;
    const { arena } = engine.clauses;
    let room = MOST_KEPT_WORDS;
    for (const ref of this.ranked(this.frame - 1).reverse()) {
      const words: number[] = [];
      const end = engine.clauses.next(ref);
      let at = ref + ClauseField.Facts;
      while (at < end && writeFact(words, engine, varEnd, arena[at], arena[at + 1])) at += 2;
      room -= words.length;
      if (room < 0) break;
      if (at === end) lemmas.keep(engine, words, arena[ref + ClauseField.Lbd], arena[ref + ClauseField.Frame]);
    }
    for (const [x, { bound, frame }] of this.units) {
      const words: number[] = [];
      if (writeFact(words, engine, varEnd, x, bound)) lemmas.keep(engine, words, 1, frame);
    }
  }

  /** At the base level and at a fixpoint: deletes the less useful half. */
  reduce(): void {
    const { engine } = this;
    const ranked = this.ranked(Infinity);
    const deleted = ranked.length >> 1;
    for (let i = 0; i < deleted; i++) engine.clauses.delete(ranked[i]);
    engine.clauses.compact(this.start, this.isTainted ? this.frame : this.frame - 1);
    this.count = ranked.length - deleted;
    this.room += this.room < MOST_ROOM ? ROOM_STEP : 1;
  }

  /**
   * The learned clauses that rest on no frame after `lastFrame`, least useful first: those unused for longest, with a
   * head start for a small LBD.
   */
  private ranked(lastFrame: number): ClauseRef[] {
    const { engine } = this;
    const { clauses } = engine;
    const { arena } = clauses;
    const headStart = 30 * this.room;
    const refs: ClauseRef[] = [];
    const worths: number[] = [];
    for (let ref = this.start; ref < clauses.end; ref = clauses.next(ref)) {
      const lbd = arena[ref + ClauseField.Lbd];
      if (lbd === PERMANENT || arena[ref + ClauseField.Frame] > lastFrame) continue;
      refs.push(ref);
      worths.push(arena[ref + ClauseField.LastUsed] + Math.floor(headStart / (lbd * lbd)));
    }
    const order = new Order(refs.length);
    order.keys.set(worths);
    engine.ticks += order.sort() + 4 * refs.length;
    return refs.map((_, place) => refs[order.items[place]]);
  }
}
