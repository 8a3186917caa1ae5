// Turns a failure into a clause by resolving back to the first unique implication point. Each reason is asked for the
// weakest bound that is needed, and of two facts on one signed variable only the stronger is kept.
import {
  Cause,
  ClauseField,
  type Engine,
  Explainer,
  type Facts,
  NONE,
  resized,
  type Var,
  withRoom,
} from '@tautline/core';
import type { Vsids } from './vsids';

/** How many reasons deep minimisation looks for the proof that a fact is redundant; 0 turns it off. */
const MINIMIZATION_DEPTH = 6;
/** Minimisation is not paused, so after this much work it keeps the facts that it has not looked at. */
const MOST_MINIMIZATION_TICKS = 1 << 19;
/** After this much work, an analysis or a search for a core settles for all the decisions. */
const MOST_ANALYSIS_TICKS = 1 << 24;
const MOST_CORE_TICKS = 1 << 21;
const FACTS_ADDED_AT_ONCE = 2048;

export class Analysis {
  /** The learned clause: the fact to assert, then the last of the others to become false. It may be empty. */
  vars = new Int32Array(64);
  bounds = new Float64Array(64);
  size = 0;
  lbd = 0;
  /** The level on which the clause is unit. */
  backjumpLevel = 0;

  private readonly explainer: Explainer;
  private readonly facts: Facts;
  /** By signed variable: the bound of it that the nogood holds, and the entry that made it true. */
  private need = new Float64Array(0);
  private position = new Int32Array(0);
  private named = new Int32Array(64);
  private namedCount = 0;
  private levelStart = 0;
  private open = 0;
  /** How many of the explainer's facts are in the nogood already. */
  private factsAdded = 0;
  /** The failure whose analysis is under way, by its number; the entry that it has come to; and the work it may do. */
  private failure = NONE;
  private cursor = 0;
  private ticksLeft = 0;
  private minimizationEnd = 0;

  private stamp = 0;
  private levelSeen = new Int32Array(64);
  /** By trail entry: `stamp` if it was found redundant up to `provenBound`, and `-stamp` if it was found needed. */
  private verdict = new Int32Array(64);
  private provenBound = new Float64Array(64);

  constructor(
    private readonly engine: Engine,
    private readonly vsids: Vsids,
  ) {
    this.explainer = new Explainer(engine);
    this.facts = this.explainer.facts;
  }

  /** Whether to work out `frame`, which costs a little. */
  set tracksFrames(tracks: boolean) {
    this.facts.tracksFrames = tracks;
  }

  /** The latest frame that the clause rests on, if frames are tracked. */
  get frame(): number {
    return this.facts.frame;
  }

  /**
   * Analyses the engine's failure; the clause is empty if that rests on no decision. `now` dates the clauses that it
   * uses. Returns false if the deadline passed, and another call on the same failure then goes on from there.
   */
  analyse(now: number): boolean {
    const { engine, facts } = this;
    if (this.failure !== engine.failures && !this.takeFailure(now)) return true;
    const { entryVar, entryCause, entryDetail } = engine;
    const { position } = this;
    let end = engine.ticks + this.ticksLeft;
    let at = this.cursor;
    for (;;) {
      if (facts.size === 0) {
        const from = at;
        while (entryVar[at] < 0 || position[entryVar[at]] !== at) at--;
        engine.ticks += (from - at) >> 2;
        if (this.open === 1) break;
        if (entryCause[at] === Cause.Clause) this.touch(entryDetail[at], now);
        if (engine.ticks < end) this.resolve(entryVar[at]);
        else {
          this.settleForDecisions(at);
          end = Infinity;
        }
      }
      this.addFacts();
      if (engine.isPastDeadline()) {
        this.cursor = at;
        this.ticksLeft = end - engine.ticks;
        return false;
      }
    }
    this.failure = NONE;
    this.writeClause(entryVar[at]);
    return true;
  }

