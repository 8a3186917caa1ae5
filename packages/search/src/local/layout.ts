// How the searched variables lie to one another, as the rules show it: which are neighbours in a sequence, such as
// one person's days, and which values of two variables mean the same because one sum counts both.
import { type Clock, NONE, type Steps, signed } from '@tautline/core';
import { Mark, type State } from './state';

/** A rule over more searched variables than this says nothing about neighbours. */
const LONGEST_WINDOW = 8;
/** The widths of the variables whose values are ranked. */
const FEWEST_RANKED = 8;
const MOST_RANKED = 2048;
/** What trying its values may take. A variable of a long global constraint would take far more. */
const RANKING_TICKS = 10_000;
const TICKS_PER_VALUE = 40;

export class Layout {
  readonly searched: number[] = [];
  /** By variable: the one searched variable that it depends on, or NONE. */
  readonly owner: Int32Array;
  /** At 2v and 2v + 1: the two nearest neighbours of v, the earlier first, or NONE. */
  readonly neighbours: Int32Array;
  /** By variable with many values that have costs of their own: those values, the cheapest first. */
  readonly rankings: (Float64Array | undefined)[];
  /** By rule: if it counts one value each of several variables, their literals, sorted by owner. */
  private readonly tallies: (Int32Array | undefined)[] = [];

  private constructor(private readonly state: State) {
    const { length } = state.definer;
    this.rankings = new Array(length).fill(undefined);
    this.owner = new Int32Array(length).fill(NONE);
    this.neighbours = new Int32Array(2 * length).fill(NONE);
  }

  static *of(state: State, clock: Clock): Steps<Layout> {
    const layout = new Layout(state);
    const { owner, searched, neighbours } = layout;
    const { network, rules, definer } = state;
    const { subject } = network;
    for (let v = 0; v < owner.length; v++) if (state.isSearched(v)) searched.push(v);
    for (const v of searched) owner[v] = v;
    const ownersOf = (r: number): number[] => [
      ...new Set(rules[r].scope.filter((v) => v !== rules[r].output).map((v) => owner[v])),
    ];
    for (const v of network.order) {
      const owners = subject[v] === NONE ? ownersOf(definer[v]) : [owner[subject[v]]];
      if (owners.length === 1) owner[v] = owners[0];
      if (clock.spend(10 * owners.length)) yield;
    }
    const windows = new Map<number, number[][]>(searched.map((v) => [v, []]));
    const addWindow = (window: number[]): void => {
      for (const v of window) windows.get(v)?.push(window);
    };
    for (let r = 0; r < network.rules.length; r++) {
      const { vars, measure } = rules[r];
      const owners = ownersOf(r).filter((v) => v !== NONE);
      if (measure?.isSequence) for (let i = 1; i < owners.length; i++) addWindow(owners.slice(i - 1, i + 1));
      else if (owners.length <= LONGEST_WINDOW) addWindow(owners);
      const counted = vars.filter((v) => subject[v] !== NONE && subject[v] === owner[v]);
      const isTally = counted.length > 2 && new Set(counted.map((v) => owner[v])).size === counted.length;
      layout.tallies.push(isTally ? Int32Array.from(counted.sort((a, b) => owner[a] - owner[b])) : undefined);
      if (clock.spend(60 + 15 * vars.length)) yield;
    }
    for (const [v, list] of windows) {
      const affinity = new Map<number, number>();
      for (const window of list) {
        for (const u of window) if (u !== v) affinity.set(u, (affinity.get(u) ?? 0) + 1 / window.length);
      }
      const nearest = [...affinity].sort((a, b) => b[1] - a[1]).slice(0, 2);
      neighbours.set(
        nearest.map(([u]) => u).sort((a, b) => a - b),
        2 * v,
      );
      if (clock.spend(50 + 20 * list.length)) yield;
    }
    yield* layout.rank(clock);
    return layout;
  }

  private *rank(clock: Clock): Steps {
    const { state, owner } = this;
    const { memory, network } = state;
    const { min, max, subject, terms } = network;
    // By variable: the terms that it alone decides, but for its literals.
    const owned = new Map<number, number[]>();
    for (const term of terms.keys()) {
      const v = owner[term];
      if (v === NONE || v === term || max[v] - min[v] < FEWEST_RANKED || max[v] - min[v] > MOST_RANKED) continue;
      if (!owned.has(v)) owned.set(v, []);
      if (subject[term] !== v) owned.get(v)?.push(term);
    }
    const start = new Mark();
    state.mark(start);
    for (const [v, own] of owned) {
      const costs = new Map<number, number>();
      let left = RANKING_TICKS + TICKS_PER_VALUE * (max[v] - min[v]);
      for (let value = min[v]; value <= max[v] && left > 0; value++) {
        if (!network.has(v, value)) continue;
        const literal = network.literalAt(v, value);
        let cost = signed(literal, terms.get(literal >> 1) ?? 0);
        if (own.length > 0) state.set(v, value);
        state.propagate();
        for (const term of own) cost += (terms.get(term) as number) * memory[term];
        costs.set(value, cost);
        state.undo(start);
        const ticks = 15 + state.takeTicks();
        left -= ticks;
        if (clock.spend(ticks)) yield;
      }
      if (left <= 0) continue;
      const sorted = [...costs].sort((a, b) => a[1] - b[1]);
      // Where most values cost the same, such as with one wish, the order says nothing.
      if (sorted[1]?.[1] < sorted[sorted.length >> 1][1])
        this.rankings[v] = Float64Array.from(sorted, ([value]) => value);
    }
  }

  /** The value of y that means what `value` means for x. */
  match(x: number, value: number, y: number): number {
    const { state, owner } = this;
    const { network, firstEdge, edgeRule } = state;
    const { mayIdle, max } = network;
    if (2 * x >= network.flat.varEnd && !(value === 0 && mayIdle[x])) {
      const v = network.literalAt(x, value) >> 1;
      for (let edge = firstEdge[v]; edge < firstEdge[v + 1]; edge++) {
        const tally = this.tallies[edgeRule[edge]];
        if (tally === undefined) continue;
        let low = 0;
        for (let high = tally.length - 1; low < high; ) {
          const middle = (low + high) >> 1;
          if (owner[tally[middle]] < y) low = middle + 1;
          else high = middle;
        }
        state.work += 8;
        if (owner[tally[low]] === y) return network.subjectValue[tally[low]];
      }
      if (mayIdle[y] && max[x] !== max[y]) return 0;
    }
    return state.nearest(y, value);
  }
}
