import { Cells } from './cells';
import { Clauses, PERMANENT } from './clauses';
import { Domain, type Range } from './domain';
import { GapField } from './gaps';
import { DENSE_WIDTH, Holes, SPARSE } from './holes';
import { FALSE, type Literal, NONE, signed, TRUE, threshold, type Var } from './literal';
import { BY_SCOPE, Facts, type Reason } from './reason';
import { Cause, Trail, Via } from './trail';

/** What it costs to give a variable room for holes, to make a value's literal, and to do so for a wide variable. */
const TICKS_FOR_HOLES = 30;
const TICKS_FOR_LITERAL = 15;
const TICKS_FOR_WIDE_LITERAL = 80;
const LONG_REMOVAL_TICKS = 1 << 18;
const MOST_FACTS_IN_REASON = 1 << 17;
const MOST_FACTS_KEPT = 1 << 21;
/** A wide variable gets a bit set if at least one value in so many will be removed singly, up to a width. */
const DENSE_SHARE = 16;
const WIDEST_DENSE = 1 << 18;
/** The groups of arrays that have a place for each variable. */
const PARTS = 4;

/** The pruning that failed. For a removal, `bound` and `high` are the range that held the whole domain. */
export interface Failure {
  x: Var;
  bound: number;
  high: number;
  cause: number;
  detail: number;
}

/**
 * The domains, as a propagator sees them. Every change returns false if it empties a domain, and the caller must
 * then return false at once. A bound is never in a hole. Removing a value may add a variable, so do not keep `lb`.
 */
export abstract class Store extends Trail {
  readonly cells = new Cells();
  readonly holes = new Holes(this, (undo) => this.onPop(undo));
  readonly clauses: Clauses = new Clauses(this);
  /** The reasons given with `because`, stacked like the trail. */
  readonly reasons: Facts = new Facts(this, this.holes);
  readonly failure: Failure = { x: NONE, bound: 0.5, high: 0.5, cause: Cause.Decision, detail: 0 };
  /** Whether reasons can be asked for. While they cannot, a propagator may skip building them. */
  explaining = false;
  /** Whether the running propagator is going on with a run that `shouldYield` paused. */
  isResumed = false;
  /** The cause that prunings are put down to: four times the id of the running propagator. */
  protected cause: number = Cause.Decision;
  /** The ticks that the running propagator has spent on making holes since it could last be paused. */
  protected removalTicks = 0;
  /** The part that grows next, and the variable at which it does. */
  private growingPart = 0;
  private nextGrowth = this.growthPoint();

  constructor(readonly learning: boolean) {
    super();
  }

  /** Registers what must be undone when the current frame is popped. */
  abstract onPop(undo: () => void): void;
  /** Says that the running propagator's constraint holds whatever happens, until backtracking. Returns true. */
  abstract entail(): boolean;
  /** Has the running propagator run again, though it is idempotent. Returns true. */
  abstract runAgain(): boolean;
  /**
   * For a propagator that may run long: reports `work` done (about 10 ns a unit). If the answer is true it must
   * return true at once; it is called again before anything else moves, unless search backtracks first.
   */
  abstract shouldYield(work: number): boolean;
  /** Whether `shouldYield` has just said true. */
  abstract get isYielding(): boolean;

  /**
   * Whether this run has spent some milliseconds on making holes since it last asked `shouldYield`. A propagator that
   * can find its place again by itself then ends the run with `runAgain`, which lets the engine pause.
   */
  get hasRemovedMuch(): boolean {
    return this.removalTicks > LONG_REMOVAL_TICKS;
  }

  /** Whether a reason of about `size` facts is worth building and keeping. If not, BY_DECISIONS stands in for it. */
  affordsReason(size = 0): boolean {
    return this.explaining && size <= MOST_FACTS_IN_REASON && this.reasons.size <= MOST_FACTS_KEPT;
  }

  /** Makes room for `count` more variables in one step. */
  reserve(count: number): void {
    const needed = this.varEnd + 2 * count;
    if (needed <= this.lb.length) return;
    this.growingPart = 0;
    for (let part = 0; part < PARTS; part++) this.growNextPart(2 * needed);
  }

  newVar(min: number, max: number): Var {
    const x = this.varEnd;
    if (x >= this.nextGrowth) this.growNextPart(2 * this.lb.length);
    this.varEnd += 2;
    this.lb[x] = this.baseLb[x] = this.rootLb[x] = min;
    this.lb[x + 1] = this.baseLb[x + 1] = this.rootLb[x + 1] = 0 - max;
    return x;
  }

  newBool(): Literal {
    return this.newVar(0, 1);
  }

