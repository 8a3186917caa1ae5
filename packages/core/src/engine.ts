import { resized, withRoom } from './arrays';
import type { Cell } from './cells';
import { Clock, TICKS_BETWEEN_CLOCK_READS } from './clock';
import { SHORT_STRETCH, SPARSE } from './holes';
import { Inbox } from './inbox';
import { type Literal, NONE, TRUE, type Var } from './literal';
import { Priority, type Propagator, type Setup, Wake } from './propagator';
import { EVERY_TOKEN, NO_TOKEN, Queue, Status } from './queue';
import { Store } from './store';
import { Cause, Interest } from './trail';

export enum Outcome {
  Fixpoint = 0,
  Failed = 1,
  /** The deadline passed. Another call of `propagate` goes on from the same place. */
  Paused = 2,
}

export interface EngineOptions {
  /** Whether prunings can be explained. */
  readonly learning: boolean;
  /** Ignores Proposition 3 and lets holes wake bounds propagators, to measure what it saves. */
  readonly wakeOnEveryChange?: boolean;
  /** Shared by engines that take turns. */
  readonly clock?: Clock;
}

/** How much of everything there was when a frame was opened. */
export interface Frame {
  readonly varEnd: number;
  readonly propagators: number;
  readonly cells: number;
  readonly clauseEnd: number;
  readonly undos: number;
  readonly infeasible: boolean;
}

const LONG_LEVEL = 1 << 19;
const RUNS_BEFORE_ALARM = 32;

/** Runs propagators and clauses to their common fixpoint, and takes changes back. */
export class Engine extends Store {
  readonly propagators: Propagator[] = [];
  readonly queue = new Queue();
  readonly frames: Frame[] = [];
  /** By propagator: the literal that must be true for it to run, and the events that it subscribed to. */
  guards = new Int32Array(16);
  events = new Uint8Array(16);
  /** Whether the base level has failed. It stays so until its frame is popped. */
  infeasible = false;
  readonly clock: Clock;
  runs = 0;
  /** A propagator that is queued when `runs` reaches `alarm`, or NONE. Each end of propagation puts the alarm off. */
  watchdog = NONE;
  alarm = RUNS_BEFORE_ALARM;
  /** How often propagation has failed. */
  failures = 0;
  /** Told of the trail entries from `position` on just before they are folded or popped. */
  beforeRewrite: ((position: number) => void) | null = null;

  private costs = new Int32Array(16);
  private idempotent = new Uint8Array(16);
  private readonly undos: (() => void)[] = [];
  private readonly wakeOnEveryChange: boolean;
  private head = 0;
  private suspended = NONE;
  private nextClockRead = 0;
  private ticksReported = 0;
  /** Whether this level has failed. It stays so until backtracking. */
  private hasFailed = false;
  private backtracks = 0;
  /** The end of the trail after the last fold, which another would not shorten. */
  private foldedTop = 0;
  private entailed = new Int32Array(16);
  private entailedCount = 0;
  /** By level: the marks of the cells, of the reasons and of the entailed propagators. */
  private marks = new Int32Array(64);

  constructor(options: EngineOptions) {
    super(options.learning);
    this.wakeOnEveryChange = options.wakeOnEveryChange ?? false;
    this.clock = options.clock ?? new Clock();
    this.newVar(1, 1);
  }

  get deadline(): number {
    return this.clock.deadline;
  }

  set deadline(time: number) {
    this.clock.deadline = time;
  }

  /** Adds a propagator at the base level. With a guard it runs only while that is true, and its reasons say so. */
  post(propagator: Propagator, guard: Literal = TRUE): number {
    const id = this.propagators.length;
    if (id === this.guards.length) {
      this.guards = resized(this.guards, 2 * id);
      this.events = resized(this.events, 2 * id);
      this.costs = resized(this.costs, 2 * id);
      this.idempotent = resized(this.idempotent, 2 * id);
    }
    const { length } = propagator.scope;
    const passes = propagator.priority <= Priority.Linear ? 1 : 8 * propagator.priority;
    this.propagators.push(propagator);
    this.guards[id] = guard;
    this.costs[id] = propagator.cost ?? 2 + ((length * passes) >> 1);
    this.idempotent[id] = propagator.idempotent ? 1 : 0;
    this.queue.register(id, propagator.priority);
    if (guard !== TRUE) this.subscribe(2 * guard, id, EVERY_TOKEN);
    this.events[id] = 0;
    this.queue.enqueue(id);
    propagator.attach(new Attachment(this, id));
    return id;
  }

