// Proposes one new value for one searched variable: at random, or by tracing a violation or a cost back through the
// computed variables to one that can be changed, by as much as is needed (the jump value of Luteberget and Sartor, 2023).
import { NONE, type Random } from '@tautline/core';
import type { Layout } from './layout';
import type { State } from './state';

const LONGEST_TRACE = 40;
/** So many of a variable's earlier values are remembered. Among many values, few are any good, and those come back. */
const RECALLED = 6;
/** How often the best guide to a variable's values is followed: their costs, or else those that it has had. */
const LIKELY = 0.7;

export class Proposer {
  /** The last proposal. */
  variable = 0;
  value = 0.5;
  /** The variables whose stamp is `move` have been changed by the current move, and are left alone. */
  readonly stamps: Float64Array;
  move = 1;
  /** Where the trace stands: a variable, and how far it should move. Any change will do if that is 0. */
  change = 0.5;
  private weight = 0.5;
  private readonly history: (number[] | undefined)[];

  constructor(
    private readonly state: State,
    private readonly rankings: Layout['rankings'],
    private readonly random: Random,
  ) {
    this.stamps = new Float64Array(state.definer.length);
    const { min, max } = state.network;
    this.history = min.map((least, v) => (state.isSearched(v) && max[v] - least > RECALLED ? [] : undefined));
  }

  remember(v: number): void {
    const history = this.history[v];
    if (history === undefined) return;
    // The latest comes first, and the one that has been away for longest is forgotten.
    const value = this.state.memory[v];
    let place = history.indexOf(value);
    if (place < 0) place = Math.min(history.length, RECALLED - 1);
    for (; place > 0; place--) history[place] = history[place - 1];
    history[0] = value;
  }

  /** Proposes to mend a violated rule. Like the others, it says whether it has found anything. */
  mend(r: number): boolean {
    const { state } = this;
    return this.enter(r, this.needOf(r, state.isTrue(state.rules[r].guard))) && this.trace(this.variable, this.change);
  }

  /** Picks the dearest of some terms of the cost that can fall, and leaves it in `variable`. */
  pickCost(tries: number): boolean {
    let variable = NONE;
    let change = 0;
    for (let k = 0, dearest = 0; k < tries && this.pickTerm(this.state.rules.length - 1, -1); k++) {
      if (this.weight <= dearest) continue;
      ({ variable, change, weight: dearest } = this);
    }
    this.variable = variable;
    this.change = change;
    return variable !== NONE;
  }

  /** Picks a term of a rule that can move its total by `need`, and leaves it in `variable`. */
  private pickTerm(r: number, need: number): boolean {
    const { state } = this;
    const { memory, network } = state;
    const { vars, weights, output } = state.rules[r];
    const { length } = vars;
    const stride = this.random.below(2) === 0 ? 1 : length - 1;
    for (let k = 0, i = this.random.below(length); k < length; k++) {
      i += i + stride < length ? stride : stride - length;
      const v = vars[i];
      const rises = need * weights[i] > 0;
      if (memory[v] === (rises ? state.max[v] : state.min[v]) || v === output) continue;
      if (this.stamps[network.subject[v] === NONE ? v : network.subject[v]] === this.move) continue;
      state.work += 8 + k;
      this.variable = v;
      this.weight = Math.abs(weights[i]);
      this.change = Math.ceil(Math.abs(need / weights[i])) * (rises ? 1 : -1);
      return true;
    }
    state.work += length;
    return false;
  }

  /** Proposes what may move v by `change`, or if that is 0, anywhere. */
  trace(start: number, wanted: number): boolean {
    const { state, random } = this;
    const { memory, network, definer } = state;
    let v = start;
    let change = wanted;
    for (let depth = 0; depth < LONGEST_TRACE; depth++) {
      const subject = network.subject[v];
      const r = definer[v];
      state.work += 8;
      if (subject !== NONE) {
        change = network.subjectValue[v] - memory[subject];
        v = subject;
      } else if (r === NONE) {
        this.variable = v;
        this.value = state.nearest(v, memory[v] + (change === 0 ? this.randomChange(v) : change));
        return this.value !== memory[v] && this.stamps[v] !== this.move;
      } else {
        const weight = state.outputWeight[r];
        const { low, high } = state.rules[r];
        const total = state.totalOf(r);
        const need =
          weight === 0 ? this.needOf(r, !(low <= total && total <= high)) : -weight * (change || random.below(2) - 0.5);
        if (!this.enter(r, need)) return false;
        v = this.variable;
        change = weight !== 0 && change === 0 ? 0 : this.change;
      }
    }
    return false;
  }

  /** Any other value, though more often an earlier or a cheap one, and for a wide variable a near one. */
  private randomChange(v: number): number {
    const { random, state } = this;
    const { min, max } = state;
    const width = max[v] - min[v];
    const value = state.memory[v];
    const history = this.history[v];
    const ranked = this.rankings[v];
    if (
      history !== undefined &&
      history.length > 2 &&
      random.fraction() < (ranked === undefined ? LIKELY : 1 - LIKELY)
    ) {
      const change = history[1 + random.below(history.length - 1)] - value;
      if (change !== 0) return change;
    }
    if (ranked !== undefined && random.fraction() < LIKELY) {
      const change = ranked[Math.floor((ranked.length + 1) ** random.fraction()) - 1] - value;
      if (change !== 0) return change;
    }
    if (state.network.literals[v] === undefined && width > 4 && random.below(4) > 0) {
      const step = Math.floor(width ** (random.fraction() ** 2));
      return value === max[v] || (value > min[v] && random.below(2) === 0) ? -step : step;
    }
    const change = min[v] + random.below(width) - value;
    return change < 0 ? change : change + 1;
  }

  /** How far a rule's total must move for its statement to hold, or to fail. */
  private needOf(r: number, toHold: boolean): number {
    const { low, high } = this.state.rules[r];
    const total = this.state.totalOf(r);
    if (total < low || total > high) return toHold ? (total < low ? low : high) - total : 1;
    return (high === Infinity || this.random.below(2) === 0 ? low - 1 : high + 1) - total || 1;
  }

  /** Steps from a rule to one of its variables. */
  private enter(r: number, need: number): boolean {
    const { state, random } = this;
    const { guard, counterGuard, measure, output, vars, low, high } = state.rules[r];
    const active = (guard > 1 && state.isTrue(guard) ? guard : counterGuard) >> 1;
    const isGuarded = active > 0 && active !== output;
    if (!isGuarded || random.below(3) > 0) {
      if (measure !== undefined && (output !== NONE || vars.length === 0 || random.below(2) === 0)) {
        this.variable = measure.blame(state.memory, need, random);
        this.change = measure.slope * Math.sign(need) * Math.ceil(Math.abs(need));
        state.work += 20 + 8 * measure.ticks;
        return true;
      }
      if (this.pickTerm(r, need)) {
        // Any change breaks an equation.
        if (low === high && state.outputWeight[r] === 0 && state.totalOf(r) === low) this.change = 0;
        return true;
      }
    }
    this.variable = active;
    this.change = 0;
    return isGuarded;
  }
}