  /** A variable with the values of a domain that is not empty. */
  newVarOf(domain: Domain): Var {
    const x = this.newVar(domain.min, domain.max);
    if (domain.size > domain.max - domain.min) return x;
    const { holes } = this;
    const ranges = domain.ranges();
    holes.allocate(x >> 1, domain.min, domain.max);
    for (let i = 1; i < ranges.length; i++) {
      const low = ranges[i - 1][1] + 1;
      const high = ranges[i][0] - 1;
      if (holes.wordsAt[x >> 1] === SPARSE) holes.gapsOf(x >> 1).insert(low, high, NONE, 0);
      else for (let value = low; value <= high; value++) holes.flip(x >> 1, value);
    }
    return x;
  }

  /**
   * Says, at the base level, that x may lose `count` values one by one. Among thousands of gaps each such removal
   * would move the rest, so a wide variable gets a bit set if that is not out of proportion.
   */
  expectHoles(x: Var, count: number): void {
    const { holes } = this;
    const v = x >> 1;
    const min = this.rootMin(x & ~1);
    const max = 0 - this.rootMin(x | 1);
    if (holes.wordsAt[v] >= 0 || max - min < DENSE_WIDTH || max - min > Math.min(DENSE_SHARE * count, WIDEST_DENSE))
      return;
    const gaps = holes.wordsAt[v] === SPARSE ? holes.gapsOf(v) : undefined;
    // Gaps can become bits only if they last for ever, and no literal stands for one.
    if (gaps !== undefined && (this.level > 0 || gaps.hasLiterals)) return;
    holes.allocate(v, min, max, true);
    const words = gaps?.words ?? [];
    for (let at = 0; at < words.length; at += GapField.Size) {
      const last = Math.min(max, words[at + GapField.High]);
      for (let value = Math.max(min, words[at]); value <= last; value++) holes.flip(v, value);
    }
    this.ticks += (max - min) >> 3;
  }

  has(x: Var, value: number): boolean {
    if (value < this.lb[x] || value + this.lb[x ^ 1] > 0) return false;
    return this.holes.wordsAt[x >> 1] === NONE || !this.holes.contains(x >> 1, signed(x, value));
  }

  size(x: Var): number {
    const min = this.lb[x & ~1];
    const max = 0 - this.lb[x | 1];
    return max - min + 1 - this.holes.countBetween(x >> 1, min, max);
  }

  /** The least value of x above `value`, or a number above its maximum if there is none. */
  next(x: Var, value: number): number {
    if (value < this.lb[x]) return this.lb[x];
    return value + this.lb[x ^ 1] >= 0 ? value + 1 : this.presentFrom(x, value + 1);
  }

  /** The last value of the run of consecutive values around `value`, for an unsigned x. */
  endOfRun(x: Var, value: number): number {
    return this.holes.holeAbove(x >> 1, value + 1, 1 - this.lb[x ^ 1]) - 1;
  }

  domain(x: Var): Domain {
    const plain = x & ~1;
    const max = this.max(plain);
    if (this.holes.wordsAt[x >> 1] === NONE) return Domain.range(this.min(x), this.max(x));
    const ranges: Range[] = [];
    for (let low = this.min(plain); low <= max; ) {
      const high = this.endOfRun(plain, low);
      ranges.push(x === plain ? [low, high] : [0 - high, 0 - low]);
      low = this.next(plain, high);
    }
    return Domain.ofRanges(ranges);
  }

  /** Begins a reason: `store.because().atLeast(x, 3).holds(b).done()`. */
  because(): Facts {
    if (!this.explaining) this.reasons.size = 0;
    return this.reasons.begin();
  }

  setMin(x: Var, bound: number, reason: Reason = BY_SCOPE): boolean {
    return bound <= this.lb[x] || this.raise(x, bound, this.cause, reason);
  }

  setMax(x: Var, bound: number, reason: Reason = BY_SCOPE): boolean {
    return this.setMin(x ^ 1, 0 - bound, reason);
  }

  setTrue(literal: Literal, reason: Reason = BY_SCOPE): boolean {
    return this.setMin(literal, threshold(literal), reason);
  }

  fix(x: Var, value: number, reason: Reason = BY_SCOPE): boolean {
    const literal = this.holes.literalFor(x >> 1, signed(x, value), signed(x, value));
    if (literal === NONE || !this.has(x, value)) return this.setMin(x, value, reason) && this.setMax(x, value, reason);
    if (!this.isTrue(literal) && !this.raise(literal, 1, this.causeVia(Via.ValueLiteral), reason)) return false;
    return this.chooseValue(literal);
  }

  remove(x: Var, value: number, reason: Reason = BY_SCOPE): boolean {
    if (!this.has(x, value)) return true;
    const plain = signed(x, value);
    return this.exclude(x & ~1, plain, plain, reason);
  }

