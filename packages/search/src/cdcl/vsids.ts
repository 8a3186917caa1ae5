// Branches on the facts of recent conflicts (VSIDS: Moskewicz and others, 2001). An atom is a fact x >= bound, made
// when a conflict first names it. A wide variable's bounds share atoms by range, each holding the one named last.
import { type Engine, NONE, resized, type Var, withRoom } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';
import type { PhaseSaving } from '../branching/phase-saving';
import { midpoint } from '../branching/values';

const MOST_ATOMS = 128;
/** An atom with a range this wide crawls if its bound moves by one or two from one decision to the next. */
const WIDE_ATOM = 1024;
const OUTSIDE = -1;
const PARKED = -2;
const IGNORED = -2;

/** Which side of an atom is tried first. */
export enum Polarity {
  /** The one with the saved phase. */
  Guided = 0,
  /** The opposite of what its last conflict rested on. */
  Avoiding = 1,
  /** The one that the objective favours, or else the lower. */
  Preferred = 2,
}

export class Vsids implements Brancher {
  polarity = Polarity.Guided;
  decay = 0.95;
  private increment = 1.5;

  /** By variable, halved: its first atom, how many it has, and how its bounds map to them. */
  private firstAtom = new Int32Array(64).fill(NONE);
  private atomCount = new Int32Array(64);
  private origin = new Float64Array(64);
  private scale = new Float64Array(64);

  private atoms = 0;
  private subject = new Int32Array(64);
  private bound = new Float64Array(64);
  /** 1 if its last conflict rested on x < bound, and 0 if on x >= bound. */
  private wasBelow = new Uint8Array(64);
  /** The bound that it was last decided on. */
  private decided = new Float64Array(64).fill(Number.NaN);
  private score = new Float64Array(64);
  /** Its place in the heap, or OUTSIDE, or PARKED on the level that settled it. */
  private place = new Int32Array(64).fill(OUTSIDE);
  private nextParked = new Int32Array(64);
  private firstParked = new Int32Array(64).fill(NONE);
  private heap = new Int32Array(64);
  private heapSize = 0;

  constructor(
    private readonly engine: Engine,
    private readonly phaseSaving: PhaseSaving,
  ) {}

  /** Never branches on x. */
  ignore(x: Var): void {
    if (x >> 1 >= this.firstAtom.length) this.growVariables();
    this.firstAtom[x >> 1] = IGNORED;
  }

  /** Notes that the fact x >= bound took part in a conflict. */
  bump(x: Var, bound: number): void {
    const v = x >> 1;
    if (v >= this.firstAtom.length) this.growVariables();
    let atom = this.firstAtom[v];
    if (atom === IGNORED) return;
    if (atom === NONE) atom = this.allocate(v);
    const split = (x & 1) === 0 ? bound : 1 - bound;
    const last = this.atomCount[v] - 1;
    if (last > 0) atom += Math.max(0, Math.min(last, (split - this.origin[v]) * this.scale[v])) | 0;
    this.bound[atom] = split;
    this.wasBelow[atom] = x & 1;
    this.score[atom] += this.increment;
    const place = this.place[atom];
    if (place >= 0) this.siftUp(atom, place);
    else if (place === OUTSIDE) this.siftUp(atom, this.heapSize++);
  }

  /** Makes later conflicts count for more than those so far. */
  age(): void {
    this.increment /= this.decay;
    if (this.increment < 1e100) return;
    for (let atom = 0; atom < this.atoms; atom++) this.score[atom] *= 1e-100;
    this.increment *= 1e-100;
  }