  /** The trail entries of the decisions that the true fact x >= bound rests on. */
  decisionsBehind(x: Var, bound: number): number[] {
    const { engine, facts } = this;
    const decisions: number[] = [];
    const end = engine.ticks + MOST_CORE_TICKS;
    this.begin();
    facts.atLeast(x, bound);
    for (let at = engine.top - 1; at >= 0 && engine.entryLevel[at] > engine.baseLevel; at--) {
      while (facts.size > 0) this.addFacts();
      const y = engine.entryVar[at];
      if (engine.ticks > end) {
        for (let level = engine.entryLevel[at]; level > engine.baseLevel; level--)
          decisions.push(engine.levelStart[level]);
        break;
      }
      if (y < 0 || this.position[y] !== at) continue;
      if (engine.entryCause[at] !== Cause.Decision) this.resolve(y);
      else {
        decisions.push(at);
        this.forget(y);
      }
    }
    return decisions;
  }

  /** Begins with the facts of the failure. Returns false if they rest on no decision. */
  private takeFailure(now: number): boolean {
    const { engine, facts } = this;
    this.begin();
    this.size = 0;
    this.explainer.addFailure();
    // Weak reasons can put the whole conflict on an earlier level.
    let latest = NONE;
    for (let i = 0; i < facts.size; i++) latest = Math.max(latest, engine.entryOf(facts.vars[i], facts.bounds[i]));
    if (latest === NONE || engine.entryLevel[latest] <= engine.baseLevel) return false;
    if (engine.failure.cause === Cause.Clause) this.touch(engine.failure.detail, now);
    this.levelStart = engine.levelStart[engine.entryLevel[latest]];
    this.failure = engine.failures;
    this.cursor = latest;
    this.ticksLeft = MOST_ANALYSIS_TICKS;
    return true;
  }

  /** Empties the nogood, whose latest entry is `at`, and leaves in `facts` the decisions that imply it. */
  private settleForDecisions(at: number): void {
    this.forgetAll();
    this.facts.position = at;
    this.facts.decisions();
  }

  private begin(): void {
    const { engine } = this;
    this.forgetAll();
    if (this.need.length < engine.varEnd) {
      this.need = resized(this.need, engine.lb.length, -Infinity);
      this.position = resized(this.position, engine.lb.length, NONE);
    }
    this.facts.size = 0;
    this.facts.frame = 0;
    this.factsAdded = 0;
    this.failure = NONE;
  }

  private forgetAll(): void {
    for (let i = 0; i < this.namedCount; i++) this.forget(this.named[i]);
    this.namedCount = 0;
    this.open = 0;
  }

  private forget(x: Var): void {
    this.need[x] = -Infinity;
    this.position[x] = NONE;
  }

  private touch(ref: number, now: number): void {
    this.engine.clauses.arena[ref + ClauseField.LastUsed] = now;
  }

  /** Takes the fact on x out of the nogood, and leaves its reason in `facts`. */
  private resolve(x: Var): void {
    this.explainer.addEntry(this.position[x], this.need[x]);
    this.forget(x);
    this.open--;
  }

  /** Moves the explainer's facts into the nogood, or the next of them if they are very many. */
  private addFacts(): void {
    const { engine, facts, need, position, levelStart } = this;
    const { vars, bounds } = facts;
    const { baseLb } = engine;
    const first = this.factsAdded;
    const size = Math.min(facts.size - first, FACTS_ADDED_AT_ONCE);
    if (this.namedCount + size > this.named.length) this.named = withRoom(this.named, this.namedCount + size);
    for (let i = first; i < first + size; i++) {
      const x = vars[i];
      const bound = bounds[i];
      if (bound <= need[x]) continue;
      if (bound <= baseLb[x]) {
        if (facts.tracksFrames) this.restOnBase(x, bound);
        continue;
      }
      const before = position[x];
      const at = engine.entryOf(x, bound);
      need[x] = bound;
      if (at === before) continue;
      position[x] = at;
      if (before === NONE) this.named[this.namedCount++] = x;
      if (at >= levelStart && before < levelStart) this.open++;
      this.vsids.bump(x, bound);
    }
    engine.ticks += 6 + 3 * size;
    this.factsAdded += size;
    if (this.factsAdded === facts.size) this.factsAdded = facts.size = 0;
  }

