// Compound moves. Each starts from one proposed change, and goes on so as to keep true what that would break.
import { NONE, type Random } from '@tautline/core';
import type { Layout } from './layout';
import { Proposer } from './proposer';
import { Mark, type State } from './state';

export enum Move {
  /** The change alone. */
  Change = 0,
  /** Another variable, which had the new value, takes the old one. */
  Swap = 1,
  /** A swap of two stretches of neighbours. */
  SwapBlocks = 2,
  /** A stretch of neighbours takes the new value. */
  Fill = 3,
  /** The values of a stretch of neighbours move along by one. */
  Shift = 4,
  /** What the change breaks is mended, and what that breaks, as an ejection chain (Glover, 1996). */
  Chain = 5,
  /** The same, with a wider look for each link. */
  CarefulChain = 6,
  /** A swap of stretches, and a chain. */
  BlocksAndChain = 7,
  /** Others take the new value too, if that pays now, and if that is not enough a term of the cost is cleared. */
  Gather = 8,
  Count = 9,
}

/** No move starts another link after this much work. */
const MOST_WORK = 400_000;

export class Moves {
  readonly proposer: Proposer;
  /** What a unit of cost counts for beside a unit of penalty. */
  costWeight = 0.5;
  private readonly trial = new Mark();
  /** The variables that the move `lastMove` has changed. */
  private readonly changed: number[] = [];
  private changes = 0;
  private lastMove = 0;

  constructor(
    private readonly state: State,
    private readonly layout: Layout,
    private readonly random: Random,
  ) {
    this.proposer = new Proposer(state, layout.rankings, random);
  }

  get energy(): number {
    return this.state.penalty + this.costWeight * (this.state.cost + this.state.guidance);
  }

  /** Makes a move from the last proposal. A chain stops once the energy is at most `goal`. False if it does not apply. */
  make(move: Move, goal: number): boolean {
    const { state, random } = this;
    const { variable: x, value } = this.proposer;
    const length = 2 + random.below(1 + random.below(9));
    let applies = true;
    if (move === Move.Swap || move === Move.SwapBlocks || move === Move.BlocksAndChain) {
      const y = this.partnerOf(x, value);
      if (y === NONE) return false;
      this.swap(x, value, y);
      if (move !== Move.Swap) applies = this.swapOn(x, y, length) || move === Move.BlocksAndChain;
    } else if (move === Move.Fill || move === Move.Shift) applies = this.slide(x, value, length, move === Move.Shift);
    else this.change(x, value);
    state.propagate();
    if (!applies) return false;
    if (move === Move.Gather) return this.gather(x, value) && (this.energy <= goal || this.clear(goal));
    if (move >= Move.Chain) this.chain(move === Move.CarefulChain ? 16 : 4, length, goal);
    return true;
  }

  /** Lowers a term of the cost, by as many changes as that takes, and mends what they break. */
  clear(goal: number): boolean {
    const { state, proposer } = this;
    if (!proposer.pickCost(1 + this.random.below(12))) return false;
    const { variable: v, change } = proposer;
    const before = state.memory[v];
    for (let links = 0; state.memory[v] === before; links++) {
      if (links === 40 || !this.makeBest(NONE, 24, v, change)) return false;
    }
    this.chain(8, 6, goal);
    return true;
  }

  /** Makes the best of some changes and swaps that mend rule r, or if that is NONE, move v. False if there is none. */
  makeBest(r: number, tries: number, v = 0, change = 0): boolean {
    const { state, proposer, trial } = this;
    let least = Infinity;
    let x = NONE;
    let value = 0;
    let y = NONE;
    state.mark(trial);
    for (let k = 0; k < tries && state.work < MOST_WORK; k++) {
      if (!(r === NONE ? proposer.trace(v, change) : proposer.mend(r))) continue;
      const { variable } = proposer;
      const partner = k % 3 === 2 && r !== NONE ? this.partnerOf(variable, proposer.value) : NONE;
      if (partner !== NONE) state.set(partner, this.layout.match(variable, state.memory[variable], partner));
      state.set(variable, proposer.value);
      state.propagate();
      if (this.energy < least) {
        least = this.energy;
        x = variable;
        value = proposer.value;
        y = partner;
      }
      state.undo(trial);
    }
    if (x === NONE) return false;
    if (y === NONE) this.change(x, value);
    else this.swap(x, value, y);
    state.propagate();
    return true;
  }

  /** Notes the values that the last move has given, since it is kept. */
  remember(): void {
    const { changed, proposer } = this;
    for (let i = 0; this.lastMove === proposer.move && i < this.changes; i++) proposer.remember(changed[i]);
  }

  private change(v: number, value: number): void {
    if (this.lastMove !== this.proposer.move) this.changes = 0;
    this.lastMove = this.proposer.move;
    this.changed[this.changes++] = v;
    this.proposer.stamps[v] = this.proposer.move;
    this.state.set(v, value);
  }