  /** To be called before the engine goes back to `level`. */
  backtrack(level: number): void {
    const { firstParked, nextParked } = this;
    for (let at = Math.min(this.engine.level, firstParked.length - 1); at > level; at--) {
      for (let atom = firstParked[at]; atom !== NONE; atom = nextParked[atom]) this.siftUp(atom, this.heapSize++);
      firstParked[at] = NONE;
    }
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { lb } = engine;
    while (this.heapSize > 0) {
      const atom = this.heap[0];
      const x = this.subject[atom];
      const split = this.bound[atom];
      let settled = NONE;
      // A variable may have gone with the frame that it was made in.
      if (x < engine.varEnd) {
        if (lb[x] >= split) settled = engine.entryOf(x, split);
        else if (lb[x ^ 1] + split > 0) settled = engine.entryOf(x ^ 1, 1 - split);
        else {
          const at = this.crawls(atom) ? midpoint(engine, x) + 1 : split;
          return this.prefersUpper(atom) ? decision.atLeast(x, at) : decision.atMost(x, at - 1);
        }
      }
      this.removeTop();
      engine.ticks += 4;
      if (settled !== NONE && engine.entryLevel[settled] > engine.baseLevel)
        this.park(atom, engine.entryLevel[settled]);
    }
    return false;
  }

  /** Conflicts that each move a bound by a hair would take as many as the unit is fine, so its variable is halved. */
  private crawls(atom: number): boolean {
    const step = Math.abs(this.bound[atom] - this.decided[atom]);
    this.decided[atom] = this.bound[atom];
    return step > 0 && step <= 2 && WIDE_ATOM * this.scale[this.subject[atom] >> 1] < 1;
  }

  private prefersUpper(atom: number): boolean {
    if (this.polarity === Polarity.Avoiding) return this.wasBelow[atom] === 1;
    return this.phaseSaving.target(this.subject[atom]) >= this.bound[atom];
  }

  private park(atom: number, level: number): void {
    if (level >= this.firstParked.length) this.firstParked = withRoom(this.firstParked, level + 1, NONE);
    this.place[atom] = PARKED;
    this.nextParked[atom] = this.firstParked[level];
    this.firstParked[level] = atom;
  }

  private siftUp(atom: number, from: number): void {
    const { heap, place, score } = this;
    const own = score[atom];
    let at = from;
    while (at > 0) {
      const parent = heap[(at - 1) >> 1];
      if (score[parent] >= own) break;
      heap[at] = parent;
      place[parent] = at;
      at = (at - 1) >> 1;
    }
    heap[at] = atom;
    place[atom] = at;
  }

  private removeTop(): void {
    const { heap, place, score } = this;
    place[heap[0]] = OUTSIDE;
    const size = --this.heapSize;
    if (size === 0) return;
    const atom = heap[size];
    const own = score[atom];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && score[heap[child + 1]] > score[heap[child]]) child++;
      if (score[heap[child]] <= own) break;
      heap[at] = heap[child];
      place[heap[at]] = at;
      at = child;
    }
    heap[at] = atom;
    place[atom] = at;
  }

  private allocate(v: number): number {
    const { baseLb } = this.engine;
    const width = Math.max(1, 0 - baseLb[2 * v + 1] - baseLb[2 * v]);
    const count = Math.min(width, MOST_ATOMS);
    const first = this.atoms;
    this.atoms += count;
    if (this.atoms > this.subject.length) this.growAtoms(2 * this.atoms);
    this.subject.fill(2 * v, first, this.atoms);
    this.firstAtom[v] = first;
    this.atomCount[v] = count;
    this.origin[v] = baseLb[2 * v] + 1;
    this.scale[v] = count / width;
    return first;
  }

  private growVariables(): void {
    const length = this.engine.lb.length >> 1;
    this.firstAtom = resized(this.firstAtom, length, NONE);
    this.atomCount = resized(this.atomCount, length);
    this.origin = resized(this.origin, length);
    this.scale = resized(this.scale, length);
  }

  private growAtoms(length: number): void {
    this.subject = resized(this.subject, length);
    this.bound = resized(this.bound, length);
    this.wasBelow = resized(this.wasBelow, length);
    this.decided = resized(this.decided, length, Number.NaN);
    this.score = resized(this.score, length);
    this.place = resized(this.place, length, OUTSIDE);
    this.nextParked = resized(this.nextParked, length);
    this.heap = resized(this.heap, length);
  }
}