  /** Removes all values from `low` to `high`, at a cost that does not grow with a wide variable's width. */
  removeRange(x: Var, low: number, high: number, reason: Reason = BY_SCOPE): boolean {
    if ((x & 1) === 1) return this.removeRange(x ^ 1, 0 - high, 0 - low, reason);
    const first = this.next(x, low - 1);
    const last = 0 - this.next(x ^ 1, -1 - high);
    if (first > last) return true;
    const atBound = first === this.min(x) || last === this.max(x);
    if ((atBound && !this.needsLiterals()) || this.isSparse(x)) return this.exclude(x, first, last, reason);
    for (let value = first; value <= last; value = this.next(x, value)) {
      if (!this.remove(x, value, reason)) return false;
    }
    return true;
  }

  /** Removes every value that is not in `domain`. */
  restrict(x: Var, domain: Domain, reason: Reason = BY_SCOPE): boolean {
    if (domain.size === 0) return this.fail(reason);
    if (!this.setMin(x, domain.min, reason) || !this.setMax(x, domain.max, reason)) return false;
    return domain.ranges().every(([low], i, all) => i === 0 || this.removeRange(x, all[i - 1][1] + 1, low - 1, reason));
  }

  /** Reports that the constraint cannot hold. Returns false. */
  fail(reason: Reason = BY_SCOPE): false {
    return this.failAt(NONE, 0, this.cause, reason);
  }

  /**
   * The literal "x = value", made on first use and kept in step with the domain. Where the answer is known it is
   * TRUE or FALSE, which holds only until backtracking. A free 0/1 `candidate` becomes the literal if none exists.
   */
  equalsLiteral(x: Var, value: number, candidate: Literal = NONE): Literal {
    if (!this.has(x, value)) return FALSE;
    if (this.isFixed(x)) return TRUE;
    const plain = x & ~1;
    const wanted = signed(x, value);
    const known = this.holes.literalFor(x >> 1, wanted, wanted);
    if (known !== NONE) return known;
    if (this.isBoolean(plain)) return wanted === 1 ? plain : plain ^ 1;
    const adoptable =
      candidate !== NONE &&
      (candidate & 1) === 0 &&
      this.isBoolean(candidate) &&
      !this.isFixed(candidate) &&
      this.holes.subject[candidate >> 1] === NONE;
    return this.bindLiteral(adoptable ? candidate : NONE, plain, wanted, wanted);
  }

  /** Whether x is a 0/1 variable in every frame, so that it is its own literal and can have no hole. */
  isBoolean(x: Var): boolean {
    if (this.lb[x & ~1] < 0 || this.lb[x | 1] < -1 || this.holes.wordsAt[x >> 1] !== NONE) return false;
    return this.rootMin(x & ~1) >= 0 && this.rootMin(x | 1) >= -1;
  }

  /** Raises a bound to a value above the current one. */
  raise(x: Var, bound: number, cause: number, detail: number): boolean {
    if (bound + this.lb[x ^ 1] > 0) return this.failAt(x, 1 - this.lb[x ^ 1], cause, detail);
    this.record(x, bound, cause, detail);
    return this.holes.wordsAt[x >> 1] === NONE || this.leaveHole(x);
  }

  /** Fixes the variable of a value literal that is true. */
  protected chooseValue(literal: Literal): boolean {
    const x = this.holes.subject[literal >> 1];
    const low = this.holes.low[literal >> 1];
    const high = this.holes.high[literal >> 1];
    return (
      (low <= this.lb[x] || this.raise(x, low, Cause.ValueChosen, literal)) &&
      (high >= this.max(x) || this.raise(x ^ 1, 0 - high, Cause.ValueChosen, literal))
    );
  }

  /** Makes holes of the values from `low` to `high` that x still has. A dense variable takes one value at a time. */
  protected punch(x: Var, low: number, high: number, literal: Literal, cause: number): boolean {
    const v = x >> 1;
    if (this.holes.wordsAt[v] === SPARSE) {
      const last = Math.min(high, this.max(x));
      for (let from = this.next(x, low - 1); from <= last; ) {
        const to = Math.min(last, this.endOfRun(x, from));
        this.chargeRemoval(12 + (this.holes.gapsOf(v).insert(from, to, literal, this.level) >> 2));
        this.append(~x, from, to, cause);
        from = this.next(x, to);
      }
    } else if (this.has(x, low)) {
      this.holes.flip(v, low);
      this.chargeRemoval(1);
      this.append(~x, low, low, cause);
    }
    return (low > this.lb[x] || this.leaveHole(x)) && (high < this.max(x) || this.leaveHole(x ^ 1));
  }

  protected failAt(x: Var, bound: number, cause: number, detail: number): false {
    const { failure } = this;
    failure.x = x;
    failure.bound = bound;
    failure.high = -Infinity;
    failure.cause = cause;
    failure.detail = detail;
    return false;
  }