  watch(id: number, x: Var, events: Wake, token: number): void {
    this.events[id] |= events;
    if (token !== NO_TOKEN) this.inboxOf(id).register(token);
    if (this.isFixed(x)) return;
    // Four events a variable: 2x is a move of the signed x's lower bound, and the odd ones are "fixed" and "hole".
    if (events & Wake.Min) this.subscribe(2 * x, id, token);
    if (events & Wake.Max) this.subscribe(2 * (x ^ 1), id, token);
    if (events & Wake.Fixed) this.subscribe(2 * (x & ~1) + 1, id, token);
    if (events & Wake.Hole || (this.wakeOnEveryChange && events & Wake.Bounds)) {
      this.subscribe(2 * (x | 1) + 1, id, token);
    }
  }

  inboxOf(id: number): Inbox {
    this.queue.inboxes[id] ??= new Inbox();
    return this.queue.inboxes[id];
  }

  /** Queues a propagator that has been given more to do. */
  schedule(id: number): void {
    if (this.queue.status[id] === Status.Idle) this.queue.enqueue(id);
  }

  propagate(): Outcome {
    if (this.infeasible || this.hasFailed) return Outcome.Failed;
    const { queue, clauses } = this;
    while (clauses.hasUnwatched) {
      clauses.watchSome();
      if (this.isPastDeadline()) return Outcome.Paused;
    }
    for (;;) {
      let id = this.suspended;
      this.isResumed = id !== NONE;
      if (id === NONE) {
        for (;;) {
          if (this.ticks >= this.nextClockRead && this.isPastDeadline()) return Outcome.Paused;
          if (this.head >= this.top) break;
          if (!this.notify(this.head++)) return this.abandon();
        }
        if (this.top > LONG_LEVEL) this.foldIfLong();
        id = queue.take();
        if (id === NONE) {
          this.alarm = this.runs + RUNS_BEFORE_ALARM;
          return Outcome.Fixpoint;
        }
        if (queue.status[id] === Status.Entailed || !this.isTrue(this.guards[id])) continue;
        if (++this.runs === this.alarm && this.watchdog !== NONE) this.schedule(this.watchdog);
        this.ticks += this.costs[id];
        this.removalTicks = 0;
      }
      this.suspended = NONE;
      this.cause = 4 * id;
      this.failure.cause = Cause.Decision;
      const consistent = this.propagators[id].propagate(this);
      if (!consistent && this.failure.cause === Cause.Decision) this.fail();
      this.cause = Cause.Decision;
      if (!consistent) {
        queue.inboxes[id]?.clear();
        return this.abandon();
      }
      if (this.suspended !== NONE) return Outcome.Paused;
    }
  }

  entail(): boolean {
    const id = this.cause >> 2;
    if (this.queue.status[id] !== Status.Idle) return true;
    if (this.entailedCount === this.entailed.length) this.entailed = withRoom(this.entailed, this.entailedCount + 1);
    this.entailed[this.entailedCount++] = id;
    this.queue.status[id] = Status.Entailed;
    return true;
  }

  runAgain(): boolean {
    this.schedule(this.cause >> 2);
    return true;
  }

  shouldYield(work: number): boolean {
    this.ticks += work;
    this.removalTicks = 0;
    if (this.ticks < this.nextClockRead || !this.isPastDeadline()) return false;
    this.suspended = this.cause >> 2;
    return true;
  }

  get isYielding(): boolean {
    return this.suspended !== NONE;
  }

  /** Opens a level for a decision, which the caller then makes with one change of a domain. */
  newLevel(): void {
    this.openLevel();
    const at = 3 * this.level;
    if (at + 3 > this.marks.length) this.marks = withRoom(this.marks, at + 3);
    if (this.level === 1) this.cells.commit();
    if (!this.explaining) this.reasons.size = 0;
    this.marks[at] = this.cells.mark();
    this.marks[at + 1] = this.reasons.size;
    this.marks[at + 2] = this.entailedCount;
    this.explaining = this.learning;
  }

