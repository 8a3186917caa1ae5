import { resized, withRoom } from './arrays';
import type { Inbox } from './inbox';
import { NONE } from './literal';
import type { Priority } from './propagator';

export enum Status {
  Idle = 0,
  Queued = 1,
  Entailed = 2,
}

export const NO_TOKEN = -1;
/** The token of a guard: when it turns true, the propagator has missed every change. */
export const EVERY_TOKEN = -2;
const PRIORITIES = 4;

/** Who listens to which event, and which propagators wait to run, each at most once. */
export class Queue {
  status = new Uint8Array(16);
  readonly inboxes: (Inbox | null)[] = [];
  wakeUps = 0;

  private priority = new Uint8Array(16);
  private following = new Int32Array(16);
  private readonly first = new Int32Array(PRIORITIES).fill(NONE);
  private readonly last = new Int32Array(PRIORITIES);

  /** Each event's subscribers lie together in `pool`, as pairs (propagator, token). */
  private pool = new Int32Array(64);
  private poolUsed = 0;
  private start = new Int32Array(128);
  private end = new Int32Array(128);
  private limit = new Int32Array(128);

  growEvents(length: number): void {
    this.start = resized(this.start, length);
    this.end = resized(this.end, length);
    this.limit = resized(this.limit, length);
  }

  register(id: number, priority: Priority): void {
    if (id === this.status.length) {
      this.status = resized(this.status, 2 * id);
      this.priority = resized(this.priority, 2 * id);
      this.following = resized(this.following, 2 * id);
    }
    this.status[id] = Status.Idle;
    this.priority[id] = priority;
    this.inboxes[id] = null;
  }

  subscribe(event: number, id: number, token: number): void {
    if (this.end[event] === this.limit[event]) {
      const from = this.start[event];
      const size = this.end[event] - from;
      const target = this.poolUsed;
      this.poolUsed += Math.max(4, 2 * size);
      this.pool = withRoom(this.pool, this.poolUsed);
      for (let i = 0; i < size; i++) this.pool[target + i] = this.pool[from + i];
      this.start[event] = target;
      this.end[event] = target + size;
      this.limit[event] = this.poolUsed;
    }
    this.pool[this.end[event]++] = id;
    this.pool[this.end[event]++] = token;
  }

  /** Takes back the latest subscription to an event. Its room is kept for the next. */
  unsubscribe(event: number): void {
    this.end[event] -= 2;
  }

  subscriberCount(event: number): number {
    return (this.end[event] - this.start[event]) >> 1;
  }

  /** Wakes the subscribers of an event, other than the propagator `except`. Returns the ticks that it took. */
  wake(event: number, except: number): number {
    const { pool, status } = this;
    const start = this.start[event];
    const end = this.end[event];
    for (let at = start; at < end; at += 2) {
      const id = pool[at];
      const state = status[id];
      if (state === Status.Entailed || id === except) continue;
      const token = pool[at + 1];
      if (token >= 0) (this.inboxes[id] as Inbox).add(token);
      else if (token === EVERY_TOKEN) this.inboxes[id]?.addAll();
      if (state === Status.Idle) {
        this.wakeUps++;
        this.enqueue(id);
      }
    }
    return (end - start) >> 2;
  }

  enqueue(id: number): void {
    const priority = this.priority[id];
    this.status[id] = Status.Queued;
    this.following[id] = NONE;
    if (this.first[priority] === NONE) this.first[priority] = id;
    else this.following[this.last[priority]] = id;
    this.last[priority] = id;
  }

  /** Removes and returns the next propagator to run, or NONE. */
  take(): number {
    const { first } = this;
    for (let priority = 0; priority < PRIORITIES; priority++) {
      const id = first[priority];
      if (id === NONE) continue;
      first[priority] = this.following[id];
      if (this.status[id] === Status.Queued) this.status[id] = Status.Idle;
      return id;
    }
    return NONE;
  }

  clear(): void {
    for (let id = this.take(); id !== NONE; id = this.take()) this.inboxes[id]?.clear();
  }
}