  /** Makes room for the subscribers of `length` signed variables. */
  protected abstract growEvents(length: number): void;

  /** The parts grow one by one as they near their end, since copying all for a million variables holds up a stop. */
  private growNextPart(length: number): void {
    const part = this.growingPart;
    if (part === 0) this.holes.grow(length >> 1);
    else if (part === 1) this.clauses.watches.grow(length);
    else if (part === 2) this.growEvents(length);
    else this.growVariables(length);
    this.growingPart = (part + 1) % PARTS;
    this.nextGrowth = this.growthPoint();
  }

  private growthPoint(): number {
    const { length } = this.lb;
    return length - (PARTS - 1 - this.growingPart) * (length >> 5);
  }

  /** Removes the values from `low` to `high` of an unsigned x, both of which it has. */
  private exclude(x: Var, low: number, high: number, reason: Reason): boolean {
    const atMin = low === this.lb[x];
    const atMax = high === this.max(x);
    if (atMin && atMax) {
      this.failAt(x, low, this.cause, reason);
      this.failure.high = high;
      return false;
    }
    let literal = this.holes.literalFor(x >> 1, low, high);
    if (this.needsLiterals()) {
      if (literal === NONE && this.isBoolean(x)) return this.excludeBoolean(x, low, reason);
      if (literal === NONE) literal = this.bindLiteral(NONE, x, low, high);
    } else if (atMin) return this.raise(x, high + 1, this.cause, reason);
    else if (atMax) return this.raise(x ^ 1, 1 - low, this.cause, reason);
    if (literal === NONE) this.isSparse(x);
    else if (!this.isFalse(literal) && !this.raise(literal ^ 1, 0, this.causeVia(Via.ValueLiteral), reason))
      return false;
    return this.punch(x, low, high, literal, this.cause);
  }

  private excludeBoolean(x: Var, value: number, reason: Reason): boolean {
    return this.raise(x ^ value, 1 - value, this.causeVia(Via.BooleanValue), reason);
  }

  /** A hole needs a literal only if a reason may have to name it. */
  private needsLiterals(): boolean {
    return this.learning && this.level > 0;
  }

  /** Makes room for the holes of x, and says which kind it got. */
  private isSparse(x: Var): boolean {
    const { holes } = this;
    if (holes.wordsAt[x >> 1] === NONE) {
      if (this.isBoolean(x)) return false;
      holes.allocate(x >> 1, this.rootMin(x), 0 - this.rootMin(x ^ 1));
      this.chargeRemoval(TICKS_FOR_HOLES);
    }
    return holes.wordsAt[x >> 1] === SPARSE;
  }

  private bindLiteral(adopted: Literal, x: Var, low: number, high: number): Literal {
    const literal = adopted === NONE ? this.newBool() : adopted;
    const frame = adopted === NONE ? 0 : this.baseLevel;
    // A dense variable finds its literals in a table when a bound moves; a wide one leaves that to clauses.
    if (this.isSparse(x)) {
      const { clauses } = this;
      clauses.add([literal ^ 1, x], [0, low], 2, PERMANENT, frame);
      clauses.add([literal ^ 1, x ^ 1], [0, 0 - high], 2, PERMANENT, frame);
      if (low > this.lb[x]) clauses.add([literal, x ^ 1, x], [1, 1 - low, high + 1], 3, PERMANENT, frame);
      else clauses.add([literal, x, x ^ 1], [1, high + 1, 1 - low], 3, PERMANENT, frame);
      this.chargeRemoval(TICKS_FOR_WIDE_LITERAL);
    } else {
      const { literalsAt, width } = this.holes;
      this.chargeRemoval(TICKS_FOR_LITERAL + (literalsAt[x >> 1] === NONE ? width[x >> 1] >> 2 : 0));
    }
    this.holes.bind(literal, x >> 1, low, high, frame);
    return literal;
  }

  private chargeRemoval(ticks: number): void {
    this.ticks += ticks;
    this.removalTicks += ticks;
  }

  private causeVia(via: Via): number {
    return this.cause < 0 ? this.cause : this.cause | via;
  }

  private presentFrom(x: Var, value: number): number {
    const { holes } = this;
    if (holes.wordsAt[x >> 1] === NONE) return value;
    return (x & 1) === 0 ? holes.presentAbove(x >> 1, value) : 0 - holes.presentBelow(x >> 1, 0 - value);
  }

  private leaveHole(x: Var): boolean {
    const bound = this.presentFrom(x, this.lb[x]);
    if (bound === this.lb[x]) return true;
    if (bound + this.lb[x ^ 1] > 0) return this.failAt(x, 1 - this.lb[x ^ 1], Cause.SkipHole, 0);
    this.record(x, bound, Cause.SkipHole, 0);
    return true;
  }
}