  private restOnBase(x: Var, bound: number): void {
    const at = this.engine.entryOf(x, bound);
    if (at !== NONE) this.facts.restsOn(this.engine.entryLevel[at]);
  }

  private writeClause(asserted: Var): void {
    const { engine, need, position, named } = this;
    const { entryLevel } = engine;
    this.vars = withRoom(this.vars, this.namedCount + 1);
    this.bounds = withRoom(this.bounds, this.namedCount + 1);
    this.levelSeen = withRoom(this.levelSeen, engine.level + 1);
    this.verdict = withRoom(this.verdict, engine.top);
    this.provenBound = withRoom(this.provenBound, engine.top);
    const { vars, bounds, levelSeen } = this;
    const stamp = ++this.stamp;
    // A variable that was resolved away and came back is named twice; the mark on its entry lists it once.
    let count = 1;
    for (let i = 0; i < this.namedCount; i++) {
      const x = named[i];
      const at = position[x];
      if (at === NONE || x === asserted || this.verdict[at] === stamp) continue;
      this.verdict[at] = stamp;
      this.provenBound[at] = need[x];
      levelSeen[entryLevel[at]] = stamp;
      vars[count++] = x;
    }
    this.minimizationEnd = engine.ticks + MOST_MINIMIZATION_TICKS;
    let size = 1;
    for (let i = 1; i < count; i++) {
      const x = vars[i];
      if (!this.isImplied(position[x], need[x], MINIMIZATION_DEPTH)) vars[size++] = x;
    }
    vars[0] = asserted;
    this.size = size;
    this.measure();
    for (let i = 0; i < size; i++) {
      bounds[i] = 1 - need[vars[i]];
      vars[i] ^= 1;
    }
  }

  /** Counts the clause's levels, and puts the latest fact second. */
  private measure(): void {
    const { vars, position, levelSeen } = this;
    const { entryLevel } = this.engine;
    const stamp = ++this.stamp;
    this.lbd = 1;
    for (let i = 1; i < this.size; i++) {
      const x = vars[i];
      const level = entryLevel[position[x]];
      if (levelSeen[level] !== stamp) this.lbd++;
      levelSeen[level] = stamp;
      if (position[x] > position[vars[1]]) {
        vars[i] = vars[1];
        vars[1] = x;
      }
    }
    this.backjumpLevel = this.size > 1 ? entryLevel[position[vars[1]]] : this.engine.baseLevel;
  }

  /** Whether an entry's `bound` follows from earlier facts of the nogood. */
  private isImplied(at: number, bound: number, depth: number): boolean {
    const { engine, facts, verdict, stamp } = this;
    if (depth === 0 || engine.entryCause[at] === Cause.Decision || engine.ticks > this.minimizationEnd) return false;
    const first = facts.size;
    this.explainer.addEntry(at, bound);
    const end = facts.size;
    let i = first;
    for (; i < end; i++) {
      const x = facts.vars[i];
      const wanted = facts.bounds[i];
      if (wanted <= engine.baseLb[x]) {
        if (facts.tracksFrames) this.restOnBase(x, wanted);
        continue;
      }
      if (wanted <= this.need[x] && this.position[x] < at) continue;
      const source = engine.entryOf(x, wanted);
      if (verdict[source] === stamp && wanted <= this.provenBound[source]) continue;
      if (verdict[source] === -stamp || this.levelSeen[engine.entryLevel[source]] !== stamp) break;
      const implied = this.isImplied(source, wanted, depth - 1);
      verdict[source] = implied ? stamp : -stamp;
      this.provenBound[source] = wanted;
      if (!implied) break;
    }
    engine.ticks += 3 + end - first;
    facts.size = first;
    return i === end;
  }
}
