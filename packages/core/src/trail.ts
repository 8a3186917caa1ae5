import { resized, withRoom } from './arrays';
import { ChainIndex } from './chain-index';
import { type Literal, NONE, type Var } from './literal';

/** Why a trail entry was made, when no propagator made it. A propagator's entries hold `4 * id + Via`. */
export enum Cause {
  /** A decision, or a fact given at the base level. */
  Decision = -1,
  /** The clause at `detail` became unit. */
  Clause = -2,
  /** The bound had landed in a hole. */
  SkipHole = -3,
  /** The literal "x = v" in `detail` fixed x. */
  ValueChosen = -4,
  /** A bound of the variable in `detail` passed v, so "x = v" is false. */
  ValuePassed = -5,
  /** The bounds met at v, so "x = v" is true. */
  ValueReached = -6,
  /** A long chain of entries was folded into one, which follows from all decisions so far. */
  AllDecisions = -7,
}

/** How a propagator asked for a pruning, so that it can be asked to explain it in the same terms. */
export enum Via {
  Bound = 0,
  /** It removed or chose a value, and the entry is on that value's literal. */
  ValueLiteral = 1,
  /** It removed a value of a 0/1 variable. */
  BooleanValue = 2,
}

/** Bits that are set for good, so that they may outlive their cause. */
export enum Interest {
  /** A propagator, in its lower bound; or in its being fixed. */
  Bound = 1,
  Fixed = 2,
  /** It is the literal of a value, or has such literals. */
  Values = 4,
}

/** A search along a variable's entries takes this many single steps before it turns to skip links. */
const SHORT_WALK = 24;
const FIRST_ROOM = 256;
const ENTRY_ARRAYS = 7;

/**
 * Lower bounds of signed variables, and their history. A bound's move is one entry however far it goes, linked to
 * the previous entry of that variable, so any past bound can be read. A hole is an entry of `~x`.
 */
export class Trail {
  lb = new Float64Array(64);
  /** The bounds at the base level, which cost nothing in a reason. */
  baseLb = new Float64Array(64);
  /** The bounds outside every frame. */
  rootLb = new Float64Array(64);
  lastEntry = new Int32Array(64).fill(NONE);
  /** By signed variable: who may care that it moves. One byte spares a Boolean five reads from far apart. */
  interests = new Uint8Array(64);
  /** The first unused signed id: twice the number of variables. */
  varEnd = 0;

  entryVar = new Int32Array(FIRST_ROOM);
  entryOld = new Float64Array(FIRST_ROOM);
  entryNew = new Float64Array(FIRST_ROOM);
  entryPrevious = new Int32Array(FIRST_ROOM);
  entryCause = new Int32Array(FIRST_ROOM);
  entryDetail = new Int32Array(FIRST_ROOM);
  entryLevel = new Int32Array(FIRST_ROOM);
  top = 0;
  /** The entry that makes the next of the arrays above grow, and which of them that is. */
  private growthAt = FIRST_ROOM - ENTRY_ARRAYS * (FIRST_ROOM >> 6);
  private growing = 0;

  level = 0;
  /** Levels up to this one are frames opened by `push`; those above it are decisions. */
  baseLevel = 0;
  levelStart = new Int32Array(64);

  /** Work done so far, in units that do not depend on the machine. */
  ticks = 0;
  protected readonly chains = new ChainIndex();

  min(x: Var): number {
    return this.lb[x];
  }

  max(x: Var): number {
    return 0 - this.lb[x ^ 1];
  }

  isFixed(x: Var): boolean {
    return this.lb[x] + this.lb[x ^ 1] === 0;
  }

  isTrue(literal: Literal): boolean {
    return this.lb[literal] + (literal & 1) > 0;
  }

  isFalse(literal: Literal): boolean {
    return this.lb[literal ^ 1] >= (literal & 1);
  }

  /** The lower bound of `x` just before the entry at `position`. */
  minBefore(x: Var, position: number): number {
    let bound = this.lb[x];
    for (let i = this.lastEntry[x], steps = 0; i >= position; i = this.entryPrevious[i]) {
      if (++steps === SHORT_WALK) return this.entryOld[this.skipBack(i, position, -Infinity)];
      bound = this.entryOld[i];
    }
    return bound;
  }

  /** The lower bound of `x` outside every frame. */
  rootMin(x: Var): number {
    return this.rootLb[x];
  }