  /** Undoes all levels above `level`, and drops any propagation under way on them. */
  backtrack(level: number): void {
    if (level >= this.level) return;
    const { lb, lastEntry, entryVar, entryOld, entryPrevious, holes } = this;
    const stop = this.levelStart[level + 1];
    this.backtracks++;
    for (let i = this.top - 1; i >= stop; i--) {
      const x = entryVar[i];
      if (x >= 0) {
        lb[x] = entryOld[i];
        lastEntry[x] = entryPrevious[i];
      } else if (holes.wordsAt[~x >> 1] === SPARSE) holes.gapsOf(~x >> 1).undo(entryOld[i], level, this.backtracks);
      else holes.flip(~x >> 1, entryOld[i]);
    }
    const at = 3 * (level + 1);
    this.cells.restore(this.marks[at]);
    this.reasons.size = this.marks[at + 1];
    while (this.entailedCount > this.marks[at + 2])
      this.queue.status[this.entailed[--this.entailedCount]] = Status.Idle;
    this.top = stop;
    this.head = stop;
    this.chains.truncate(stop);
    if (stop < this.foldedTop) this.foldedTop = 0;
    this.hasFailed = false;
    this.level = level;
    this.explaining = this.learning && level > this.baseLevel;
    this.dropPending();
  }

  /** Opens a frame, at the base level and at a fixpoint. `pop` takes back all that is added or pruned in it. */
  push(): void {
    this.frames.push({
      varEnd: this.varEnd,
      propagators: this.propagators.length,
      cells: this.cells.count,
      clauseEnd: this.clauses.end,
      undos: this.undos.length,
      infeasible: this.infeasible,
    });
    this.newLevel();
    this.baseLevel++;
    this.explaining = false;
  }

  pop(): void {
    const frame = this.frames.pop() as Frame;
    this.backtrack(this.baseLevel);
    const start = this.levelStart[this.baseLevel];
    this.beforeRewrite?.(start);
    for (let i = this.top - 1; i >= start; i--) {
      if (this.entryVar[i] >= 0) this.baseLb[this.entryVar[i]] = this.entryOld[i];
    }
    this.backtrack(--this.baseLevel);
    this.clauses.truncate(frame.clauseEnd);
    this.clauses.watches.listCount.fill(0, frame.varEnd, this.varEnd);
    while (this.undos.length > frame.undos) (this.undos.pop() as () => void)();
    this.propagators.length = frame.propagators;
    this.queue.inboxes.length = frame.propagators;
    this.cells.count = frame.cells;
    this.varEnd = frame.varEnd;
    this.infeasible = frame.infeasible;
  }

  onPop(undo: () => void): void {
    if (this.baseLevel > 0) this.undos.push(undo);
  }

  /** The frame in which a propagator was posted. */
  frameOf(id: number): number {
    let frame = this.baseLevel;
    while (frame > 0 && id < this.frames[frame - 1].propagators) frame--;
    return frame;
  }

  /** Whether the slice of time or the turn is over. It looks at most once in some thousand ticks. */
  isPastDeadline(): boolean {
    if (this.ticks < this.nextClockRead) return false;
    this.nextClockRead = this.ticks + TICKS_BETWEEN_CLOCK_READS;
    const { clock } = this;
    clock.ticks += this.ticks - this.ticksReported;
    this.ticksReported = this.ticks;
    return clock.ticks >= clock.turnEnd || clock.isLate;
  }

  protected growEvents(length: number): void {
    this.queue.growEvents(2 * length);
  }

  private subscribe(event: number, id: number, token: number): void {
    this.queue.subscribe(event, id, token);
    if ((event & 1) === 0) this.interests[event >> 1] |= Interest.Bound;
    else if ((event & 2) === 0) this.noteInterest(event >> 1, Interest.Fixed);
    if (this.baseLevel > 0) this.onPop(() => this.queue.unsubscribe(event));
  }