  private isFree(v: number): boolean {
    return v !== NONE && this.proposer.stamps[v] !== this.proposer.move;
  }

  private swap(x: number, value: number, y: number): void {
    this.change(y, this.layout.match(x, this.state.memory[x], y));
    this.change(x, value);
  }

  /** A random rule that reads "x = value", or else x, or NONE. */
  private ruleAt(x: number, value: number): number {
    const { network, firstEdge, edgeRule, rules, memory } = this.state;
    let v = network.literalAt(x, value) >> 1;
    if (v < 0 || firstEdge[v] === firstEdge[v + 1]) v = network.literalAt(x, memory[x]) >> 1;
    if (v < 0 || firstEdge[v] === firstEdge[v + 1]) v = x;
    const count = firstEdge[v + 1] - firstEdge[v];
    let best = NONE;
    // Long rules count things, where short ones only forbid patterns.
    for (let k = 0; k < 3 && k < count; k++) {
      const r = edgeRule[firstEdge[v] + this.random.below(count)];
      if (r < rules.length - 1 && (best === NONE || rules[r].vars.length > rules[best].vars.length)) best = r;
    }
    this.state.work += 16;
    return best;
  }

  /** Another variable of a rule that x is in, if possible one that has what x is to get; or NONE. */
  private partnerOf(x: number, value: number): number {
    const { state } = this;
    const { memory, network } = state;
    const { owner } = this.layout;
    const r = this.ruleAt(x, value);
    if (r === NONE) return NONE;
    const vars = state.rules[r].measure?.vars ?? state.rules[r].vars;
    const { length } = vars;
    const stride = this.random.below(2) === 0 ? 1 : length - 1;
    const isIdle = value === 0 && network.mayIdle[x];
    let other = NONE;
    for (let k = 0, i = this.random.below(length); k < length; k++) {
      i += i + stride < length ? stride : stride - length;
      const v = vars[i];
      const y = owner[v];
      state.work++;
      if (y === x || !this.isFree(y)) continue;
      if (memory[y] === (network.subject[v] === y && !isIdle ? network.subjectValue[v] : value)) return y;
      if (other === NONE && memory[y] !== memory[x]) other = y;
    }
    return other;
  }

  /** The neighbour of v that the move has not reached, the one on `side` if both are free; or NONE. */
  private after(v: number, side: number): number {
    const { neighbours } = this.layout;
    const first = neighbours[2 * v + side];
    const second = neighbours[2 * v + 1 - side];
    return this.isFree(first) ? first : this.isFree(second) ? second : NONE;
  }

  /** Swaps the neighbours of x and y, and theirs. Says whether there were any. */
  private swapOn(x: number, y: number, length: number): boolean {
    const { layout, state, random } = this;
    const side = random.below(2);
    // Nothing says that two sequences were numbered in the same direction.
    const otherSide = random.below(8) === 0 ? 1 - side : side;
    for (let k = 1, u = x, v = y; k < length; k++) {
      u = this.after(u, side);
      v = this.after(v, otherSide);
      if (u === NONE || v === NONE || u === v) return k > 1;
      this.swap(u, layout.match(v, state.memory[v], u), v);
      state.work += 10;
    }
    return true;
  }

  /** Gives x a value, and its neighbours the same, or with `isShift` each the one before's. Says whether it has any. */
  private slide(x: number, value: number, length: number, isShift: boolean): boolean {
    const { layout, state } = this;
    const side = this.random.below(2);
    for (let k = 0, v = x, next = value; ; k++) {
      const old = state.memory[v];
      this.change(v, next);
      const u = k + 1 < length ? this.after(v, side) : NONE;
      if (u === NONE) return k > 0;
      next = isShift ? layout.match(v, old, u) : layout.match(x, value, u);
      v = u;
      state.work += 10;
    }
  }

  chain(tries: number, links: number, goal: number): void {
    const { state } = this;
    for (let k = 0; k < links && this.energy > goal; k++) {
      let r = NONE;
      let faults = 0;
      for (let i = 0; i < state.brokenCount; i++) {
        const each = state.broken[i];
        if (each >= 0 && state.violationOf(each) > 0 && this.random.below(++faults) === 0) r = each;
      }
      state.work += 2 * state.brokenCount;
      if (r === NONE || faults > 2 * (links - k) || !this.makeBest(r, tries)) return;
    }
  }

  private gather(x: number, value: number): boolean {
    const { state, layout, trial } = this;
    const r = this.ruleAt(x, value);
    if (r === NONE) return false;
    const { vars } = state.rules[r];
    const first = this.random.below(vars.length);
    for (let k = 0; k < vars.length && state.work < MOST_WORK; k++) {
      const y = layout.owner[vars[(first + k) % vars.length]];
      if (!this.isFree(y)) continue;
      const { energy } = this;
      state.mark(trial);
      this.change(y, layout.match(x, value, y));
      state.propagate();
      if (this.energy >= energy) state.undo(trial);
    }
    return true;
  }
}