  /** The entry that made the true fact x >= bound true, or NONE if it held from the start. */
  entryOf(x: Var, bound: number): number {
    let i = this.lastEntry[x];
    for (let steps = 0; i >= 0 && this.entryOld[i] >= bound; i = this.entryPrevious[i]) {
      if (++steps === SHORT_WALK) return this.entryPrevious[this.skipBack(i, 0, bound)];
    }
    return i;
  }

  /** Sets a bit for both signs of a variable. */
  noteInterest(x: Var, interest: Interest): void {
    this.interests[x] |= interest;
    this.interests[x ^ 1] |= interest;
  }

  protected record(x: Var, bound: number, cause: number, detail: number): void {
    const i = this.append(x, this.lb[x], bound, cause);
    this.entryPrevious[i] = this.lastEntry[x];
    this.entryDetail[i] = detail;
    this.lastEntry[x] = i;
    this.lb[x] = bound;
    if (this.level > this.baseLevel) return;
    this.baseLb[x] = bound;
    if (this.level === 0) this.rootLb[x] = bound;
  }

  protected append(x: number, from: number, to: number, cause: number): number {
    const i = this.top++;
    if (i === this.growthAt) this.growEntries();
    this.entryVar[i] = x;
    this.entryOld[i] = from;
    this.entryNew[i] = to;
    this.entryCause[i] = cause;
    this.entryLevel[i] = this.level;
    return i;
  }

  protected openLevel(): void {
    this.levelStart = withRoom(this.levelStart, this.level + 2);
    this.levelStart[++this.level] = this.top;
  }

  protected growVariables(length: number): void {
    this.lb = resized(this.lb, length);
    this.baseLb = resized(this.baseLb, length);
    this.rootLb = resized(this.rootLb, length);
    this.interests = resized(this.interests, length);
    this.lastEntry = resized(this.lastEntry, length, NONE);
  }

  /** Leaves one entry per variable on this level, so that bounds creeping over a wide domain use no more memory. */
  protected foldLevel(): void {
    const start = this.levelStart[this.level] + (this.level > this.baseLevel ? 1 : 0);
    let kept = start;
    for (let i = start; i < this.top; i++) {
      const x = this.entryVar[i];
      if (x >= 0 && this.entryPrevious[i] >= start) continue;
      this.entryVar[kept] = x;
      this.entryOld[kept] = this.entryOld[i];
      this.entryNew[kept] = x >= 0 ? this.lb[x] : this.entryNew[i];
      this.entryPrevious[kept] = this.entryPrevious[i];
      this.entryCause[kept] = Cause.AllDecisions;
      if (x >= 0) this.lastEntry[x] = kept;
      kept++;
    }
    this.ticks += this.top - start;
    this.top = kept;
    this.chains.truncate(start);
  }

  /** The earliest entry on the chain of `from` that is at or after `position` and moved a bound of at least `bound`. */
  private skipBack(from: number, position: number, bound: number): number {
    const { entryPrevious, entryOld } = this;
    const skips = this.chains.linksUpTo(from + 1, this.entryVar, entryPrevious);
    let i = from;
    let steps = SHORT_WALK;
    for (; entryPrevious[i] >= position && entryOld[entryPrevious[i]] >= bound; steps++) {
      const far = skips[i];
      i = far >= position && entryOld[far] >= bound ? far : entryPrevious[i];
    }
    this.ticks += steps >> 2;
    return i;
  }

  /** The arrays grow one by one as they near their end, since copying millions of entries at once holds up a stop. */
  private growEntries(): void {
    const room = this.entryLevel.length;
    const next = this.growing++;
    if (next === 0) this.entryVar = resized(this.entryVar, 2 * room);
    else if (next === 1) this.entryOld = resized(this.entryOld, 2 * room);
    else if (next === 2) this.entryNew = resized(this.entryNew, 2 * room);
    else if (next === 3) this.entryPrevious = resized(this.entryPrevious, 2 * room);
    else if (next === 4) this.entryCause = resized(this.entryCause, 2 * room);
    else if (next === 5) this.entryDetail = resized(this.entryDetail, 2 * room);
    else this.entryLevel = resized(this.entryLevel, 2 * room);
    this.growing %= ENTRY_ARRAYS;
    const { length } = this.entryLevel;
    this.growthAt = length - (ENTRY_ARRAYS - this.growing) * (length >> 6);
  }
}