  /** Passes one trail entry on to the value literals, the clauses and the subscribers. */
  private notify(i: number): boolean {
    const x = this.entryVar[i];
    this.ticks += 3;
    if (x < 0) {
      this.wake(2 * (~x | 1) + 1, i);
      return true;
    }
    const interest = this.interests[x];
    const fixed = interest > Interest.Bound && this.isFixed(x) && this.lastEntry[x] === i && this.lastEntry[x ^ 1] < i;
    if (interest & Interest.Values) {
      const { holes } = this;
      if (holes.subject[x >> 1] !== NONE) {
        if (!this.applyValueLiteral(x)) return false;
      } else if (holes.literalsAt[x >> 1] !== NONE && !this.updateValueLiterals(i, x, fixed)) return false;
    }
    if (this.clauses.watches.listCount[x] !== 0 && !this.clauses.propagate(x, this.entryOld[i], this.entryNew[i])) {
      return false;
    }
    // A later move of this bound, such as one out of a hole, wakes the same subscribers.
    if (interest & Interest.Bound && (this.entryCause[i] < 0 || this.lastEntry[x] === i)) this.wake(2 * x, i);
    if (fixed && interest & Interest.Fixed) this.wake(2 * (x & ~1) + 1, i);
    return true;
  }

  private wake(event: number, entry: number): void {
    const cause = this.entryCause[entry];
    this.ticks += this.queue.wake(event, cause >= 0 && this.idempotent[cause >> 2] === 1 ? cause >> 2 : NONE);
  }

  private applyValueLiteral(literal: Literal): boolean {
    if ((literal & 1) === 0) return this.chooseValue(literal);
    const { holes } = this;
    const v = literal >> 1;
    const x = holes.subject[v];
    if (holes.high[v] < this.min(x) || holes.low[v] > this.max(x)) return true;
    return this.punch(x, holes.low[v], holes.high[v], literal ^ 1, Cause.SkipHole);
  }

  private updateValueLiterals(i: number, x: Var, fixed: boolean): boolean {
    const { literals, literalsAt, origin, width } = this.holes;
    const v = x >> 1;
    const step = (x & 1) === 0 ? 1 : -1;
    // At the root the table may be younger than this entry, and start beyond its old bound.
    const from = Math.max(this.entryOld[i], step === 1 ? origin[v] : 1 - origin[v] - width[v]);
    let slot = (literalsAt[v] + (step * from - origin[v])) | 0;
    let passed = Math.max(0, this.entryNew[i] - from) | 0;
    this.ticks += passed >> 2;
    for (; passed > 0; passed--, slot += step) {
      if (passed > SHORT_STRETCH) {
        const empty = this.holes.emptySlots(slot, step, passed - 1);
        passed -= empty;
        slot += step * empty;
      }
      const literal = literals[slot];
      if (literal !== NONE && !this.isFalse(literal) && !this.raise(literal ^ 1, 0, Cause.ValuePassed, x)) return false;
    }
    const literal = literals[slot];
    return !fixed || literal === NONE || this.isTrue(literal) || this.raise(literal, 1, Cause.ValueReached, 0);
  }

  private foldIfLong(): void {
    const start = this.levelStart[this.level];
    if (this.top - start < LONG_LEVEL + 4 * this.varEnd + 2 * Math.max(0, this.foldedTop - start)) return;
    if (this.level === this.baseLevel) this.beforeRewrite?.(start);
    this.foldLevel();
    this.head = this.foldedTop = this.top;
    if (this.explaining) this.reasons.size = this.marks[3 * this.level + 1];
  }

  private abandon(): Outcome {
    this.dropPending();
    this.failures++;
    if (this.level === this.baseLevel) this.infeasible = true;
    else this.hasFailed = true;
    return Outcome.Failed;
  }

  private dropPending(): void {
    if (this.suspended !== NONE) this.queue.inboxes[this.suspended]?.clear();
    // A cause is still set only if the running propagator threw.
    if (this.cause >= 0) this.queue.inboxes[this.cause >> 2]?.clear();
    this.cause = Cause.Decision;
    this.suspended = NONE;
    this.alarm = this.runs + RUNS_BEFORE_ALARM;
    this.queue.clear();
  }
}

class Attachment implements Setup {
  constructor(
    readonly store: Engine,
    private readonly id: number,
  ) {}

  watch(x: Var, events: Wake, token: number = NO_TOKEN): void {
    this.store.watch(this.id, x, events, token);
  }

  inbox(): Inbox {
    return this.store.inboxOf(this.id);
  }

  cell(value: number, count = 1): Cell {
    return this.store.cells.create(value, count);
  }
}
